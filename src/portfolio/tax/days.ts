import { DAY_MILLISECONDS } from '../../input/cells/dates.js';

// Dates are days since 1970. A plan's later periods fall on fractions of a day.

const MOST_REMEMBERED = 20_000;

/** NaN unless the text is a real date, written as 2026-06-15. */
export function dayOf(date: string): number {
  const time = /^\d{4}-\d\d-\d\d$/.test(date) ? Date.parse(date) : NaN;
  // The parser lets 30 February run on into March.
  return new Date(time).getUTCDate() === Number(date.slice(8)) ? time / DAY_MILLISECONDS : NaN;
}

/** The same for a date that may be only a month or a year, or have a time of day. */
export function lastDayOf(date: string): number {
  const [year, month = 12, day] = date.slice(0, 10).split('-').map(Number);
  return date === '' ? NaN : Date.UTC(year, day === undefined ? month : month - 1, day ?? 0) / DAY_MILLISECONDS;
}

/** Every simulated path asks about the same days, and a `Date` is slow. */
function remembered(ofDay: (day: number) => number): (day: number) => number {
  const known = new Map<number, number>();
  return (day) => {
    if (known.size > MOST_REMEMBERED) known.clear();
    return known.get(day) ?? known.set(day, ofDay(day)).get(day)!;
  };
}

export const yearOf: (day: number) => number = remembered((day) => new Date(day * DAY_MILLISECONDS).getUTCFullYear());

/** The first day on which a lot has been held for more than a year. Its holding period starts the day after its purchase. */
export const longTermFrom: (bought: number) => number = remembered((bought) => {
  const start = new Date((bought + 1) * DAY_MILLISECONDS);
  return start.setUTCFullYear(start.getUTCFullYear() + 1) / DAY_MILLISECONDS;
});
