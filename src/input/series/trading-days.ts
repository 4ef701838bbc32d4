import { isWeekend } from './frequency.js';
import { lastPresent, type Panel, type Series } from '../panel.js';
import { regroup } from './resample.js';

/** Two days in seven are a weekend; a market that opens on one of them has a fifth of its rows there. */
const SEVEN_DAY_WEEKEND_SHARE = 0.24;
/** An exchange opens on about 69% of days. */
const LEAST_OPEN_SHARE = 0.5;

/**
 * Puts assets that trade every day on the calendar of those that do not: a move over a weekend or a holiday joins the
 * next trading day's. Null unless the daily panel has both kinds.
 */
export function onTradingDays(panel: Panel): Panel | null {
  const { times, series } = panel;
  const weekend = Array.from(times, isWeekend);
  if (!weekend.includes(true)) return null;
  const weeks = series.map(({ values }) => {
    let [count, atWeekends] = [0, 0];
    for (let row = 0; row < values.length; row++) {
      if (Number.isNaN(values[row])) continue;
      count++;
      if (weekend[row]) atWeekends++;
    }
    if (atWeekends > SEVEN_DAY_WEEKEND_SHARE * count) return 'seven';
    return count > LEAST_OPEN_SHARE * (times[lastPresent(values)] - times[firstPresent(values)]) ? 'five' : 'sparse';
  });
  const listed: Series[] = series.filter((_, asset) => weeks[asset] === 'five');
  if (listed.length === 0 || !weeks.includes('seven')) return null;

  const spans = listed.map(({ values }) => [firstPresent(values), lastPresent(values)]);
  const isOpen = (row: number): boolean =>
    listed.some(({ values }) => !Number.isNaN(values[row])) ||
    (!weekend[row] && !spans.some(([first, last]) => first < row && row < last));
  const ends: number[] = [];
  const slots = Int32Array.from(times, (time, row) => (isOpen(row) ? ends.push(time) - 1 : ends.length));
  return regroup(panel, slots, Float64Array.from(ends));
}

function firstPresent(values: Float64Array): number {
  return values.findIndex((value) => !Number.isNaN(value));
}
