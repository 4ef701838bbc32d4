import { InputError } from '../../errors.js';
import { DAY_MILLISECONDS, splitDate, splitYear, yearFirst, type WrittenDate } from '../cells/dates.js';
import type { Grid } from '../cells/grid.js';
import { holdsWholeNumbers, namedColumn, type TableHead } from './table-head.js';
import { dateRank, idRank, isCounterHeader, periodsOfHeader, wordTest } from '../vocabulary.js';
import { fold, quote } from '../../text/wording.js';

/** What puts the rows of a table in order. */
export interface TimeColumn {
  /** The columns that it takes up; none where rows are only in the order of the file. */
  readonly columns: readonly number[];
  /** The current row's date or counter, as text. */
  label(grid: Grid): string;
  /** Null for a counter. */
  readonly parse: ((label: string) => WrittenDate | null) | null;
  /** From a counter's header. */
  readonly periodsPerYear?: number;
}

interface NumericForm {
  /** Whether the digits can hardly be anything but a date, whatever the header. */
  readonly isDistinctive?: boolean;
  /** Whether so many other numbers look like it that only a header such as "Date" makes it a date. */
  readonly needsHeader?: boolean;
  parse(text: string): WrittenDate | null;
}

const EXCEL_DAY_OF_1970 = 25_569;
const isUnnamed = wordTest('name code index');
const isClockHeader = wordTest('time uhrzeit zeit heure hora');

function rewritten(pattern: RegExp, replacement: string): NumericForm['parse'] {
  return (text) => (pattern.test(text) ? splitDate(text.replace(pattern, replacement)) : null);
}

function counted(least: number, most: number, toMilliseconds: (value: number) => number): NumericForm['parse'] {
  return (text) => {
    const value = Number(text.replace(',', '.'));
    const isInRange = value >= least && value <= most;
    return isInRange ? splitDate(new Date(Math.round(toMilliseconds(value))).toISOString()) : null;
  };
}

/** A month as R writes it: 2024.083 is February. */
function fractionOfYear(text: string): WrittenDate | null {
  const months = 12 * Number(text);
  const whole = Math.round(months);
  const isMonth = /^(1[7-9]|20)\d\d(\.\d+)?$/.test(text) && Math.abs(months - whole) < 0.01;
  return isMonth ? splitDate(`${Math.floor(whole / 12)}-${(whole % 12) + 1}`) : null;
}

function monthOfShortYear(text: string): WrittenDate | null {
  const match = /^(0?[1-9]|1[0-2])[-/](\d\d)$/.exec(text);
  return match && yearFirst('month', Number(match[2]), Number(match[1]));
}

const excelSerial = counted(9000, 73_050, (serial) => (serial - EXCEL_DAY_OF_1970) * DAY_MILLISECONDS);
const yearDotMonth = rewritten(/^(1[7-9]\d\d|20\d\d)\.(0[1-9]|1[0-2])$/, '$1-$2');

const NUMERIC_FORMS: readonly NumericForm[] = [
  { isDistinctive: true, parse: rewritten(/^(1[7-9]\d\d|2[01]\d\d)([01]\d)([0-3]\d)(\.0)?$/, '$1-$2-$3') },
  { isDistinctive: true, parse: rewritten(/^(1[7-9]\d\d|2[01]\d\d)(0[1-9]|1[0-2])(\.0)?$/, '$1-$2') },
  // As a number, October 2024 loses its last zero.
  { parse: (text) => yearDotMonth(text.replace(/\.1$/, '.10')) },
  { parse: rewritten(/^(0[1-9]|1[0-2])\.(1[7-9]\d\d|20\d\d)$/, '$2-$1') },
  { parse: (text) => (/^(1[7-9]|20)\d\d$/.test(text) ? yearFirst('year', Number(text), 12, 31) : null) },
  { parse: excelSerial },
  { needsHeader: true, parse: fractionOfYear },
  { needsHeader: true, parse: rewritten(/^(\d\d)([0-3]\d)(\d\d)$/, '$1-$2-$3') },
  { needsHeader: true, parse: rewritten(/^([0-3]?\d)([0-3]\d)((?:19|20)\d\d)$/, '$1-$2-$3') },
  { parse: counted(1e8, 4e9, (seconds) => 1000 * seconds) },
  { parse: counted(1e11, 4e12, (milliseconds) => milliseconds) },
  { parse: counted(1e17, 4e18, (nanoseconds) => nanoseconds / 1e6) },
];

function isMonotone(values: readonly number[]): boolean {
  const steps = values.slice(1).map((value, index) => value - values[index]);
  return steps.every((step) => step > 0) || steps.every((step) => step < 0);
}

function namesDates(label: string): boolean {
  return dateRank(label.replace(/\.\d+$/, '')) >= 0 || /(^|[\W_])(date|datum)($|[\W_])/i.test(label);
}

/** Reads years that all have one prefix, in the first column or under a header for dates. */
function prefixedYears(head: TableHead, column: number, isGiven: boolean): TimeColumn['parse'] {
  const sample = head.sample(column);
  const prefix = splitYear(sample[0] ?? '')?.prefix;
  const parse = (text: string): WrittenDate | null => {
    const split = splitYear(text);
    return split && split.prefix === prefix ? yearFirst('year', split.year, 12, 31) : null;
  };
  const isPlaced = isGiven || namesDates(head.labels[column]) || (column === 0 && idRank(head.labels[0]) < 0);
  return isPlaced && sample.filter(parse).length > 0.7 * sample.length ? parse : null;
}

/** How to read a column's dates, or null if it holds none. */
function dateParser(head: TableHead, column: number, isGiven: boolean): TimeColumn['parse'] {
  if (head.kinds[column] === 'date') {
    // A spreadsheet shows a date that has lost its format as a serial number.
    return (text) => splitDate(text) ?? (/^[2-5]\d{4}$/.test(text) ? excelSerial(text) : null);
  }
  if (head.kinds[column] === 'text') {
    // 01/02 could also be a day without its year, but then the month would not change at every step.
    const months = [...new Set(head.sample(column))].map((text) => monthOfShortYear(text)?.parts[1]);
    const isMonthly = months.length > 2 && months.every((month, at) => month && month !== months[at - 1]);
    return isMonthly ? monthOfShortYear : prefixedYears(head, column, isGiven);
  }
  if (head.kinds[column] !== 'number') return null;
  const label = head.labels[column];
  const isNamed = isGiven || (namesDates(label) && fold(label) !== 'index');
  if (!isNamed && column > 2 && label !== 't') return null;
  const sample = head.sample(column).filter((text) => /^\d/.test(text));
  const isInOrder = isMonotone([...new Set(sample)].map(Number));
  const lacksName = label === 't' || (column === 0 && (label === '' || isUnnamed(label)));
  const isAnonymous = lacksName && holdsWholeNumbers(head, column) && isInOrder;
  const form = NUMERIC_FORMS.find(({ isDistinctive, needsHeader, parse }) => {
    const precisions = sample.map((text) => parse(text)?.precision).filter(Boolean);
    const periods = periodsOfHeader(label) ?? 0;
    if (needsHeader && (!isNamed || (periods > 0 && precisions[0] === 'day'))) return false;
    // Under "week", 202401 is no month and 1990 no year.
    if (precisions[0] !== 'day' && periods > (precisions[0] === 'month' ? 12 : 1)) return false;
    if (isNamed) return precisions.length > 0.7 * sample.length;
    const fitsAll = precisions.length > 0 && precisions.length === sample.length;
    return fitsAll && (isAnonymous || (isDistinctive && isInOrder));
  });
  return form ? (text) => form.parse(text) ?? splitDate(text) : null;
}

export function dateColumnAt(head: TableHead, column: number, isGiven: boolean = false): TimeColumn | null {
  const parse = dateParser(head, column, isGiven);
  if (!parse) return null;
  const clock = column + 1;
  const hasClock =
    isClockHeader(head.labels[clock] ?? '') && head.sample(clock).every((text) => /^\d\d?:\d\d|^\d{6}$|^0$/.test(text));
  if (!hasClock) return { columns: [column], label: (grid) => grid.text(column), parse };
  const label = (grid: Grid): string => {
    const time = grid.text(clock).replace(/^(\d\d)(\d\d)(\d\d)$/, '$1:$2:$3');
    return time.includes(':') ? `${grid.text(column)} ${time}` : grid.text(column);
  };
  return { columns: [column, clock], label, parse };
}

/** A date spread over columns for the year, the month and perhaps the day. */
function spreadDate(head: TableHead): TimeColumn | null {
  const [year, month, day] = [1, 12, 252].map((periods) =>
    head.labels.slice(0, 8).findIndex((label) => periodsOfHeader(label) === periods),
  );
  if (year < 0 || month < 0) return null;
  const columns = day < 0 ? [year, month] : [year, month, day];
  const label = (grid: Grid): string => columns.flatMap((column) => grid.text(column) || []).join('-');
  head.grid.seek(head.firstRow);
  return splitDate(label(head.grid)) ? { columns, label, parse: splitDate } : null;
}

/** Whether a column only numbers the rows, as the index of a data frame does. */
export function isCounter(head: TableHead, column: number): boolean {
  const label = head.labels[column];
  const isNamed = isCounterHeader(label) || periodsOfHeader(label) !== undefined;
  if ((!isNamed && column > 1) || !holdsWholeNumbers(head, column)) return false;
  const values = head.sample(column).map(Number);
  const countsUp = values.every((value, index) => value === values[0] + index);
  // After the dates, an "Index" that rises and falls is a market's.
  if (fold(label) === 'index' && column > 0 && dateRank(head.labels[0]) >= 0) return countsUp;
  // T, X and DAY are also tickers, whose prices may be whole.
  if (isNamed && !/^[A-Z]{1,3}$/.test(label)) return true;
  return (label === '' && head.headerRows.length > 0) || (countsUp && values[0] <= 1 && head.width > 1);
}

function counterColumn(head: TableHead, column: number): TimeColumn {
  const periodsPerYear = periodsOfHeader(head.labels[column]);
  return { columns: [column], label: (grid) => grid.text(column), parse: null, periodsPerYear };
}

export function findTimeColumn(head: TableHead, given?: string | number): TimeColumn {
  const fileOrder: TimeColumn = { columns: [], label: () => '', parse: null };
  if (given === 'none') return fileOrder;
  if (given !== undefined) {
    const column = namedColumn(head, given, '--date-column');
    const chosen =
      dateColumnAt(head, column, true) ?? (head.kinds[column] === 'number' ? counterColumn(head, column) : null);
    return chosen ?? refuseDates(head, column);
  }
  const { labels, kinds } = head;
  const rank = (column: number): number =>
    fold(labels[column]).match(/^(dates?|(dly|mth)?caldt|datadate)$/) ? 0 : kinds[column] === 'date' ? 1 : 2;
  const candidates = labels.flatMap((label, column) =>
    column < 3 || kinds[column] === 'date' || namesDates(label) || label === 't' ? [column] : [],
  );
  candidates.sort((a, b) => rank(a) - rank(b));
  for (const column of candidates) {
    const found = (rank(column) === 2 ? spreadDate(head) : null) ?? dateColumnAt(head, column);
    if (found) return found;
  }
  const unread = candidates.find((column) => rank(column) === 0 && kinds[column] === 'text');
  if (unread !== undefined) refuseDates(head, unread);
  const named = candidates.find((column) => {
    if (kinds[column] !== 'number' || !namesDates(labels[column]) || fold(labels[column]) === 'index') return false;
    return isCounter(head, column) || (column === 0 && isMonotone(head.sample(0).map(Number)));
  });
  if (named !== undefined) return counterColumn(head, named);
  // An index that is out of order was left behind by a sort, and the order of the file is the one to trust.
  const first = candidates.find(
    (column) => isCounter(head, column) && isMonotone([...new Set(head.sample(column))].map(Number)),
  );
  return first === undefined ? fileOrder : counterColumn(head, first);
}

function refuseDates(head: TableHead, column: number): never {
  throw new InputError(
    `${head.grid.place(head.firstRow, column)}: ${quote(head.sample(column)[0] ?? '')} is not a date in a known form. ` +
      'Write dates as 2024-01-31, or give --date-column none to take the rows in order, oldest first.',
  );
}
