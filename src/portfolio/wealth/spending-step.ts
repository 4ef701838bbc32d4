import type { Life } from '../problem/life.js';
import type { SpendingAim } from './aim.js';

/** A step of the program, as its spending sees it. */
export interface SpendingStep {
  /** The wealth at each node, and the value of investing that much. */
  readonly nodes: Float64Array;
  readonly invested: Float64Array;
  /** The weight of all its periods' spending, and what one unit in each of them takes from the wealth at its start. */
  readonly weight: number;
  readonly cost: number;
  /** The flows that count as paid at its start. */
  readonly early: number;
}

/**
 * Writes a period's best spending and the value at each node. From each amount invested, its marginal value gives the
 * spending, and the two add up to the wealth that leads there (Carroll's endogenous grid, 2006).
 */
export function chooseSpending(
  { utility, withSlope }: SpendingAim,
  { leastSpending, mostSpending }: Life,
  { nodes, invested, weight, cost, early }: SpendingStep,
  spending: Float64Array,
  values: Float64Array,
): void {
  const points: { wealth: number; spent: number; later: number }[] = [];
  const worth = (spent: number): number => weight * utility(spent);
  // Where the value is not concave, more kept need not mean more wealth. Such points are dropped, from the top down.
  for (let k = nodes.length - 1; k >= 0; k--) {
    const [below, above] = [Math.max(0, k - 1), Math.min(nodes.length - 1, k + 1)];
    const slope = (cost * (invested[above] - invested[below])) / (nodes[above] - nodes[below]) / weight;
    const spent = Math.max(leastSpending, Math.min(mostSpending, withSlope(slope)));
    const wealth = nodes[k] + cost * spent - early;
    if (wealth < (points.at(-1)?.wealth ?? Infinity)) points.push({ wealth, spent, later: invested[k] });
  }
  points.reverse();
  let k = 0;
  nodes.forEach((wealth, node) => {
    while (k + 2 < points.length && points[k + 1].wealth < wealth) k++;
    const [from, to = from] = [points[k], points[k + 1]];
    if (wealth <= from.wealth) {
      // Nothing is kept.
      const all = Math.min(from.spent, (wealth + early) / cost);
      [spending[node], values[node]] = [all, worth(all) + invested[0]];
    } else {
      const along = (wealth - from.wealth) / (to.wealth - from.wealth || Infinity);
      spending[node] = from.spent + along * (to.spent - from.spent);
      values[node] = worth(spending[node]) + from.later + along * (to.later - from.later);
    }
  });
}
