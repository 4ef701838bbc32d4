import { Ledger, wealthOf } from '../../problem/ledger.js';
import type { MarketState } from '../../../returns/models/market.js';
import type { Plan } from '../../problem/plan.js';
import { openingOf, HoldingsCleaner } from '../../limits/holdings-cleaner.js';
import { STREAMS } from '../../problem/streams.js';
import { nodeSeconds } from './effort.js';
import type { Planner } from './planner.js';

// A step or two would add more noise to a node's start than they remove bias.
const LEAST_ITERATIONS = 4;
// Later trades are only a forecast, so all of them together get little time.
const MOST_ITERATIONS = 40;
const NOMINAL_SECONDS = 0.5;
const DRAWS_PER_STEP = 2; // The antithetic pair that `Planner.resolve` draws.

/**
 * Completes today's holdings to a fixed plan. Its later trades are those that the policy makes if every return comes
 * out as expected; a mean over scenarios would instead pay for many small trades that no scenario wants.
 */
export class PlanBuilder {
  private readonly cleaner: HoldingsCleaner;
  private readonly states: MarketState[];

  constructor(private readonly planner: Planner) {
    this.cleaner = new HoldingsCleaner(planner.setup.market.arena, planner.portfolio, false);
    this.states = [planner.setup.market.today];
    for (let period = 1; period < planner.portfolio.periods; period++) {
      this.states.push(planner.setup.market.createState());
      planner.setup.market.expect(this.states[period - 1], this.states[period]);
    }
  }

  complete(holdings: Float64Array, seed: number): Plan {
    const { planner, states } = this;
    const { portfolio, setup } = planner;
    const ledger = new Ledger(portfolio);
    const opening = openingOf(portfolio, holdings);
    const position = { holdings: Float64Array.from(opening.initial), cash: opening.initialCash };
    const trades = [...opening.trades];
    for (let period = 1; period < portfolio.periods; period++) {
      ledger.trade(position, trades[period - 1]);
      ledger.advance(position, states[period].excess.data, portfolio.cashFlows[period - 1], 1 + portfolio.cashRate);
      const wealth = wealthOf(position);
      const affordable = NOMINAL_SECONDS / portfolio.periods / (DRAWS_PER_STEP * nodeSeconds(setup, period + 1));
      planner.recursion.random.reseed(seed, STREAMS.resolve, period);
      const iterations = affordable < 1 ? 0 : Math.max(LEAST_ITERATIONS, Math.min(MOST_ITERATIONS, affordable));
      const point = planner.resolve(period, states[period], position.holdings, wealth, iterations);
      trades.push(Array.from(this.cleaner.clean(point, position.holdings, wealth), (z, i) => z - position.holdings[i]));
    }
    return { ...opening, trades };
  }
}
