import { InputError } from '../../errors.js';
import { detectDecimalMark } from '../cells/decimal-mark.js';
import { findDatesAcross, transpose } from './dates-across.js';
import { filledWidth, type Grid } from '../cells/grid.js';
import { checkCells } from '../limits.js';
import { findIdColumn, readLong, refuseUndatedLong } from './long-table.js';
import type { ReadOptions } from '../options.js';
import type { Panel, Remarks } from '../panel.js';
import { readHead, type TableHead } from './table-head.js';
import { readRows } from './table-rows.js';
import { findTimeColumn } from './time-column.js';
import { readWide } from './wide-table.js';
import { counted } from '../../text/wording.js';

/** The numbers of one table, before their meaning is known. */
export interface GridReading extends Remarks {
  readonly panels: readonly Panel[];
  /** The titles and headers, which may say what the numbers are. */
  readonly caption: string;
  /** Whether the table leaves its only asset unnamed. */
  readonly isUnnamed: boolean;
}

/** Every column but those of the time and of an index before it. */
function otherColumns(head: TableHead, timeColumns: readonly number[]): number[] {
  const nextDates = head.kinds.findIndex(
    (kind, column) => kind === 'date' && column > (timeColumns.at(-1) ?? Infinity) + 1,
  );
  return head.labels.flatMap((label, column) => {
    const isIndex = column < timeColumns[0] && label === '';
    return timeColumns.includes(column) || isIndex || (nextDates >= 0 && column >= nextDates) ? [] : [column];
  });
}

function upright(grid: Grid, options: ReadOptions, remarks: Remarks): { grid: Grid; from: number } {
  let from = options.skipRows ?? 0;
  const across = options.layout === 'wide' || options.layout === 'long' ? null : findDatesAcross(grid, from);
  if (across === null && options.layout !== 'transposed') return { grid, from };
  while (from < grid.rowCount - 1 && filledWidth(grid, from) < 2) from++;
  remarks.inferences.push('one asset a row');
  return { grid: transpose(grid, across ?? from), from: 0 };
}

/** Finds the table in a grid and reads it, whatever its shape. `soleName` names an asset that the table does not. */
export function readGrid(source: Grid, soleName: string, options: ReadOptions): GridReading {
  const remarks: Remarks = { inferences: [], warnings: [] };
  const start = upright(source, options, remarks);
  const { grid } = start;
  for (let number = 1, from = start.from; ; number++) {
    const head = readHead(grid, from);
    checkCells(grid.name, (grid.rowCount - head.firstRow) * (head.width - 1));
    const time = findTimeColumn(head, options.dateColumn);
    const columns = otherColumns(head, time.columns);
    const table = readRows(head, time, columns, options.dateOrder);
    if (number < (options.table ?? 1)) {
      if (table.nextTable === null) {
        throw new InputError(`${grid.name} holds only ${counted(number, 'table')}. Give --table a number up to that.`);
      }
      from = table.nextTable;
      continue;
    }
    if (table.nextTable !== null && options.table === undefined) {
      remarks.warnings.push(
        `${grid.place(table.nextTable)}: another table starts here. Only the first is read; give --table 2 for the next.`,
      );
    }
    remarks.inferences.push(...table.inferences);
    remarks.warnings.push(...table.warnings);
    const mark = options.decimal ?? detectDecimalMark(grid, table.rows, columns, remarks.warnings);
    if (mark === 'comma') remarks.inferences.push('decimal comma');

    if (time.columns.length === 0 && options.layout !== 'transposed') refuseUndatedLong(head);
    const idColumn = time.columns.length > 0 ? findIdColumn(head, time, table, options) : null;
    const found = { head, time, table, mark, soleName };
    const panels =
      idColumn === null ? readWide(found, options, remarks) : [readLong(found, idColumn, options, remarks)];
    const names = panels.flatMap(({ series }) => series.map(({ name }) => name));
    const caption = head.preamble.map((cells) => cells.slice(0, 20).join(' ')).join('\n');
    return { ...remarks, panels, caption, isUnnamed: names.length === 1 && names[0] === soleName };
  }
}
