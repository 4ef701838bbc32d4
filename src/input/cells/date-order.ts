import { InputError } from '../../errors.js';
import { DAY_MILLISECONDS, YEAR_DAYS, toTime, yearOf, type WrittenDate } from './dates.js';
import { englishName, monthsOfNames } from './month-names.js';
import { quantileInPlace } from '../../numeric/statistics.js';
import type { DateOrder } from '../options.js';
import { quote } from '../../text/wording.js';

const ORDER_NAMES: Record<DateOrder, string> = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

/** The distinct dates of a column, in the order in which they first appear. */
export interface DateColumn {
  readonly texts: readonly string[];
  readonly dates: readonly WrittenDate[];
  place(index: number): string;
}

/** Completes two-digit years so that the series runs on across a century and does not end in the future. */
function timesUnder(dates: readonly WrittenDate[], order: DateOrder): number[] {
  const nextYear = new Date().getUTCFullYear() + 1;
  let previous = NaN;
  let shift = 0;
  const centuries = dates.map((date) => {
    const year = yearOf(date, order);
    if (year >= 100) return 0;
    const century = 2000 + year > nextYear ? 1900 : 2000;
    const jump = century + year + shift - previous;
    if (Math.abs(jump) >= 98) shift -= 100 * Math.sign(jump);
    previous = century + year + shift;
    return century + shift;
  });
  const times = dates.map((date, index) => toTime(date, order, centuries[index]));
  const isFuture = shift !== 0 && times.some((time) => time > Date.now() / DAY_MILLISECONDS + 2 * YEAR_DAYS);
  return isFuture ? dates.map((date, index) => toTime(date, order, centuries[index] - 100)) : times;
}

/** 1 for evenly spaced dates in order. The wrong reading of a column jumps about, and scores many times more. */
function unevenness(times: readonly number[]): number {
  const steps = times.slice(1).map((time, index) => Math.abs(time - times[index]));
  if (steps.length === 0 || steps.some(Number.isNaN)) return 1;
  const longest = steps.reduce((a, b) => Math.max(a, b), 1);
  return longest / Math.max(1, quantileInPlace(Float64Array.from(steps), 0.5));
}

/** The column's dates with a number for each month that is a word. */
function withMonthNumbers({ texts, dates, place }: DateColumn): readonly WrittenDate[] {
  const months = monthsOfNames([...new Set(dates.flatMap(({ monthName }) => monthName ?? []))]);
  return dates.map((date, index) => {
    if (date.monthName === undefined) return date;
    const possible = months.get(date.monthName)!.toSorted((a, b) => a - b);
    if (possible.length === 1) return { ...date, parts: [date.parts[0], possible[0], date.parts[2]] };
    throw new InputError(
      `${place(index)}: ${quote(texts[index])} can be in ${possible.map(englishName).join(' or ')}, ` +
        'and no other row settles it. Write the months as numbers.',
    );
  });
}

/** Gives each date its time, deciding from the whole column which number is the day. */
export function resolveDates(column: DateColumn, given?: DateOrder): { times: number[]; inference: string | null } {
  const { texts } = column;
  const dates = withMonthNumbers(column);
  const open = dates.findIndex((date) => date.order === null);
  const orders: DateOrder[] = given || open < 0 ? [given ?? 'ymd'] : ['dmy', 'mdy', 'ymd'];
  const readings = orders.map((order) => {
    const times = timesUnder(dates, order);
    return {
      order,
      times,
      faults: times.filter(Number.isNaN).length,
      unevenness: orders.length > 1 ? unevenness(times) : 1,
    };
  });
  let valid = readings.filter(({ faults }) => faults === 0);
  if (valid.length === 0) {
    const best = readings.reduce((a, b) => (b.faults < a.faults ? b : a));
    const index = best.times.findIndex(Number.isNaN);
    const asOthers = ` when read ${ORDER_NAMES[best.order]}, as the other rows are (see --date-order)`;
    const reading = dates[index].order ? '' : asOthers;
    throw new InputError(`${column.place(index)}: ${quote(texts[index])} is not a real date${reading}. Correct it.`);
  }
  const evenest = Math.min(...valid.map((reading) => reading.unevenness));
  valid = valid.filter((reading) => reading.unevenness < 5 * evenest);
  // Custom settles what is left: dots go with the day first, and a two-digit year seldom leads.
  if (valid.length > 1 && !texts[open].includes('-')) valid = valid.filter(({ order }) => order !== 'ymd');
  if (valid.length > 1 && /^\d+\./.test(texts[open])) valid = valid.filter(({ order }) => order === 'dmy');
  const [{ order, times }, other] = valid;
  const differing = other ? times.findIndex((time, index) => time !== other.times[index]) : -1;
  if (differing >= 0) {
    throw new InputError(
      `${column.place(differing)}: ${quote(texts[differing])} can be read ${ORDER_NAMES[order]} or ` +
        `${ORDER_NAMES[other.order]}, and no other row settles it. Give --date-order ${order} or --date-order ${other.order}.`,
    );
  }
  return { times, inference: open < 0 ? null : ORDER_NAMES[order] };
}
