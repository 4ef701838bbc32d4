// Checks on the fields of a model file, which stay clear of a schema library's loading time.

export type Fields = Readonly<Record<string, unknown>>;

export interface Range {
  readonly least: number;
  readonly most: number;
  readonly expected: string;
}

// Far beyond any return, and small enough that sums of squares stay finite.
const LARGEST = 1e12;
export const ANY: Range = { least: -LARGEST, most: LARGEST, expected: 'a number of ordinary size' };
export const NON_NEGATIVE: Range = { least: 0, most: LARGEST, expected: 'a number of 0 or more' };
export const POSITIVE: Range = { least: Number.MIN_VALUE, most: Number.MAX_VALUE, expected: 'a number above 0' };

/** A fault in one field. `parseModel` adds the file's name. */
export class FieldError extends Error {}

export function refuse(field: string, value: unknown, expected: string): never {
  const shown = typeof value === 'string' ? JSON.stringify(value.slice(0, 40)) : String(value);
  const found = Array.isArray(value) ? 'a list' : typeof value === 'object' && value !== null ? 'an object' : shown;
  throw new FieldError(`${field} is ${value === undefined ? 'missing' : found}. Give ${expected}.`);
}

export function object(value: unknown, field: string): Fields {
  const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
  return isObject ? (value as Fields) : refuse(field, value, 'an object');
}

export function list(value: unknown, field: string): unknown[] {
  return Array.isArray(value) ? value : refuse(field, value, 'a list');
}

export function sized(value: unknown, field: string, length: number, each: string): unknown[] {
  const entries = list(value, field);
  if (entries.length === length) return entries;
  throw new FieldError(`${field} has length ${entries.length}. Give ${length}: one entry for each ${each}.`);
}

export function text(value: unknown, field: string): string {
  return typeof value === 'string' && value.trim() !== '' ? value : refuse(field, value, 'some text in quotes');
}

function isWithin(value: unknown, { least, most }: Range): value is number {
  return typeof value === 'number' && value >= least && value <= most;
}

export function number(value: unknown, field: string, range: Range): number {
  return isWithin(value, range) ? value : refuse(field, value, range.expected);
}

export function numbers(value: unknown, field: string, length: number, each: string, range: Range): number[] {
  const entries = sized(value, field, length, each);
  const fault = entries.findIndex((entry) => !isWithin(entry, range));
  return fault < 0 ? (entries as number[]) : refuse(`${field}[${fault}]`, entries[fault], range.expected);
}
