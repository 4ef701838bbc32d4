import { InputError } from '../errors.js';
import type { ReconcileOptions } from '../input/holdings/reconcile.js';
import { CHOICES, type ReadOptions } from '../input/options.js';
import { parseDecimal } from '../text/numbers.js';
import { collect, parsePositive, wholeParser } from './parsers.js';

/** An option of a reader, as the command and the page offer it. */
export interface ReadingFlag {
  /** Empty for a switch. */
  readonly placeholder: string;
  readonly help: string;
  readonly choices?: readonly string[];
  readonly repeatable?: boolean;
  /** `earlier` is the value so far of a flag that is repeated. */
  parse?(text: string, earlier?: unknown): unknown;
}

function names(text: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(',')
      .map((name) => name.trim())
      .filter(Boolean),
  ];
}

function rates(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const pairs = text.split(',').map((pair) => {
    const [, currency, rate = ''] = /^\s*([a-z]{3})\s*=(.*)$/i.exec(pair) ?? [];
    if (!(parseDecimal(rate) > 0)) throw new InputError('Give rates above 0, such as EUR=1.08,JPY=0.0067.');
    return [currency, parseDecimal(rate)];
  });
  return { ...earlier, ...Object.fromEntries(pairs) };
}

/** These override what the reader of prices infers. */
export const DATA_FLAGS: Record<keyof ReadOptions, ReadingFlag> = {
  values: { placeholder: 'kind', help: 'what the numbers are', choices: CHOICES.values },
  units: { placeholder: 'units', help: 'whether a return of 1 is 100% or 1%', choices: CHOICES.units },
  periodsPerYear: { placeholder: 'n', help: 'rows in a year, such as 252, 52 or 12', parse: parsePositive },
  resample: { placeholder: 'period', help: 'reduce to one row a period', choices: CHOICES.resample },
  onlyAssets: { placeholder: 'names', help: 'read only these assets, separated by commas', parse: names },
  skipAssets: { placeholder: 'names', help: 'leave these assets out', parse: names },
  layout: {
    placeholder: 'layout',
    help: 'an asset a column, a row per asset and date, or an asset a row',
    choices: CHOICES.layout,
  },
  valueColumn: { placeholder: 'column', help: 'the field to read where an asset has several, such as Close' },
  dateColumn: { placeholder: 'column', help: 'the header or number of the date column, or none' },
  idColumn: { placeholder: 'column', help: 'the column that names the asset in a long table' },
  dateOrder: { placeholder: 'order', help: 'how to read 01/02/03', choices: CHOICES.dateOrder },
  decimal: { placeholder: 'mark', help: 'the decimal mark', choices: CHOICES.decimal },
  delimiter: { placeholder: 'character', help: 'what separates cells: a character, tab or space' },
  encoding: { placeholder: 'name', help: 'the text encoding, such as windows-1250' },
  sheet: { placeholder: 'sheet', help: 'the name or number of the sheet of a workbook' },
  table: { placeholder: 'n', help: 'which of several stacked tables', parse: wholeParser(1) },
  skipRows: { placeholder: 'n', help: 'rows to pass over before the table', parse: wholeParser(0) },
  missing: {
    placeholder: 'text',
    help: 'another mark for a missing value; may be repeated',
    parse: collect,
    repeatable: true,
  },
  maxGap: {
    placeholder: 'rows',
    help: 'most rows without a price that a return may span (7 if daily, else 0)',
    parse: wholeParser(0),
  },
};

/** These settle what a holdings file leaves in doubt. */
export const HOLDINGS_FLAGS: Record<keyof ReconcileOptions, ReadingFlag> = {
  exchangeRates: {
    placeholder: 'rates',
    help: 'the worth of one unit in your currency: EUR=1.08,JPY=0.0067',
    parse: rates,
  },
  addCurrencies: { placeholder: '', help: 'add amounts that have no exchange rate as they stand' },
  ignoreTotals: { placeholder: '', help: "go on though the file's totals contradict its rows" },
};
