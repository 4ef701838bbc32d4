import { InfeasibleError } from '../../errors.js';
import { Arena } from '../../numeric/arena.js';
import { withTerms, type Portfolio } from '../problem/problem.js';
import { isLimit, type Limit } from '../terms/term.js';
import { Projection } from './projection.js';

/** Breaches below this share of wealth are rounding. */
export const FEASIBLE = 1e-9;

/** Where a stage begins; `held` is null at a free first split. */
export interface StageStart {
  readonly held: Float64Array | null;
  readonly wealth: number;
}

export function breachAt(portfolio: Portfolio, { held, wealth }: StageStart): number {
  return Arena.using((arena) => {
    const projection = new Projection(arena, portfolio, held === null);
    projection.held.data.set(held ?? []);
    projection.holdings.data.set(held ?? []);
    return projection.project(wealth);
  });
}

/** Throws if no trade from `start` meets the limits, naming a set of them in which every one matters. */
export function requireFeasible(portfolio: Portfolio, start: StageStart, when: string): void {
  if (breachAt(portfolio, start) <= FEASIBLE) return;
  let kept = portfolio.terms;
  const conflicts: string[] = [];
  for (const limit of portfolio.terms.filter(isLimit).reverse()) {
    const others = kept.filter((term) => term !== limit);
    if (breachAt(withTerms(portfolio, others), start) > FEASIBLE) kept = others;
    else conflicts.push(nameWithValue(limit, portfolio));
  }
  const problem = conflicts.length === 1 ? 'This limit cannot be met' : 'These limits cannot all be met';
  throw new InfeasibleError(`${problem} ${when}: ${conflicts.join('; ')}. Loosen or drop one of them.`, conflicts);
}

function nameWithValue(limit: Limit, { minWeight, maxWeight, wealth, model }: Portfolio): string {
  if (limit.shape !== 'asset-limit') return limit.name;
  const { name, on, values } = limit;
  if (values.every((value) => value === values[0])) {
    if (on === 'minWeight' && values[0] === 0) return 'no short sales';
    return `${name} ${Number((values[0] * (on === 'tradeLimit' ? wealth : 1)).toPrecision(12))}`;
  }
  const crossed = model.assets.find((_, i) => minWeight[i] > maxWeight[i]);
  return crossed === undefined ? `${name} (per asset)` : `${name} of ${crossed}`;
}
