import { PERIODS_PER_YEAR } from '../../text/periods.js';
import { isoDate, YEAR_DAYS } from '../cells/dates.js';
import { periodNumber, type Period } from './frequency.js';
import type { Panel } from '../panel.js';

/** The most days from one row to the next. For trading days that is a weekend and a holiday. */
const STEP_DAYS: Record<Period, number> = { daily: 4, weekly: 7, monthly: 31, quarterly: 92, yearly: 366 };
const WEEKEND_STEP_DAYS = 3;

/**
 * Drops what would make a part of a period count as a whole one, when rows of the period `own` are read at `period`.
 * The latest prices are kept apart from the rows, and stay as they are.
 */
export function withoutPartPeriods(panel: Panel, own: Period, period: Period, inferences: string[]): Panel {
  const { times } = panel;
  const numbers = Array.from(times, (time) => periodNumber(time, period));
  const last = times.length - 1;
  if (numbers[last] - numbers[0] < 2 || panel.precision === null) return panel;
  if (own === period) return endsEarly(panel, period) ? firstRows(panel, last, inferences) : panel;

  const step = own === 'daily' && period === 'weekly' ? WEEKEND_STEP_DAYS : STEP_DAYS[own];
  const hasRoom = (row: number, days: number): boolean => periodNumber(times[row] + days, period) === numbers[row];
  // A first price only starts the next period, but first returns would be compounded as if they filled their own.
  const series = panel.series.map((one) => {
    const first = one.values.findIndex((value) => !Number.isNaN(value));
    if (one.kind === 'prices' || first < 0 || !hasRoom(first, -step)) return one;
    inferences.push('a first part period left out');
    return { ...one, values: one.values.slice().fill(NaN, 0, numbers.lastIndexOf(numbers[first]) + 1) };
  });
  const started = { ...panel, series };
  return hasRoom(last, step) ? firstRows(started, numbers.indexOf(numbers[last]), inferences) : started;
}

/** Whether a download of weeks or months ends with a row for today, under half a period after the one before. */
function endsEarly({ times, series }: Panel, period: Period): boolean {
  const last = times.length - 1;
  const half = YEAR_DAYS / PERIODS_PER_YEAR[period] / 2;
  const hasBoth = series.some(({ values }) => !Number.isNaN(values[last] + values[last - 1]));
  return hasBoth && times[last] - times[last - 1] < half;
}

function firstRows(panel: Panel, count: number, inferences: string[]): Panel {
  inferences.push(`the part period after ${isoDate(panel.times[count - 1], panel.precision!)} left out`);
  const series = panel.series.map((one) => ({ ...one, values: one.values.subarray(0, count) }));
  return { ...panel, times: panel.times.subarray(0, count), series };
}
