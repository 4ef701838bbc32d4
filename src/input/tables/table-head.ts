import { InputError } from '../../errors.js';
import { cellKind, findFirstRow, type CellKind } from './find-table.js';
import { filledWidth, rowTexts, type Grid } from '../cells/grid.js';
import { dateRank } from '../vocabulary.js';
import { fold, listNames, quote } from '../../text/wording.js';
import { typicalOf } from '../../numeric/kernels.generated.js';

const SAMPLE_ROWS = 24;
const MOST_HEADER_ROWS = 16;

/** The top of a table: its headers, and enough rows to tell what each column holds. */
export interface TableHead {
  readonly grid: Grid;
  readonly firstRow: number;
  readonly width: number;
  /** Top to bottom, each `width` cells long. */
  readonly headerRows: readonly (readonly string[])[];
  /** Each column's lowest header. */
  readonly labels: readonly string[];
  /** The lines above the data, headers included. */
  readonly preamble: readonly (readonly string[])[];
  /** Whether a row of numbers stands between the headers and the first row that is read. */
  readonly hasUndatedRow: boolean;
  readonly sampleRows: readonly number[];
  /** The commonest kind of cell in each column of the sample; `missing` or `blank` only if it has no other. */
  readonly kinds: readonly CellKind[];
  /** The sample's cells in a column, blanks left out. */
  sample(column: number): string[];
}

function commonestKind(counts: Record<CellKind, number>): CellKind {
  const most = Math.max(counts.number, counts.date, counts.text);
  if (most === 0) return counts.missing > 0 ? 'missing' : 'blank';
  return counts.date === most ? 'date' : counts.number === most ? 'number' : 'text';
}

/** Walks up from the data to the first blank line or title. */
function headerRowsOf(preamble: readonly string[][], width: number, firstColumn: number): string[][] {
  const rows: string[][] = [];
  const namesColumns = (): boolean => rows.some((row) => row.slice(firstColumn + 1).some(Boolean));
  for (const cells of preamble.toReversed()) {
    const isTitle = !cells.slice(firstColumn + 1).some(Boolean);
    if (isTitle && (namesColumns() || (width === 1 && rows.length > 0))) break;
    // pandas names the index on a line of its own; any other lone cell here is a remark below the headers.
    if (!isTitle || (cells.some(Boolean) && (width === 1 || dateRank(cells[firstColumn] ?? '') >= 0)))
      rows.unshift(cells);
    if (rows.length === MOST_HEADER_ROWS) break;
  }
  return rows;
}

export function readHead(grid: Grid, from: number): TableHead {
  const firstRow = findFirstRow(grid, from);
  const preamble: string[][] = [];
  for (let row = Math.max(from, firstRow - 100); row < firstRow; row++) {
    // These are the names that pandas and R give a column without one.
    const cells = rowTexts(grid, row).map((text) => text.replace(/^(Unnamed: \d+\w*|\.\.\.\d+)$/, ''));
    // NumPy writes its header as a comment.
    if (cells.length > 1) cells[0] = cells[0].replace(/^# /, '');
    preamble.push(grid.delimiter === ' ' && cells[0] === '#' ? cells.slice(1) : cells);
  }
  const sampleRows: number[] = [];
  const widths: number[] = [];
  const counts: Record<CellKind, number>[] = [];
  for (let row = firstRow; row < grid.rowCount && sampleRows.length < SAMPLE_ROWS; row++) {
    const kinds = Array.from({ length: filledWidth(grid, row) }, (_, column) => cellKind(grid, column));
    if (!kinds.includes('number') && !kinds.includes('date')) {
      if (kinds.includes('text') && kinds.length > 1 && sampleRows.length > 0) break;
      continue;
    }
    kinds.forEach((kind, column) => (counts[column] ??= { blank: 0, missing: 0, number: 0, date: 0, text: 0 })[kind]++);
    sampleRows.push(row);
    widths.push(kinds.length);
    // A few rows tell as much about a table of many columns.
    if (sampleRows.length >= 6 && sampleRows.length * kinds.length > 5000) break;
  }
  const dataWidth = widths.length > 0 ? typicalOf(widths) : 0;
  const firstFilled = counts.findIndex((count) => commonestKind(count) !== 'blank');
  const firstColumn = Math.max(0, firstFilled);
  const isOneColumn = dataWidth === 1 && commonestKind(counts[0]) === 'number';
  let headerRows = headerRowsOf(preamble, isOneColumn ? 1 : Infinity, dataWidth - firstColumn > 1 ? firstColumn : 0);

  // A first row whose date is broken has been taken for a header so far.
  const decimals = headerRows.at(-1)?.filter((text, column) => counts[column]?.number && /^-?\d+[.,]\d+%?$/.test(text));
  const hasUndatedRow = headerRows.length > 1 && decimals!.length > 0;
  if (hasUndatedRow) headerRows.pop();

  const widthOf = (cells: readonly string[]): number => cells.findLastIndex(Boolean) + 1;
  const lowest = headerRows.at(-1) ?? preamble.findLast((cells) => cells.some(Boolean));
  // R's write.table, and text aligned with spaces, leave out the header of the row names.
  const lacksCorner =
    lowest?.length === grid.seek(firstRow) - 1 &&
    widthOf(lowest) === lowest.length &&
    dataWidth > lowest.length &&
    lowest[0] !== '' &&
    (dateRank(lowest[0]) < 0 || (counts[1]?.date ?? 0) > 0) &&
    (headerRows.length > 0 || !/\s/.test(lowest[0]));
  if (lacksCorner) headerRows = [['', ...lowest]];

  // A title split at its commas may be wider or narrower than the table.
  const headerWidth = headerRows.reduce((most, cells) => Math.max(most, widthOf(cells)), 0);
  const cellCount = Math.max(grid.seek(firstRow), widthOf(headerRows.at(-1) ?? []));
  const isMerged = headerRows.length > 1 && dataWidth <= (headerRows.at(-1)?.length ?? 0);
  const namedWidth = Math.max(headerWidth, isMerged || !grid.delimiter ? dataWidth : 0);
  const width = headerWidth === 0 ? cellCount : Math.min(cellCount, namedWidth);
  headerRows = headerRows.map((cells) => Array.from({ length: width }, (_, column) => cells[column] ?? ''));
  const sampleCells = sampleRows.map((row) => rowTexts(grid, row));
  return {
    grid,
    firstRow,
    width,
    headerRows,
    labels: Array.from({ length: width }, (_, column) => headerRows.findLast((cells) => cells[column])?.[column] ?? ''),
    preamble,
    hasUndatedRow,
    sampleRows,
    kinds: Array.from({ length: width }, (_, column) => (counts[column] ? commonestKind(counts[column]) : 'blank')),
    sample: (column) => sampleCells.map((cells) => cells[column]).filter(Boolean),
  };
}

/** The column that a flag names, by header or by number from 1. */
export function namedColumn(head: TableHead, wanted: string | number, flag: string): number {
  const text = String(wanted);
  const byName = head.labels.includes(text)
    ? head.labels.indexOf(text)
    : head.labels.findIndex((label) => fold(label) === fold(text));
  const column = byName >= 0 && typeof wanted === 'string' ? byName : Number(wanted) - 1;
  if (Number.isInteger(column) && column >= 0 && column < head.width) return column;
  const known = listNames([...new Set(head.labels)].filter(Boolean), 12);
  throw new InputError(
    `${head.grid.name} has no column ${quote(text)}. Give ${flag} a column number${known && ` or one of ${known}`}.`,
  );
}

export function holdsWholeNumbers(head: TableHead, column: number): boolean {
  return head.kinds[column] === 'number' && head.sample(column).every((text) => /^\d+(\.0)?$/.test(text));
}
