// The page's controls, from the tables that also give the command its flags.
import type { Topic } from '../portfolio/settings/forms.js';
import { ENTRIES, flagOf, type SettingName } from '../portfolio/settings/table.js';
import { flagNamed } from '../text/options.js';
import { numberParser, valued, type Flag } from '../workflow/flag.js';
import { BACKTEST_FLAGS, DATA_FLAGS, HOLDINGS_FLAGS, ORDER_FLAGS } from '../workflow/option-flags.js';

export interface Field extends Flag {
  readonly name: string;
  readonly flag: string;
  readonly label: string;
  readonly default?: number | string;
}

export interface SettingField extends Field {
  readonly name: SettingName;
  readonly topic: Topic;
}

/** Where a name in words would not do. */
const LABELS: Record<string, string> = {
  data: 'Prices',
  wealth: 'Amount',
  prices: 'Share prices',
  groups: 'Group limits',
  groupsFile: 'Groups',
  cost: 'Trading cost',
  maxCvar: 'Max CVaR',
  cvarLevel: 'CVaR level',
  idColumn: 'Name column',
};

function field<Name extends string>(name: Name, from: Flag, flag: string = flagNamed(name)): Field & { name: Name } {
  const words = name.replace(/[A-Z]/g, ' $&').toLowerCase();
  return { ...from, name, flag, label: LABELS[name] ?? words[0].toUpperCase() + words.slice(1) };
}

const fieldsOf = (flags: Record<string, Flag>): Field[] =>
  Object.entries(flags).map(([name, flag]) => field(name, flag));

export const SETTING_FIELDS: readonly SettingField[] = ENTRIES.map(([name, { form, help, topic }]) => {
  const { placeholder, choices, repeatable } = form;
  return { ...field(name, { placeholder, choices, repeatable, help }, flagOf(name)), topic, default: form.default };
});

export const DATA_FIELDS: readonly Field[] = fieldsOf(DATA_FLAGS);
export const HOLDINGS_FIELDS: readonly Field[] = fieldsOf(HOLDINGS_FLAGS);

export const FILES = {
  data: field(
    'data',
    valued('files', 'a history of prices or returns, or a table of assumptions: CSV, Excel or Parquet'),
  ),
  holdings: field('holdings', valued('file', "asset and value, or a broker's statement")),
  prices: field('prices', valued('file', "asset and price, in place of the holdings' or the data's")),
  groups: field('groupsFile', valued('file', 'asset and group, for group limits to name'), '--groups'),
};

export const WEALTH: Field = field('wealth', {
  placeholder: 'W',
  help: 'without holdings: the money to invest',
  parse: numberParser('an amount above 0 in digits alone, such as 100000', (amount) => amount > 0),
});

export const FRACTIONAL: Field = field('fractional', ORDER_FLAGS.fractional);

export const BACKTEST_FIELDS: readonly Field[] = fieldsOf({
  window: { ...BACKTEST_FLAGS.window, help: 'rows of the data in each fit (default: two years)' },
  every: { ...BACKTEST_FLAGS.every, help: "rows between rebalances (default: a plan's period)" },
});

export const FIELDS: readonly Field[] = [
  ...[...SETTING_FIELDS, ...DATA_FIELDS, ...HOLDINGS_FIELDS, ...BACKTEST_FIELDS],
  ...[...Object.values(FILES), WEALTH, FRACTIONAL],
];

/** What was typed, as the uses of the field's flag: a repeatable one has a use on each line. */
export function usesOf({ repeatable }: Field, text: string = ''): string[] {
  return (repeatable ? text.split('\n') : [text]).map((use) => use.trim()).filter(Boolean);
}

/** A message of the library's, with the page's labels for the flags and settings that it names. */
export function inPageWords(message: string): string {
  return message
    .replace('inspect --holdings', '“How the files were read”')
    .replace(/(?<![\w"-])--[a-z-]+|^[a-z]\w+(?= (must|names|needs|lists|of|is) )/g, (word) => {
      const named = FIELDS.find(({ flag, name }) => word === flag || word === name);
      return named ? `“${named.label}”` : word;
    });
}
