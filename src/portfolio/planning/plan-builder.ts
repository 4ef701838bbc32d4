import { HoldingsCleaner, openingOf } from '../limits/holdings-cleaner.js';
import { Ledger, wealthOf } from '../problem/ledger.js';
import type { Plan } from '../problem/plan.js';
import type { MarketState } from '../../returns/models/market.js';
import type { Planner } from './planner.js';

/**
 * Completes today's holdings to a fixed plan. Its later trades are those that the policy makes if every return comes
 * out as expected; a mean over scenarios would instead pay for many small trades that no scenario wants.
 */
export class PlanBuilder {
  private readonly cleaner: HoldingsCleaner;
  private readonly state: MarketState;

  constructor(private readonly planner: Planner) {
    this.cleaner = new HoldingsCleaner(planner.setup.market.arena, planner.portfolio, false);
    this.state = planner.setup.market.createState();
  }

  complete(holdings: Float64Array): Plan {
    const { planner, state } = this;
    const { portfolio, setup } = planner;
    const ledger = new Ledger(portfolio);
    const opening = openingOf(portfolio, holdings);
    const position = { holdings: Float64Array.from(opening.initial), cash: opening.initialCash };
    const trades = [...opening.trades];
    for (let period = 1; period < portfolio.periods; period++) {
      setup.market.expect(period === 1 ? setup.market.today : state, state);
      ledger.trade(position, trades[period - 1]);
      ledger.advance(position, state.excess.data, portfolio.cashFlows[period - 1], 1 + portfolio.cashRate);
      const held = position.holdings;
      const target = planner.plannedTrades(period, state, position).map((trade, i) => held[i] + trade);
      this.cleaner.projection.lookAt(state);
      trades.push(Array.from(this.cleaner.clean(target, held, wealthOf(position)), (z, i) => z - held[i]));
    }
    return { ...opening, trades };
  }
}
