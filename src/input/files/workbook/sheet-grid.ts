import { cellGrid } from '../../cells/cell-grid.js';
import type { Grid } from '../../cells/grid.js';
import { checkCells } from '../../limits.js';
import type { FilledCells } from './cells.js';

/** Longer runs of empty rows or columns are cut to this, so that a far cell costs no more than a near one. */
const LONGEST_GAP = 20;

/** The rows or columns that stay, in order. */
function keptLines(filled: readonly number[]): number[] {
  const kept: number[] = [];
  for (const line of Int32Array.from(new Set(filled)).sort()) {
    for (let next = Math.max((kept.at(-1) ?? -1) + 1, line - LONGEST_GAP); next <= line; next++) kept.push(next);
  }
  return kept;
}

function positions(lines: readonly number[]): Int32Array {
  const positionOf = new Int32Array((lines.at(-1) ?? 0) + 1);
  lines.forEach((line, position) => (positionOf[line] = position));
  return positionOf;
}

/** Lays cells out as a rectangle. Messages give the rows and columns of the sheet itself. */
export function sheetGrid(name: string, cells: FilledCells): Grid {
  const [rows, columns] = [keptLines(cells.rows), keptLines(cells.columns)];
  checkCells(name, rows.length * columns.length);
  const [rowAt, columnAt] = [positions(rows), positions(columns)];
  const blank = new Array<unknown>(columns.length).fill(null);
  const table = rows.map(() => blank);
  cells.values.forEach((value, cell) => {
    const row = rowAt[cells.rows[cell]];
    if (table[row] === blank) table[row] = blank.slice();
    table[row][columnAt[cells.columns[cell]]] = value;
  });
  // A merged label belongs to each of its rows. An amount would count twice, and headers are carried rightwards later.
  for (const [top, bottom, column] of cells.merged) {
    const [first, at] = [rowAt[top], columnAt[column]];
    const label = rows[first] === top && columns[at] === column ? table[first][at] : null;
    if (label === null || (at > 0 && /^-?[\d.]+%?$/.test(String(label)))) continue;
    for (let row = first + 1; rows[row] <= bottom; row++) if (table[row] !== blank) table[row][at] = label;
  }
  return cellGrid(name, table, {
    place: (row, column) =>
      `${name}, row ${(rows[row] ?? row) + 1}${column === undefined ? '' : `, column ${(columns[column] ?? column) + 1}`}`,
  });
}
