import { PERIODS_PER_YEAR } from '../../text/periods.js';
import { DAY_MILLISECONDS, YEAR_DAYS } from '../cells/dates.js';
import { type Panel } from '../panel.js';
import { typicalOf } from '../../numeric/kernels.generated.js';
import { dayGaps } from '../kernels.generated.js';

export type Period = keyof typeof PERIODS_PER_YEAR;

export interface Frequency {
  /** Null where the spacing of the dates is none of the usual ones. */
  readonly period: Period | null;
  readonly periodsPerYear: number;
}

export const PERIODS = Object.keys(PERIODS_PER_YEAR) as Period[];
const DAYS_APART: Record<Period, readonly [number, number]> = {
  daily: [0, 3.5],
  weekly: [6, 8],
  monthly: [27, 34],
  quarterly: [85, 96],
  yearly: [355, 375],
};
const SERIES_SAMPLED = 25;

/** The number of the day, week (Monday to Sunday), month, quarter or year in which a time falls. */
export function periodNumber(time: number, period: Period): number {
  if (period === 'daily') return Math.floor(time);
  // Day 0 was a Thursday.
  if (period === 'weekly') return Math.floor((time + 3) / 7);
  const date = new Date(Math.floor(time) * DAY_MILLISECONDS);
  return Math.floor(((12 * date.getUTCFullYear() + date.getUTCMonth()) * PERIODS_PER_YEAR[period]) / 12);
}

export function isWeekend(time: number): boolean {
  return (((Math.floor(time) + 3) % 7) + 7) % 7 >= 5;
}

/** The frequency of a dated panel. Each asset's own dates count, since markets end their weeks on different days. */
export function frequencyOf({ times, series }: Panel): Frequency {
  const stride = Math.ceil(series.length / SERIES_SAMPLED);
  const gaps = new Float64Array(Math.min(series.length, SERIES_SAMPLED) * times.length);
  let count = 0;
  for (let asset = 0; asset < series.length; asset += stride)
    count += dayGaps(series[asset].values, times, gaps.subarray(count, count + times.length));
  const gap = count > 0 ? typicalOf(gaps.subarray(0, count)) : times.length > 1 ? times[1] - times[0] : 1;
  const period = PERIODS.find((name) => gap >= DAYS_APART[name][0] && gap <= DAYS_APART[name][1]);
  if (!period) return { period: null, periodsPerYear: Number((YEAR_DAYS / gap).toPrecision(gap > 30 ? 1 : 2)) };
  // Two days in seven are a weekend; a market that opens on one of them still has about 252 sessions.
  const tradesEveryDay = period === 'daily' && times.filter(isWeekend).length > 0.24 * times.length;
  return { period, periodsPerYear: tradesEveryDay ? 365 : PERIODS_PER_YEAR[period] };
}
