import { listNames } from './wording.js';

/** Lists every key of a type of options: a missing or a stray one does not compile. */
export type OptionNames<Options> = Readonly<Record<keyof Options, unknown>>;

/** The options that have one of these names and a value. */
export function pickOptions<Options>(given: object, names: OptionNames<Options>): Options {
  const picked = Object.entries(given).filter(([name, value]) => Object.hasOwn(names, name) && value !== undefined);
  return Object.fromEntries(picked) as Options;
}

/** Earlier releases passed over an unknown option, so it is a warning and no error. */
export function optionWarnings(caller: string, given: object, ...known: object[]): string[] {
  const unknown = Object.keys(given).filter((name) => !known.some((names) => Object.hasOwn(names, name)));
  return unknown.length === 0 ? [] : [`${caller} has no option ${listNames(unknown)}, and passed over it.`];
}

export function flagNamed(name: string): string {
  return `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
}
