import type { Plan } from '../problem/plan.js';
import type { Portfolio } from '../problem/problem.js';

/** The paper's starting point: equal parts in each asset and in cash, or else the given holdings, and no trades. */
export function equalWeightPlan({ model, held, periods }: Portfolio): Plan {
  const initial = model.assets.map((_, i) => held?.[i] ?? 1 / (model.assets.length + 1));
  return {
    initial,
    initialCash: initial.reduce((cash, money) => cash - money, 1),
    trades: Array.from({ length: periods }, () => initial.map(() => 0)),
  };
}
