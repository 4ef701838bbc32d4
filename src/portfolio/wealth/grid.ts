import { sum } from '../../numeric/statistics.js';
import type { Portfolio } from '../problem/problem.js';
import type { WealthGrid } from '../problem/rule.js';

const MOST_NODES = 1500;
/** In logs: how far above all the money of a plan the grid goes, for each year, for each root of a year, and at most. */
const HEADROOM = { yearly: 0.05, spread: 0.6, most: 4.5 };

/** From a small part of one period's money to more than a lucky path reaches. Today's wealth is a node. */
export function gridFor(
  { wealth, goal, periods, model, life }: Portfolio,
  flows: readonly number[],
  spacing: number,
): WealthGrid {
  const years = periods / model.periodsPerYear;
  const scale = Math.max(wealth * (goal ?? 1), wealth + sum(flows.map(Math.abs)) / 2);
  // A plan that spends runs its wealth down on purpose.
  const depth = life?.objective === 'spending' ? 100 : 5;
  const low = Math.log(Math.max(1e-7 * scale, Math.min(wealth / 20, scale / (depth * Math.max(periods, 30)))));
  const high =
    Math.log(2 * scale) + Math.min(HEADROOM.most, HEADROOM.yearly * years + HEADROOM.spread * Math.sqrt(years));
  const step = Math.max(spacing, (high - low) / MOST_NODES);
  const today = Math.log(wealth);
  return { low: today - step * Math.ceil((today - low) / step), step, count: Math.ceil((high - low) / step) + 2 };
}
