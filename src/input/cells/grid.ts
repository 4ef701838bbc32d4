import type { DecimalMark } from '../options.js';

/** Rows of cells from any source, read through a cursor so that numbers never become strings. */
export interface Grid {
  /** How messages refer to the source. */
  readonly name: string;
  readonly rowCount: number;
  /** Null where the source is not text. */
  readonly delimiter: string | null;
  /** True where the first row is known to hold the column names. */
  readonly startsWithHeader: boolean;
  /** Moves the cursor to a row and returns its number of cells. */
  seek(row: number): number;
  /** A cell of the current row, trimmed; empty beyond the row's end. */
  text(column: number): string;
  /** A cell of the current row if it is a bare number, otherwise NaN. */
  plainNumber(column: number, mark: DecimalMark): number;
  /** File, line and column, for a message. */
  place(row: number, column?: number): string;
}

/** One grid of a file: its text, or a sheet of a workbook. */
export interface Sheet {
  readonly grid: Grid;
  readonly fileName: string;
  readonly sheetName?: string;
  readonly encoding?: string;
}

export function rowTexts(grid: Grid, row: number): string[] {
  return Array.from({ length: grid.seek(row) }, (_, column) => grid.text(column));
}

/** Moves to a row and returns its number of cells up to the last that holds anything. */
export function filledWidth(grid: Grid, row: number): number {
  let width = grid.seek(row);
  while (width > 0 && grid.text(width - 1) === '') width--;
  return width;
}

/** Collapses white space, and drops invisible characters and the guards that keep a spreadsheet from converting text. */
export function cleanText(text: string): string {
  if (/^[!-&(-<>-~][!-~]*$/.test(text)) return text;
  return text
    .normalize()
    .replace(/\p{Cf}/gu, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .replace(/^="(.*)"$|^'(.*)'$|^'(?=[\d=+@-])/, '$1$2');
}
