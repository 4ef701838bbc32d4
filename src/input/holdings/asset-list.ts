import { InputError } from '../../errors.js';
import { cellGrid } from '../cells/cell-grid.js';
import { filledWidth, rowTexts, type Grid } from '../cells/grid.js';
import { cellNumber, holdsNumber, isMissing, numberColumns } from '../cells/numbers.js';
import { openFile } from '../files/open-file.js';
import type { DecimalMark, TextOptions } from '../options.js';
import type { FileSource } from '../files/source.js';
import { counted, quote } from '../../text/wording.js';

function holdsNumbers(grid: Grid, row: number, fromColumn: number = 0): boolean {
  return numberColumns(grid, row).some((column) => column >= fromColumn);
}

/** Names mostly come first, so a number in the first column counts only where there is none further right. */
function findFirstEntry(grid: Grid, rows: readonly number[]): number {
  const entry = rows.findIndex((row) => holdsNumbers(grid, row, 1));
  return entry >= 0 ? entry : rows.findIndex((row) => filledWidth(grid, row) === 2 && holdsNumbers(grid, row));
}

export const TOTAL =
  /^((grand|account|portfolio|sub) ?-?)?totals?( (value|portfolio|account|holdings|assets|market value))?\W*$|^(sum|summe|gesamt|gesamtwert|totale|totaal)\W*$/i;

/** A list of assets with numbers beside them, before its columns are known. */
export interface AssetList {
  readonly grid: Grid;
  /** The rows that hold anything. */
  readonly rows: readonly number[];
  /** The position in `rows` of the first with a number beside a name. */
  readonly firstEntry: number;
}

/** Opens each sheet as a list with one asset a row. Names along one row with their numbers below are turned to match. */
export async function openAssetLists(
  source: FileSource,
  options: TextOptions,
  isHeader: (cells: string[]) => boolean,
): Promise<AssetList[]> {
  return (await openFile(source, options)).map(({ grid }) => {
    const rows = Array.from({ length: grid.rowCount }, (_, row) => row).filter((row) => filledWidth(grid, row) > 0);
    const [names, numbers] = rows.length === 2 ? rows.map((row) => rowTexts(grid, row)) : [];
    const isAcross =
      numbers?.length > 1 &&
      names.length === numbers.length &&
      !isHeader(names) &&
      numbers.every((_, column) => holdsNumber(grid, column)) &&
      !holdsNumbers(grid, rows[0]);
    if (!isAcross) return { grid, rows, firstEntry: findFirstEntry(grid, rows) };
    const turned = names.map((name, column) => [name, numbers[column]]);
    const place: Grid['place'] = (row, column) => grid.place(rows[column ?? 0], row);
    const upright = cellGrid(grid.name, turned, { place, delimiter: grid.delimiter });
    return { grid: upright, rows: [...turned.keys()], firstEntry: 0 };
  });
}

/** A cell of the current row as a number; null if it is missing. */
export function optionalNumber(grid: Grid, row: number, column: number, mark: DecimalMark): number | null {
  if (column < 0) return null;
  const value = cellNumber(grid, column, mark);
  if (!Number.isNaN(value)) return value;
  if (isMissing(grid.text(column))) return null;
  throw new InputError(
    `${grid.place(row, column)}: ${quote(grid.text(column))} is not a number written like the others. Correct it.`,
  );
}

/** Moves to a row, and refuses it if a delimiter inside a number has split it into too many cells. */
export function seekWithin(grid: Grid, row: number, width: number): void {
  const cells = filledWidth(grid, row);
  if (cells <= width || !grid.delimiter || !holdsNumbers(grid, row, 1)) return;
  throw new InputError(
    `${grid.place(row, width)}: the row has ${counted(cells, 'cell')} where ${width} are expected. ` +
      'Put quotes around any number or name that holds the delimiter.',
  );
}
