import { InfeasibleError } from '../../errors.js';
import { marketOf } from '../../returns/models/model.js';
import { breachAt, requireFeasible } from '../limits/conflicts.js';
import type { Plan } from '../problem/plan.js';
import { Ledger, wealthOf } from '../problem/ledger.js';
import type { Portfolio } from '../problem/problem.js';
import { Arena } from '../../numeric/arena.js';

/** A breach beyond this share of wealth, after planning against it, is a conflict and not an unlucky drift. */
const CONFLICT = 0.005;

export function hasCashFlows({ cashFlows }: Portfolio): boolean {
  return cashFlows.some((flow) => flow !== 0);
}

/** Throws if the best plan cannot keep the limits at a later stage even when every return comes out as expected. */
export function requireFeasibleLater(portfolio: Portfolio, plan: Plan): void {
  if (!hasCashFlows(portfolio)) return;
  Arena.using((arena) => {
    const market = marketOf(arena, portfolio.model, portfolio.cashRate);
    const state = market.createState();
    const ledger = new Ledger(portfolio);
    const position = { holdings: Float64Array.from(plan.initial), cash: plan.initialCash };
    for (let period = 1; period <= portfolio.periods; period++) {
      market.expect(period === 1 ? market.today : state, state);
      ledger.trade(position, plan.trades[period - 1]);
      ledger.advance(position, state.excess.data, portfolio.cashFlows[period - 1], 1 + portfolio.cashRate);
      const start = { held: position.holdings, wealth: wealthOf(position) };
      if (start.wealth <= 0) {
        if (portfolio.mayRunOut) return;
        throw new InfeasibleError(
          `By the end of period ${period} the withdrawals exceed the expected wealth. Withdraw less.`,
          ['cash flows'],
        );
      }
      // Once the money has nearly run out, no limit matters.
      if (portfolio.mayRunOut && start.wealth < CONFLICT) return;
      if (period < portfolio.periods && breachAt(portfolio, start) > CONFLICT) {
        requireFeasible(portfolio, start, `after the cash flow of period ${period}`);
      }
    }
  });
}
