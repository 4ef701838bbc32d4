import { DAY_MILLISECONDS } from '../../input/cells/dates.js';

// Dates are days since 1970. A plan's later periods fall on fractions of a day.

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

export function yearOf(day: number): number {
  return new Date(day * DAY_MILLISECONDS).getUTCFullYear();
}

/** The first day on which a lot has been held for more than a year. Its holding period starts the day after its purchase. */
export function longTermFrom(bought: number): number {
  const start = new Date((bought + 1) * DAY_MILLISECONDS);
  return start.setUTCFullYear(start.getUTCFullYear() + 1) / DAY_MILLISECONDS;
}
