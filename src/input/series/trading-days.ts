import { isWeekend } from './frequency.js';
import { lastPresent, type Panel, type Series } from '../panel.js';
import { regroup } from './resample.js';

/** Shares of the calendar's days: an exchange opens on about 69%, and a coin trades on all. */
const EVERY_DAY_SHARE = 0.9;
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
    const days = times[lastPresent(values)] - times[firstPresent(values)] + 1;
    const share = values.reduce((count, value) => count + (Number.isNaN(value) ? 0 : 1), 0) / days;
    if (share > EVERY_DAY_SHARE && days >= 7) return 'seven';
    return share > LEAST_OPEN_SHARE ? 'five' : 'sparse';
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
