import { cleanText, type Grid } from './grid.js';
import type { DecimalMark } from '../options.js';

function dateText(date: Date, zone: 'utc' | 'local'): string {
  if (Number.isNaN(date.getTime())) return 'Invalid Date';
  // `new Date(2024, 0, 31)` means 31 January, though in UTC it may still be the 30th.
  const isLocalDay = zone === 'local' && date.getHours() === 0 && date.getMinutes() === 0;
  const shift = isLocalDay ? date.getTimezoneOffset() * 60_000 : 0;
  const seconds = Math.round((date.getTime() - shift) / 1000);
  return new Date(seconds * 1000).toISOString().replace(/(T00:00:00)?\.000Z$/, '');
}

export interface CellGridSettings {
  readonly startsWithHeader?: boolean;
  /** A workbook's dates arrive in UTC; a caller's may be local midnights. */
  readonly zone?: 'utc' | 'local';
  readonly place?: Grid['place'];
  readonly delimiter?: string | null;
}

/** A grid over rows that are already in memory. */
export function cellGrid(name: string, rows: readonly ArrayLike<unknown>[], settings: CellGridSettings = {}): Grid {
  let cells: ArrayLike<unknown> = [];
  return {
    name,
    rowCount: rows.length,
    delimiter: settings.delimiter ?? null,
    startsWithHeader: settings.startsWithHeader ?? false,
    seek: (row) => (cells = rows[row] ?? []).length,
    text(column) {
      const cell = cells[column];
      if (cell === null || cell === undefined || Number.isNaN(cell)) return '';
      return cell instanceof Date ? dateText(cell, settings.zone ?? 'utc') : cleanText(String(cell));
    },
    plainNumber(column) {
      const cell = cells[column];
      return Number.isFinite(cell) ? (cell as number) : NaN;
    },
    place:
      settings.place ??
      ((row, column) => `${name}, row ${row + 1}${column === undefined ? '' : `, column ${column + 1}`}`),
  };
}

/** A copy of a text grid in which moving to a row takes no time, for a table that is read a few columns at a time. */
export function columnGrid(grid: Grid, width: number, mark: DecimalMark): Grid {
  const widths = new Int32Array(grid.rowCount);
  const numbers = Array.from({ length: width }, () => new Float64Array(grid.rowCount));
  // The place of a cell that is no plain number holds NaN, and its text is kept once however often it occurs.
  const codes = Array.from({ length: width }, () => new Int32Array(grid.rowCount));
  const codeOf = new Map([['', 0]]);
  for (let row = 0; row < grid.rowCount; row++) {
    widths[row] = Math.min(width, grid.seek(row));
    for (let column = 0; column < width; column++) {
      if (!Number.isNaN((numbers[column][row] = grid.plainNumber(column, mark)))) continue;
      const text = grid.text(column);
      codes[column][row] = codeOf.get(text) ?? codeOf.set(text, codeOf.size).size - 1;
    }
  }
  const texts = [...codeOf.keys()];
  let current = 0;
  const plainNumber = (column: number): number => numbers[column]?.[current] ?? NaN;
  return {
    name: grid.name,
    rowCount: grid.rowCount,
    delimiter: grid.delimiter,
    startsWithHeader: grid.startsWithHeader,
    seek: (row) => widths[(current = row)],
    text: (column) =>
      Number.isNaN(plainNumber(column)) ? texts[codes[column]?.[current] ?? 0] : String(plainNumber(column)),
    plainNumber,
    place: (row, column) => grid.place(row, column),
  };
}
