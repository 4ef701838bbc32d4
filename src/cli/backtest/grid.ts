import { InvalidArgumentError } from 'commander';
import { InputError } from '../../errors.js';
import { ENTRIES, flagOf } from '../../portfolio/settings/table.js';
import type { BacktestFlags } from './command.js';
import { wholeNumber } from '../flags/parsers.js';

/** One cell of a grid: the values as typed, by flag, and the flags with those values in place. */
export interface GridCase {
  readonly values: Readonly<Record<string, string>>;
  readonly flags: BacktestFlags;
}

// All cases of a grid are tested on the same dates, so the window is not among these.
const VARIABLE = new Map<string, (text: string) => object>([
  ['every', (text) => ({ every: wholeNumber(1)(text) })],
  ['factors', (text) => ({ factors: text === 'auto' ? text : wholeNumber(0)(text) })],
  ['seed', (text) => ({ seed: wholeNumber(0)(text) })],
  ...ENTRIES.filter(([, { form }]) => !['', 'list'].includes(form.placeholder) && !form.repeatable).map(
    ([name]) => [flagOf(name).slice(2), (text: string) => ({ [name]: text })] as const,
  ),
]);
const MOST_CASES = 1000;

/** Every combination of the values of --vary, the last flag changing fastest. Without it, one case. */
export function gridCases(flags: BacktestFlags): GridCase[] {
  let cases: GridCase[] = [{ values: {}, flags }];
  for (const text of flags.vary ?? []) {
    const [, name, list] = /^(?:--)?([^=]+)=(.+)$/.exec(text) ?? [];
    const parse = VARIABLE.get(name);
    if (!parse) {
      const names = [...VARIABLE.keys()].join(', ');
      throw new InputError(`--vary: cannot vary "${text}". Write it like cost=0.1%,0.5%, with one of ${names}.`);
    }
    if (name in cases[0].values) throw new InputError(`--vary names ${name} twice. Put all its values in one list.`);
    const values = list.split(',').map((value) => value.trim());
    if (cases.length * values.length > MOST_CASES)
      throw new InputError(`--vary makes more than ${MOST_CASES} backtests. Give fewer values.`);
    const change = (value: string): object => {
      try {
        return parse(value);
      } catch (error) {
        if (!(error instanceof InvalidArgumentError)) throw error;
        throw new InputError(`--vary: ${name} cannot be "${value}". ${error.message}`);
      }
    };
    cases = cases.flatMap((one) =>
      values.map((value) => ({ values: { ...one.values, [name]: value }, flags: { ...one.flags, ...change(value) } })),
    );
  }
  return cases;
}
