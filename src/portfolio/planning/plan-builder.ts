import { HoldingsCleaner, openingOf } from '../limits/holdings-cleaner.js';
import { openingPosition, type Plan } from '../problem/plan.js';
import { ModelPath, ModelWalk } from '../walk/paths.js';
import type { Policy, Walk } from '../walk/walk.js';
import { wealthOf } from '../problem/ledger.js';
import { withSpending } from '../walk/spending.js';
import { underFee } from './order-fee.js';
import type { Planner } from './planner.js';
import { addMultiple, sumOfSizes } from '../../numeric/kernels.generated.js';

/**
 * Completes today's holdings to a fixed plan. Its later trades are those that the policy makes if every return comes
 * out as expected; a mean over scenarios would instead pay for many small trades that no scenario wants.
 */
export class PlanBuilder {
  private readonly cleaner: HoldingsCleaner;
  private readonly walk: Walk;
  private readonly trades: number[][] = [];

  constructor(private readonly planner: Planner) {
    const { setup, portfolio } = planner;
    this.cleaner = new HoldingsCleaner(setup.market.arena, portfolio, false);
    this.walk = new ModelWalk(setup, new ModelPath(setup.market, portfolio.cashFlows), {
      traded: (_walk, { trades }) => void this.trades.push(Array.from(trades)),
    });
  }

  complete(holdings: Float64Array): Plan {
    const { planner, cleaner, walk } = this;
    const { portfolio } = planner;
    const opening = openingOf(portfolio, holdings);
    const policy: Policy = {
      decide: (period, state, position) => {
        if (period === 0) return { trades: Float64Array.from(opening.trades[0]), renews: true };
        const held = position.holdings;
        const { trades, breach } = planner.plannedMove(period, state, position);
        // Most periods go by without a trade.
        if (!breach && sumOfSizes(trades) === 0) return { trades, renews: true };
        cleaner.projection.lookAt(state, period, position.book);
        const target = held.slice();
        addMultiple(target, 1, trades);
        const cleaned = cleaner.clean(target, held, wealthOf(position));
        addMultiple(cleaned, -1, held);
        return { trades: cleaned, renews: true };
      },
    };
    // Under a target the solver's problem has neither flows nor spending.
    const paying = underFee(planner.setup, policy);
    walk
      .begin(openingPosition(opening, portfolio))
      .follow(portfolio.targetWeights ? paying : withSpending(portfolio, paying));
    return { ...opening, trades: this.trades.splice(0) };
  }
}
