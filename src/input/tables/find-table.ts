import { InputError } from '../../errors.js';
import { splitDate } from '../cells/dates.js';
import { filledWidth, rowTexts, type Grid } from '../cells/grid.js';
import { holdsNumber, isMissing } from '../cells/numbers.js';

export type CellKind = 'blank' | 'missing' | 'number' | 'date' | 'text';

const ROWS_SEARCHED = 400;
const COLUMNS_SEARCHED = 64;

/** What a cell of the current row holds. */
export function cellKind(grid: Grid, column: number): CellKind {
  if (!Number.isNaN(grid.plainNumber(column, 'point'))) return 'number';
  const text = grid.text(column);
  if (text === '') return 'blank';
  if (isMissing(text)) return 'missing';
  if (holdsNumber(grid, column)) return 'number';
  return splitDate(text) ? 'date' : 'text';
}

export interface Line {
  readonly row: number;
  readonly kinds: readonly CellKind[];
}

/** The first rows that hold anything, each classified only once it is asked for. */
export function lineReader(grid: Grid, from: number): (index: number) => Line | undefined {
  const lines: Line[] = [];
  let row = from;
  return (index) => {
    for (; lines.length <= index && lines.length < ROWS_SEARCHED && row < grid.rowCount; row++) {
      const length = Math.min(filledWidth(grid, row), COLUMNS_SEARCHED);
      if (length > 0) lines.push({ row, kinds: Array.from({ length }, (_, column) => cellKind(grid, column)) });
    }
    return lines[index];
  };
}

export function tally({ kinds }: Line, kind: CellKind): number {
  return kinds.filter((other) => other === kind).length;
}

/** The first of a run of rows with a date in the same column. Lines such as "Start,2020-01-31" hold no number. */
function datedStart(lineAt: (index: number) => Line | undefined, index: number): number | null {
  const [line, next, third] = [lineAt(index)!, lineAt(index + 1), lineAt(index + 2)];
  const column = line.kinds.indexOf('date');
  if (column < 0 || (column > 0 && tally(line, 'number') === 0)) return null;
  // A broken date or a repeated header in the second row must not turn the first into a title.
  const isInterrupted = (by: Line): boolean =>
    third?.kinds[column] === 'date' && (tally(by, 'number') > 0 || by.kinds.join() === lineAt(index - 1)?.kinds.join());
  const continues = next?.kinds[column] === 'date' || (tally(line, 'number') > 0 && (!next || isInterrupted(next)));
  if (!continues) return null;
  while (index > 0 && lineAt(index - 1)!.kinds[column] === 'date') index--;
  return lineAt(index)!.row;
}

function startsNumbers(line: Line, following: readonly Line[]): boolean {
  const isData = (other: Line): boolean => tally(other, 'number') > 0 || tally(other, 'text') === 0;
  if (tally(line, 'number') === 0 || !following.every(isData)) return false;
  if (line.kinds[0] === 'number' && tally(line, 'number') >= tally(line, 'text')) return true;
  const isLabel = (kind: CellKind, column: number): boolean =>
    (kind === 'text' || (kind === 'missing' && column === 0 && line.kinds.length > 1)) &&
    following[0]?.kinds[column] === 'number';
  return !line.kinds.some(isLabel);
}

/** A first row of numbers that names the columns: 0, 1, 2 from pandas, or security numbers after an empty corner. */
function isNumberedHeader(grid: Grid, row: number, nextRow: number): boolean {
  const cells = rowTexts(grid, row);
  // Unless an index or dates follow below it, an empty corner is a missing value.
  if (cells[0] === '' && !/^([01]|(19|20)\d\d|\d{5,}|\D.*)$/.test(rowTexts(grid, nextRow)[0])) return false;
  const names = cells[0] === '' ? cells.slice(1) : cells;
  if (!names.every((name) => /^\d+$/.test(name)) || new Set(names).size < names.length) return false;
  return cells[0] === '' || (names.length > 1 && names.every((name, index) => Number(name) === index));
}

/** The first row of data at or after `from`, below any titles and headers. */
export function findFirstRow(grid: Grid, from: number): number {
  if (grid.startsWithHeader && from === 0 && grid.rowCount > 1) return 1;
  const lineAt = lineReader(grid, from);
  let numbersStart: number | undefined;
  let run = 0;
  // A short run of numbers may be a block of settings above a dated table, so the search goes on past it.
  for (let index = 0; run < 8 && lineAt(index); index++) {
    const line = lineAt(index)!;
    const dated = datedStart(lineAt, index);
    // Rows of numbers just above the first date belong to the table; their broken dates are reported later.
    if (dated !== null && run > 0 && numbersStart! > 0) {
      const { row } = lineAt(numbersStart!)!;
      if (/^\d/.test(rowTexts(grid, row)[0])) return row;
    }
    if (dated !== null) return dated;
    const following = [lineAt(index + 1), lineAt(index + 2)].filter((other) => other !== undefined);
    // So may a few labelled numbers, above a header and rows that start with a year.
    const followsSettings =
      run === 0 && line.kinds[0] === 'number' && lineAt(numbersStart ?? index)!.kinds[0] === 'text';
    const isStart = numbersStart === undefined || (followsSettings && tally(lineAt(index - 1)!, 'text') > 1);
    if (isStart && startsNumbers(line, following)) numbersStart = index;
    run = numbersStart !== undefined && tally(line, 'number') > 0 ? run + 1 : 0;
  }
  if (numbersStart === undefined) {
    const remedy = grid.delimiter ? ' If the cells are not being told apart, give --delimiter.' : '';
    throw new InputError(`${grid.name} holds no table of prices or returns: no rows of numbers were found.${remedy}`);
  }
  const isHeader = numbersStart === 0 && lineAt(1) && isNumberedHeader(grid, lineAt(0)!.row, lineAt(1)!.row);
  return lineAt(isHeader ? 1 : numbersStart)!.row;
}
