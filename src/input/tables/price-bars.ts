import type { FieldColumn } from './fields.js';
import { cellNumber } from '../cells/numbers.js';
import type { DecimalMark } from '../options.js';
import type { TableHead } from './table-head.js';
import type { TableRows } from './table-rows.js';

const MOST_COLUMNS = 16;
const MOST_BARS = 250;
const LEAST_BARS = 12;

/** Which of four series is the close, if they are one asset's open, high, low and close in any order; otherwise -1. */
function closeAmong(bars: readonly (readonly number[])[]): number {
  const places = [0, 1, 2, 3];
  const mostly = (test: (bar: readonly number[]) => boolean): boolean => bars.filter(test).length > 0.95 * bars.length;
  const high = places.find((place) => mostly((bar) => bar[place] === Math.max(...bar)));
  const low = places.find((place) => mostly((bar) => bar[place] === Math.min(...bar)));
  const [first, second, third] = places.filter((place) => place !== high && place !== low);
  if (third !== undefined) return -1;
  const rises = bars.filter((bar) => bar[second] > bar[first]).length;
  if (rises < 0.2 * bars.length || rises > 0.8 * bars.length) return -1;
  // A close is one night from the next open; an open is two sessions and a night from the next close.
  const distance = (from: number, to: number): number =>
    bars.slice(1).reduce((total, bar, at) => total + Math.abs(Math.log(bar[to] / bars[at][from])), 0);
  const [forward, backward] = [distance(second, first), distance(first, second)];
  return forward < 0.7 * backward ? second : backward < 0.7 * forward ? first : -1;
}

/** Finds one asset's closing prices by their numbers alone, where the headers are absent or in an unknown language. */
export function findPriceBars(
  { grid, labels }: TableHead,
  { rows, slots }: TableRows,
  columns: readonly number[],
  mark: DecimalMark,
): FieldColumn | null {
  if (columns.length > MOST_COLUMNS) return null;
  const isNewestFirst = slots[0] > slots[slots.length - 1];
  const latest = isNewestFirst ? rows.slice(0, MOST_BARS).reverse() : rows.slice(-MOST_BARS);
  const numbers = Array.from(latest, (row) => {
    grid.seek(row);
    return columns.map((column) => cellNumber(grid, column, mark));
  });
  for (let start = 0; start + 4 <= columns.length; start++) {
    const bars = numbers.map((row) => row.slice(start, start + 4)).filter((bar) => bar.every((price) => price > 0));
    const close = bars.length < LEAST_BARS ? -1 : closeAmong(bars);
    if (close < 0) continue;
    const column = columns[start + close];
    return { column, label: labels[column] || String(column + 1), field: 'close' };
  }
  return null;
}
