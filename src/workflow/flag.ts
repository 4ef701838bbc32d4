import { InputError } from '../errors.js';
import { parseDecimal } from '../text/numbers.js';

/** An option as it is typed: after a command, on the page, or as text for the library. */
export interface Flag<Value = unknown> {
  /** Empty for a switch. */
  readonly placeholder: string;
  readonly help: string;
  /** Default: the option's name, with hyphens. */
  readonly flag?: string;
  readonly choices?: readonly string[];
  readonly repeatable?: boolean;
  /** `earlier` is the value so far of a flag that is repeated. */
  parse?(text: string, earlier?: Value): Value;
}

type Parser<Value> = Flag<Value>['parse'];

export const toggle = (help: string): Flag<boolean> => ({ placeholder: '', help });

export function valued<Value = string>(placeholder: string, help: string, parse?: Parser<Value>): Flag<NoInfer<Value>> {
  return { placeholder, help, parse };
}

export function oneOf<const Word extends string>(
  placeholder: string,
  help: string,
  words: readonly Word[],
): Flag<Word> {
  return { placeholder, help, choices: words };
}

/** A parser for a finite number that `accepts`; `expected` completes "Give …". */
export function numberParser(expected: string, accepts: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = parseDecimal(text);
    if (!Number.isFinite(value) || !accepts(value)) throw new InputError(`Give ${expected}.`);
    return value;
  };
}

export const parsePositive = numberParser('a number above 0', (value) => value > 0);

export function wholeParser(least: number, most: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
  return numberParser(`a whole number ${range}`, (value) => Number.isInteger(value) && value >= least && value <= most);
}

/** The parser of a flag that may be repeated. */
export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** Names the option and the text in a refusal, which a parser cannot. */
export function parseNamed(name: string, { parse }: Flag, text: string): unknown {
  try {
    return parse ? parse(text) : text;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name} cannot be "${text}". ${error.message}`) : error;
  }
}
