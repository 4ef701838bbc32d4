import { cellGrid } from '../cells/cell-grid.js';
import { splitYear } from '../cells/dates.js';
import { cellKind, lineReader, tally, type Line } from './find-table.js';
import { filledWidth, rowTexts, type Grid } from '../cells/grid.js';
import { checkCells } from '../limits.js';
import { dateRank, idRank, periodsOfHeader } from '../vocabulary.js';

/** Whether headers count off years, bare or after one prefix: x2015, x2016, x2017. */
function countsYears(cells: readonly string[]): boolean {
  const years = cells.flatMap((text) => splitYear(text) ?? []);
  if (years.length < Math.max(3, cells.length / 3)) return false;
  const step = years[1].year - years[0].year;
  const isNext = ({ prefix, year }: (typeof years)[0], at: number): boolean =>
    prefix === years[0].prefix && year === years[0].year + at * step;
  return Math.abs(step) === 1 && years.every(isNext);
}

/** Beside a column of dates or days, years name assets: funds, or bonds by their maturity. */
function headsYears(grid: Grid, line: Line, next: Line): boolean {
  const cells = rowTexts(grid, line.row).slice(0, line.kinds.length);
  const isTimeCorner = dateRank(cells[0]) >= 0 && (periodsOfHeader(cells[0]) ?? Infinity) > 12;
  const namesAsset = next.kinds[0] !== 'number' || tally(next, 'text') > 0 || idRank(cells[0]) >= 0;
  return namesAsset && !isTimeCorner && !splitYear(cells[0]) && tally(next, 'number') > 0 && countsYears(cells);
}

/** The row whose cells are the dates of a table that has one asset a row, or null. */
export function findDatesAcross(grid: Grid, from: number): number | null {
  const lineAt = lineReader(grid, from);
  for (let index = 0; index < 20 && lineAt(index + 1); index++) {
    const [line, next] = [lineAt(index)!, lineAt(index + 1)!];
    if (next.kinds.includes('date') || [2, 3, 4].some((ahead) => lineAt(index + ahead)?.kinds[0] === 'date')) continue;
    if (line.kinds[0] !== 'date' && headsYears(grid, line, next)) return line.row;
    if (next.kinds[0] === 'number') continue;
    grid.seek(line.row);
    const dates = line.kinds
      .map((kind, column) => ({ kind, text: grid.text(column) }))
      .filter(({ kind, text }) => kind === 'date' || /^(19|20)\d\d(0[1-9]|1[0-2])([0-3]\d)?$/.test(text));
    const distinct = new Set(dates.map(({ text }) => text)).size;
    const hasData = tally(next, 'number') + tally(line, 'date') > 0;
    if (hasData && distinct >= 3 && distinct > line.kinds.length / 2) return line.row;
  }
  return null;
}

/** Turns the rows from `headerRow` on into columns. Rows with a few cells of text are titles or footers. */
export function transpose(grid: Grid, headerRow: number): Grid {
  checkCells(grid.name, (grid.rowCount - headerRow - 1) * (grid.seek(headerRow) - 1));
  const rows: number[] = [];
  const turned: (string | number)[][] = [];
  for (let row = headerRow; row < grid.rowCount; row++) {
    const width = filledWidth(grid, row);
    if (width < 2 || (row > headerRow && width <= 3 && cellKind(grid, width - 1) === 'text')) continue;
    for (let column = 0; column < width; column++) {
      const plain = grid.plainNumber(column, 'point');
      // A number that could have grouped thousands stays text until the decimal mark is known.
      const isSettled =
        column > 0 && (grid.delimiter === ',' ? !Number.isNaN(plain) : plain === grid.plainNumber(column, 'comma'));
      (turned[column] ??= [])[rows.length] = isSettled ? plain : grid.text(column);
    }
    rows.push(row);
  }
  const header = rowTexts(grid, headerRow);
  // In a column, a bare year could be a count, and one with a prefix a name.
  if (countsYears(header)) {
    header.forEach((text, column) => {
      if (splitYear(text)) turned[column][0] = `Year ${splitYear(text)!.year}`;
    });
  }
  for (const cells of turned) cells.length = rows.length;
  return cellGrid(grid.name, turned, {
    delimiter: grid.delimiter,
    place: (row, column) => grid.place(rows[column ?? 0], row),
  });
}
