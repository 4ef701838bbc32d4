import { InfeasibleError } from '../../errors.js';
import { Arena } from '../../numeric/arena.js';
import type { Portfolio } from '../problem/problem.js';
import { Projection } from './projection.js';

/** Breaches below this share of wealth are rounding. */
export const FEASIBLE = 1e-9;

/** Where a stage begins; `held` is null at a free first split. */
export interface StageStart {
  readonly held: Float64Array | null;
  readonly wealth: number;
}

interface Lifting {
  readonly name: string;
  readonly lift: (portfolio: Portfolio) => Portfolio;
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
  let kept = portfolio;
  const conflicts = liftings(portfolio).flatMap(({ name, lift }) => {
    if (breachAt(lift(kept), start) <= FEASIBLE) return [name];
    kept = lift(kept);
    return [];
  });
  const problem = conflicts.length === 1 ? 'This limit cannot be met' : 'These limits cannot all be met';
  throw new InfeasibleError(`${problem} ${when}: ${conflicts.join('; ')}. Loosen or drop one of them.`, conflicts);
}

function liftings(portfolio: Portfolio): Lifting[] {
  const { minWeight, maxWeight, tradeLimit, cashFloor, groups, maxTurnover, maxLeverage, model } = portfolio;
  const all = (value: number): Float64Array => new Float64Array(minWeight.length).fill(value);
  const crossed = model.assets.find((_, i) => minWeight[i] > maxWeight[i]);
  const perAsset = (name: string, values: Float64Array, unit: number = 1): string => {
    if (values.every((value) => value === values[0])) return `${name} ${Number((values[0] * unit).toPrecision(12))}`;
    return crossed === undefined ? `${name} (per asset)` : `${name} of ${crossed}`;
  };
  const setting = (name: string, change: Partial<Portfolio>): Lifting => ({
    name,
    lift: (from) => ({ ...from, ...change }),
  });
  const group = (index: number, side: 'min' | 'max', absent: number): Lifting => ({
    name: `group "${groups[index].name}" ${side} ${groups[index][side]}`,
    lift: (from) => ({ ...from, groups: from.groups.with(index, { ...from.groups[index], [side]: absent }) }),
  });
  return [
    setting(`max leverage ${maxLeverage}`, { maxLeverage: Infinity }),
    setting(`max turnover ${maxTurnover}`, { maxTurnover: Infinity }),
    setting(perAsset('trade limit', tradeLimit, portfolio.wealth), { tradeLimit: all(Infinity) }),
    ...groups.flatMap((_, index) => [group(index, 'min', -Infinity), group(index, 'max', Infinity)]),
    setting(perAsset('max weight', maxWeight), { maxWeight: all(Infinity) }),
    setting(minWeight.every((weight) => weight === 0) ? 'no short sales' : perAsset('min weight', minWeight), {
      minWeight: all(-Infinity),
    }),
    setting(cashFloor === 0 ? 'no borrowing' : `cash floor ${cashFloor}`, { cashFloor: -Infinity }),
  ];
}
