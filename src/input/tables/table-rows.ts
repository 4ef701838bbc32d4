import { InputError } from '../../errors.js';
import { resolveDates } from '../cells/date-order.js';
import type { WrittenDate } from '../cells/dates.js';
import type { Panel, Remarks } from '../panel.js';
import { cellKind } from './find-table.js';
import { filledWidth, rowTexts } from '../cells/grid.js';
import { checkPeriods } from '../limits.js';
import { isMissing } from '../cells/numbers.js';
import type { DateOrder, DecimalMark } from '../options.js';
import type { TableHead } from './table-head.js';
import type { TimeColumn } from './time-column.js';
import { idRank } from '../vocabulary.js';
import { counted, quote } from '../../text/wording.js';

/** The rows of one table, placed on its calendar. */
export interface TableRows extends Remarks, Pick<Panel, 'times' | 'precision'> {
  readonly rows: Int32Array;
  /** For each of `rows`, its position in `times`. */
  readonly slots: Int32Array;
  /** The row at which another table begins. */
  readonly nextTable: number | null;
}

/** A table whose rows and decimal mark are known, and whose numbers are still to be read. */
export interface FoundTable {
  readonly head: TableHead;
  readonly time: TimeColumn;
  readonly table: TableRows;
  readonly mark: DecimalMark;
  /** Names an asset that the table does not. */
  readonly soleName: string;
}

const SUMMARY_LABEL = /^(total|sum|mean|average|median|std|stdev|sd|min|max|count|summe|mittelwert)\b/i;

/** What a row without a date holds in the columns that matter. */
function strayKind(head: TableHead, row: number, columns: readonly number[]): 'header' | 'numbers' | 'text' | 'empty' {
  const { grid, headerRows } = head;
  const cells = rowTexts(grid, row);
  const repeats = (header: readonly string[]): boolean =>
    header.every((name, at) => name === (cells[at] ?? '') || (at === 0 && header.slice(1).some(Boolean)));
  if (cells.some(Boolean) && headerRows.some(repeats)) return 'header';
  const kinds = columns.map((column) => cellKind(grid, column));
  return kinds.includes('number') ? 'numbers' : kinds.includes('text') ? 'text' : 'empty';
}

/** Collects the rows down to the footer or the next table. `columns` are those that this time column dates. */
export function readRows(head: TableHead, time: TimeColumn, columns: readonly number[], order?: DateOrder): TableRows {
  const { grid, firstRow, width } = head;
  const rows = new Int32Array(grid.rowCount - firstRow);
  const slots = new Int32Array(rows.length);
  const codes = new Map<string, number>();
  const dates: WrittenDate[] = [];
  const counters: number[] = [];
  const firstSeenAt: number[] = [];
  const warnings: string[] = [];
  const warn = (row: number, text: string): number => warnings.push(`${grid.place(row)}: ${text}`);
  if (head.hasUndatedRow) warn(firstRow, 'the table starts here. The numbers above have no date and are left out.');
  const datesRepeat = head.labels.some((label, column) => idRank(label) >= 0 && !time.columns.includes(column));

  const register = (label: string, row: number): number | undefined => {
    if (time.columns.length === 0) {
      const isBlank = (text: string): boolean => text === '' || (text.length > 1 && isMissing(text));
      const hasNumber = columns.some((column) => cellKind(grid, column) === 'number');
      const isData = hasNumber || (grid.seek(row) === width && width > 1 && rowTexts(grid, row).every(isBlank));
      if (!isData || SUMMARY_LABEL.test(grid.text(0))) return undefined;
      counters.push(counters.length + 1);
    } else if (time.parse) {
      const date = time.parse(label);
      if (!date) return undefined;
      dates.push(date);
    } else {
      if (!/^-?\d+(\.\d+)?$/.test(label)) return undefined;
      counters.push(Number(label));
    }
    checkPeriods(grid.name, firstSeenAt.length + 1);
    if (label !== '') codes.set(label, firstSeenAt.length);
    return firstSeenAt.push(row) - 1;
  };
  // A single letter may be the name of an asset in the next table's header.
  const isGap = (column: number): boolean => isMissing(grid.text(column)) && !/^[a-z]$/i.test(grid.text(column));
  const refuse = (row: number): never => {
    grid.seek(row);
    const label = time.label(grid);
    const expected = time.parse ? 'date' : 'row number';
    const fault =
      label === '' ? `the row has values but no ${expected}` : `${quote(label)} is not a ${expected} like the others`;
    throw new InputError(`${grid.place(row, time.columns[0])}: ${fault}. Correct or remove the row.`);
  };

  let length = 0;
  let nextTable: number | null = null;
  let short: { row: number; count: number } | undefined;
  let aside: number | undefined;
  const paddedWidth = head.preamble.findLast((cells) => cells.some(Boolean))?.length ?? 0;
  const remarks: number[] = [];
  /** The first row of each kind since the last row of data. */
  let strays: { header?: number; numbers?: number; text?: number; title?: number } | null = null;
  for (let row = firstRow; row < grid.rowCount; row++) {
    const cells = grid.seek(row);
    const label = time.label(grid);
    if (label === '' && time.columns.length > 0 && columns.every(isGap)) continue;
    const known = codes.get(label);
    const code = known ?? register(label, row);
    if (code === undefined) {
      const kind = strayKind(head, row, columns);
      if (kind === 'empty' && isMissing(label) && (time.columns.length > 0 || filledWidth(grid, row) === 0)) continue;
      strays ??= {};
      strays[kind === 'empty' ? 'title' : kind] ??= row;
      if (kind !== 'numbers' || (strays.header ?? strays.text) === undefined) continue;
    }
    if (strays) {
      const { header, numbers, text, title } = strays;
      const restarts = (known !== undefined || time.columns.length === 0) && !datesRepeat;
      const hasOwnHeader =
        text !== undefined && filledWidth(grid, text) >= Math.min(width, 3) && !grid.text(0).startsWith('#');
      if (
        code === undefined ||
        hasOwnHeader ||
        (header !== undefined && (restarts || (title ?? text) !== undefined)) ||
        (known !== undefined && restarts && numbers === undefined)
      ) {
        nextTable = Math.min(header ?? row, text ?? row, title ?? row);
        if (code !== undefined && known === undefined) for (const list of [dates, counters, firstSeenAt]) list.pop();
        break;
      }
      if (numbers !== undefined) refuse(numbers);
      if (header === undefined) remarks.push((title ?? text)!);
      strays = null;
    }
    const overflows = cells > width && filledWidth(grid, row) > width && grid.delimiter;
    // A spreadsheet pads every row alike, so cells past an empty column are notes and not a split number.
    if (overflows && cells <= paddedWidth && grid.text(width) === '') aside ??= row;
    else if (overflows) {
      throw new InputError(
        `${grid.place(row, width)}: the row has ${counted(filledWidth(grid, row), 'cell')} but the table has ${counted(width, 'column')}. ` +
          'Put quotes around any number or name that holds the delimiter, or give --delimiter.',
      );
    }
    if (cells < width && grid.delimiter === ' ') {
      throw new InputError(
        `${grid.place(row)}: the row has ${counted(cells, 'cell')} under ${counted(width, 'header')}, and spaces do not show which is which. ` +
          'Write NA in empty cells and put quotes around names with spaces, or save the table as CSV.',
      );
    }
    if (cells < width && grid.delimiter) (short ??= { row, count: 0 }).count++;
    rows[length] = row;
    slots[length++] = code!;
  }

  if (strays?.numbers !== undefined && (nextTable === null || strays.numbers < nextTable)) {
    grid.seek(strays.numbers);
    const hasTitle = strays.title !== undefined && strays.title < strays.numbers;
    if (!hasTitle && /^\d+\W?\w+\W?\d*$|^\d+\W\w+\W\w+$/.test(time.label(grid))) refuse(strays.numbers);
    warn(strays.numbers, 'took this line and any below it as a footer, and left their numbers out.');
  }
  if (remarks.length > 0)
    warn(remarks[0], `passed over text between the rows (${counted(remarks.length, 'place')} in all).`);
  if (aside !== undefined) warn(aside, 'passed over the cells to the right of the table.');
  if (short) {
    const fault = `the row has fewer cells than the header (${counted(short.count, 'such row')})`;
    warn(short.row, `${fault}. The last columns count as missing there; check that the file is not cut short.`);
  }

  const inferences: string[] = [];
  let written = counters;
  if (time.parse) {
    const place = (index: number): string => grid.place(firstSeenAt[index], time.columns[0]);
    const resolved = resolveDates({ texts: [...codes.keys()], dates, place }, order);
    written = resolved.times;
    if (resolved.inference) inferences.push(resolved.inference);
  }
  if (written[0] > written[written.length - 1] && written[0] > written[1]) inferences.push('newest first');
  const times = Float64Array.from(new Set(written)).sort();
  const slotOfTime = new Map(Array.from(times, (value, slot) => [value, slot]));
  const slotOfCode = written.map((value) => slotOfTime.get(value)!);
  for (let index = 0; index < length; index++) slots[index] = slotOfCode[slots[index]];
  const isUniform = dates.length > 0 && dates.every((date) => date.precision === dates[0].precision);
  const precision = time.parse && (isUniform ? dates[0].precision : 'day');
  const kept = { rows: rows.subarray(0, length), slots: slots.subarray(0, length) };
  return { ...kept, times, precision, nextTable, inferences, warnings };
}
