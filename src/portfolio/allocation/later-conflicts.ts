import { InfeasibleError } from '../../errors.js';
import { breachAt, requireFeasible } from '../limits/conflicts.js';
import { openingPosition, type Plan } from '../problem/plan.js';
import type { Portfolio } from '../problem/problem.js';
import type { Setup } from '../step/setup.js';
import { ModelPath, ModelWalk } from '../walk/paths.js';
import type { Walk } from '../walk/walk.js';

/** A breach beyond this share of wealth, after planning against it, is a conflict and not an unlucky drift. */
const CONFLICT = 0.005;

export function hasCashFlows({ cashFlows }: Portfolio): boolean {
  return cashFlows.some((flow) => flow !== 0);
}

/** Throws if the best plan cannot keep the limits at a later stage even when every return comes out as expected. */
export function requireFeasibleLater(setup: Setup, plan: Plan): void {
  const { portfolio, market } = setup;
  if (!hasCashFlows(portfolio)) return;
  const passed = ({ period, wealth, position }: Walk): boolean | void => {
    // Once the money has nearly run out, no limit matters.
    if (portfolio.mayRunOut && wealth < CONFLICT) return true;
    if (wealth <= 0) {
      const message = `By the end of period ${period} the withdrawals exceed the expected wealth. Withdraw less.`;
      throw new InfeasibleError(message, ['cash flows']);
    }
    const start = { held: position.holdings, wealth };
    if (period < portfolio.periods && breachAt(portfolio, start) > CONFLICT)
      requireFeasible(portfolio, start, `after the cash flow of period ${period}`);
  };
  new ModelWalk(setup, new ModelPath(market, portfolio.cashFlows), { passed })
    .begin(openingPosition(plan))
    .follow({ decide: (period) => ({ trades: plan.trades[period] }) });
}
