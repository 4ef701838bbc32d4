import { InputError } from '../errors.js';
import type { TextSource } from '../portfolio/settings/forms.js';
import { ENTRIES, flagOf, type SettingName } from '../portfolio/settings/table.js';
import { flagNamed } from '../text/options.js';
import { parseNamed, type Flag } from './flag.js';
import { OPTION_FLAGS } from './option-flags.js';
import { marketWeightsFromText } from './typed-settings.js';

/** Options, or a list of them, of which those that have a flag may be given as its text. */
export type WithText<Given> = Given extends readonly (infer One)[]
  ? readonly WithText<One>[]
  : { [Name in keyof Given]: Name extends 'settings' | 'fit' ? WithText<Given[Name]> : OrText<Name, Given[Name]> };

type OrText<Name, Value> = Name extends SettingName | keyof typeof OPTION_FLAGS ? Value | TextFor<Value> : Value;
type TextFor<Value> = Value extends string | boolean | undefined ? never : string | ListFor<Value>;
type ListFor<Value> = Value extends readonly (infer One extends object)[] ? readonly (One | string)[] : never;

const FLAGS = new Map<string, Flag>(Object.entries(OPTION_FLAGS));
const FORMS = new Map(ENTRIES.map(([name, { form }]) => [name as string, form]));
const NAMES = new Map([
  ...[...FLAGS.keys()].map((name) => [flagNamed(name), name] as const),
  ...ENTRIES.map(([name]) => [flagOf(name), name] as const),
  ['--no-shrink', 'shrink: false'],
]);

function valueOf(name: string, value: unknown): unknown {
  if (name === 'settings' || name === 'fit') return fromText(value);
  const [form, flag] = [FORMS.get(name), FLAGS.get(name)];
  // A name in a list may hold a comma, so only limits are read one by one.
  if (Array.isArray(value) && form?.placeholder.includes(':')) return value.flatMap((one) => valueOf(name, one));
  if (typeof value !== 'string' || !(form ?? flag)?.placeholder) return value;
  const source: TextSource = {
    flag: name,
    isFile: (text) => /\.(csv|xlsx)$/i.test(text),
    readValues: (path) => {
      throw new InputError(`${name} names the file "${path}", which only the command reads. Give numbers by asset.`);
    },
  };
  if (name === 'marketWeights') return marketWeightsFromText(value, source);
  const read = form ? form.fromText(value, source) : parseNamed(name, flag!, value);
  // A form that would answer later, as a rate does, reads and checks its own text when it is resolved.
  if (read instanceof Promise) read.catch(() => {});
  return read instanceof Promise ? value : read;
}

/** Reads the options, or each of a list of them, that are given as the text of their flags. */
export function fromText(given: unknown): unknown {
  if (Array.isArray(given)) return given.map(fromText);
  if (typeof given !== 'object' || given === null) return given;
  return Object.fromEntries(Object.entries(given).map(([name, value]) => [name, valueOf(name, value)]));
}

/** Puts options in place of flags. Quoted text is the user's own, or a command. */
export function inOptionWords(message: string): string {
  return message
    .replace(', or give --groups a file of asset and group', '')
    .replace(/"[^"]*"|`[^`]*`|(?<![\w/-])--[a-z-]+(?!\.?\w)/g, (words) => NAMES.get(words) ?? words);
}
