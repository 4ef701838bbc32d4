import { InputError } from '../errors.js';
import type { OptionNames } from '../text/options.js';
import type { FileSource } from './files/source.js';

/** The values that each option with a fixed set of them accepts. */
export const CHOICES = {
  values: ['prices', 'returns', 'gross-returns', 'log-returns'],
  units: ['fraction', 'percent'],
  resample: ['weekly', 'monthly', 'quarterly', 'yearly'],
  dateOrder: ['dmy', 'mdy', 'ymd'],
  decimal: ['point', 'comma'],
  layout: ['wide', 'long', 'transposed'],
} as const;

type Choice<Name extends keyof typeof CHOICES> = (typeof CHOICES)[Name][number];
export type ValueKind = Choice<'values'>;
export type Units = Choice<'units'>;
export type DateOrder = Choice<'dateOrder'>;
export type DecimalMark = Choice<'decimal'>;

/** How the text of a file is written. Whatever is left out is inferred. */
export interface TextOptions {
  /** A label that `TextDecoder` knows, such as `windows-1250`. */
  readonly encoding?: string;
  /** One character, or `tab` or `space`. */
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
  /** A workbook's sheet, by name or by number from 1. */
  readonly sheet?: string | number;
}

/** Overrides for what the reader infers. A column is given by its header or by its number from 1. */
export interface ReadOptions extends TextOptions {
  readonly values?: ValueKind;
  readonly units?: Units;
  readonly periodsPerYear?: number;
  readonly resample?: Choice<'resample'>;
  readonly dateOrder?: DateOrder;
  readonly layout?: Choice<'layout'>;
  /** Which of several stacked tables, from 1. */
  readonly table?: number;
  /** Rows to pass over before looking for the table. */
  readonly skipRows?: number;
  /** `none` if the rows have no dates. */
  readonly dateColumn?: string | number;
  /** The column that names the asset in a long table. */
  readonly idColumn?: string | number;
  /** The field to read where an asset has several, such as `Close`. */
  readonly valueColumn?: string | number;
  readonly onlyAssets?: readonly string[];
  readonly skipAssets?: readonly string[];
  /** Assets to read as they stand, though they look like statistics or have stopped moving. */
  readonly keepAssets?: readonly string[];
  /** Further texts or numbers that stand for a missing value. */
  readonly missing?: readonly string[];
  /** The most rows without a price that one return may span. Default: 7 in daily data, otherwise 0. */
  readonly maxGap?: number;
  /** The investor's, such as `EUR`. Returns, prices and volumes are converted to it. */
  readonly currency?: string;
  /** What each asset is quoted in: one code, or codes by name with `*` for the rest. `GBp` is pence. Default: `currency`. */
  readonly priceCurrency?: string | Readonly<Record<string, string>>;
  /** Exchange rates by date: the ECB's file, or columns such as `EURUSD=X`. */
  readonly rateHistory?: FileSource | readonly FileSource[];
}

export const READ_OPTIONS: OptionNames<ReadOptions> = {
  ...CHOICES,
  ...{ encoding: 1, delimiter: 1, sheet: 1, table: 1, skipRows: 1, dateColumn: 1, idColumn: 1, valueColumn: 1 },
  ...{ periodsPerYear: 1, onlyAssets: 1, skipAssets: 1, keepAssets: 1, missing: 1, maxGap: 1 },
  ...{ currency: 1, priceCurrency: 1, rateHistory: 1 },
};

/** Refuses options that the types would have caught, for callers in plain JavaScript. */
export function checkOptions(options: ReadOptions): void {
  const refuse = (name: string, expected: string): never => {
    throw new InputError(`The option ${name} must be ${expected}.`);
  };
  for (const [name, choices] of Object.entries<readonly string[]>(CHOICES)) {
    const value = options[name as keyof typeof CHOICES];
    if (value !== undefined && !choices.includes(value)) refuse(name, `one of ${choices.join(', ')}`);
  }
  for (const name of ['table', 'skipRows', 'maxGap'] as const) {
    const least = name === 'table' ? 1 : 0;
    const value = options[name] ?? least;
    if (!Number.isInteger(value) || value < least) refuse(name, `a whole number of ${least} or more`);
  }
  for (const name of ['onlyAssets', 'skipAssets', 'keepAssets', 'missing'] as const) {
    if (!Array.isArray(options[name] ?? [])) refuse(name, 'an array of strings');
  }
  const { periodsPerYear = 1 } = options;
  if (!Number.isFinite(periodsPerYear) || periodsPerYear <= 0) refuse('periodsPerYear', 'a number above 0');
}
