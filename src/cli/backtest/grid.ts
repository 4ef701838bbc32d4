import { InputError } from '../../errors.js';
import { ENTRIES } from '../../portfolio/settings/table.js';
import { flagNamed } from '../../text/options.js';
import { parseNamed, type Flag } from '../../workflow/flag.js';
import { COMMANDS, type Flags } from '../commands.js';

/** One cell of a grid: the values as typed, by flag, and the flags with those values in place. */
export interface GridCase {
  readonly values: Readonly<Record<string, string>>;
  readonly flags: Flags<'backtest'>;
}

const SINGLE_SETTINGS = ENTRIES.filter(
  ([, { form }]) => !['', 'list'].includes(form.placeholder) && (!form.repeatable || form.standsAlone),
);
// All cases of a grid are tested on the same dates, so the window is not among these.
const VARIABLE = new Map(
  ['every', 'factors', 'seed', ...SINGLE_SETTINGS.map(([name]) => name)].map((key) => [flagNamed(key).slice(2), key]),
);
const FLAGS: Record<string, Flag> = COMMANDS.backtest.flags;
const MOST_CASES = 1000;

/** Every combination of the values of --vary, the last flag changing fastest. Without it, one case. */
export function gridCases(flags: Flags<'backtest'>): GridCase[] {
  let cases: GridCase[] = [{ values: {}, flags }];
  for (const text of flags.vary ?? []) {
    const [, name, list] = /^(?:--)?([^=]+)=(.+)$/.exec(text) ?? [];
    const key = VARIABLE.get(name);
    if (!key) {
      const names = [...VARIABLE.keys()].join(', ');
      throw new InputError(`--vary: cannot vary "${text}". Write it like cost=0.1%,0.5%, with one of ${names}.`);
    }
    if (name in cases[0].values) throw new InputError(`--vary names ${name} twice. Put all its values in one list.`);
    const values = list.split(',').map((value) => value.trim());
    if (cases.length * values.length > MOST_CASES)
      throw new InputError(`--vary makes more than ${MOST_CASES} backtests. Give fewer values.`);
    const change = (value: string): object => ({ [key]: parseNamed(`--vary: ${name}`, FLAGS[key], value) });
    cases = cases.flatMap((one) =>
      values.map((value) => ({ values: { ...one.values, [name]: value }, flags: { ...one.flags, ...change(value) } })),
    );
  }
  return cases;
}
