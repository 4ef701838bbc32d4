import { InputError } from '../../errors.js';
import { cellGrid } from '../cells/cell-grid.js';
import type { Grid } from '../cells/grid.js';
import type { FileSource } from './source.js';

type Cell = string | number | boolean | Date | null | undefined;

/** A data frame or series, such as Danfo's, known by its shape. */
export interface DataFrame {
  readonly columns: readonly (string | number)[];
  /** Dates or a row counter. */
  readonly index?: readonly (string | number | Date)[];
  /** One row a period. */
  readonly values: readonly unknown[];
}

/** Rows as a file would hold them, or one record a row, or the numbers of a single asset. */
export type DataRows =
  readonly (readonly Cell[] | Float64Array)[] | readonly Record<string, Cell>[] | readonly number[];

export type DataSource = FileSource | DataFrame | DataRows;

export function isFile(source: unknown): source is FileSource {
  if (typeof source === 'string' || source instanceof Uint8Array) return true;
  return (source as { bytes?: unknown } | null)?.bytes instanceof Uint8Array;
}

function isFrame(source: unknown): source is DataFrame {
  const frame = source as Partial<DataFrame> | null;
  return Array.isArray(frame?.columns) && Array.isArray(frame.values);
}

function isRow(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

/** Tells a list of sources from one source that is itself an array. */
export function listSources(sources: DataSource | readonly DataSource[]): readonly DataSource[] {
  if (!Array.isArray(sources)) return [sources as DataSource];
  if (sources.length === 0) throw new InputError('No data was given. Name a file of prices or returns.');
  const first: unknown = sources[0];
  const holdsRows = Array.isArray(first) && first[0] instanceof Object && !(first[0] instanceof Date);
  return isFile(first) || isFrame(first) || holdsRows ? sources : [sources as DataRows];
}

export function memoryGrid(source: DataFrame | DataRows, name: string): Grid {
  const asRow = (value: unknown): ArrayLike<unknown> => (isRow(value) ? value : [value]);
  const withHeader = (rows: ArrayLike<unknown>[], addedColumns: number): Grid =>
    cellGrid(name, rows, {
      startsWithHeader: true,
      zone: 'local',
      place: (row, column) =>
        `${name}, row ${row}${column === undefined ? '' : `, column ${column + 1 - addedColumns || 'index'}`}`,
    });
  if (isFrame(source)) {
    const { columns, index, values } = source;
    if (!index) return withHeader([columns, ...values.map(asRow)], 0);
    return withHeader([['', ...columns], ...values.map((row, at) => [index[at], ...Array.from(asRow(row))])], 1);
  }
  if (!isRow(source)) {
    throw new InputError(`${name} must be a path, bytes, an array of rows, or a frame with columns and values.`);
  }
  const rows = Array.from<unknown>(source);
  if (!(rows[0] instanceof Object) || isRow(rows[0])) return cellGrid(name, rows.map(asRow), { zone: 'local' });
  const records = rows as (Record<string, Cell> | null)[];
  const keys = new Set<string>();
  for (const record of records) for (const key in record) keys.add(key);
  const header = [...keys];
  return withHeader([header, ...records.map((record) => header.map((key) => record?.[key]))], 0);
}
