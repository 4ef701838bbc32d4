import { InputError } from '../errors.js';
import { parseDecimal } from '../text/numbers.js';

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
