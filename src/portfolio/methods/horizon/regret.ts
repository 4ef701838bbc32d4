import type { Vector } from '../../../numeric/arena.js';
import type { Random } from '../../../numeric/random.js';
import type { MarketState } from '../../../returns/models/market.js';
import { Ledger, wealthOf, type Position } from '../../problem/ledger.js';
import type { Plan } from '../../problem/plan.js';
import type { Policy } from '../../planning/method.js';
import type { HorizonPlanner } from './planner.js';
import type { ShadowMarket } from './shadow-market.js';

/**
 * The objective along one path, as minus the cost-free value of today's wealth plus each period's regret:
 * V_t(W_t) - E V_{t+1}(W_{t+1}). The sum telescopes whatever V is, and its terms have almost no noise.
 */
export class RegretWalk {
  /** The last path's regret, less that of the shadow market. */
  excess: number = 0;
  /** The largest breach of a limit on it, while money was left. */
  breach: number = 0;
  private readonly holdings: Vector;
  private readonly position: Position;
  private readonly state: MarketState;
  private readonly ledger: Ledger;
  private readonly start: number;

  constructor(
    private readonly planner: HorizonPlanner,
    private readonly plan: Plan,
    private readonly policy: Policy,
    private readonly shadow?: ShadowMarket,
  ) {
    const { market, portfolio } = planner.setup;
    this.holdings = market.vector();
    this.position = { holdings: this.holdings.data.subarray(0, market.assetCount), cash: 0 };
    this.state = market.createState();
    this.ledger = new Ledger(portfolio);
    const offsets = portfolio.utilities.reduce((sum, { offset }, t) => sum + portfolio.utilityWeights[t] * offset, 0);
    this.start = -planner.tools.laterValue(0, 1) - offsets;
  }

  /** An unbiased estimate of the objective. */
  branch(random: Random, mirrored: boolean): number {
    const { planner, policy, shadow, position, holdings, ledger } = this;
    const { continuation, tools, portfolio } = planner;
    const { market } = planner.setup;
    const { cashRate, cashFlows, periods } = portfolio;
    position.holdings.set(this.plan.initial);
    position.cash = this.plan.initialCash;
    tools.mirrored = mirrored;
    this.excess = this.breach = 0;
    let [regret, ratio] = [0, 1];
    for (let period = 0, state = market.today; ; period++, state = this.state) {
      const wealth = wealthOf(position);
      ledger.trade(position, policy.trades(period, state, position));
      if (wealth > 0) this.breach = Math.max(this.breach, policy.breach);
      const sure = ledger.sureWealth(position) + cashFlows[period];
      const periodLoss = tools.lossOf(period, state);
      const loss = periodLoss.measure(holdings, sure + market.arena.dot(state.mean, holdings));
      const { variance, curvature, marginalUtility } = periodLoss;
      regret += ratio * (tools.laterValue(period, wealth) + loss);
      if (shadow) {
        continuation.place(period, state, wealth);
        this.excess += ratio * (loss - shadow.leastLoss(period, state, wealth));
      }
      if (period + 1 === periods) return this.start + regret;
      const step = shadow
        ? tools.drawAtIdeal(state, random, this.state)
        : tools.draw(
            state,
            random,
            this.state,
            holdings,
            variance,
            marginalUtility > 0 ? curvature / marginalUtility : 0,
          );
      if (shadow) this.excess += ratio * shadow.advance(this.state);
      ratio *= step;
      ledger.advance(position, this.state.excess.data, cashFlows[period], 1 + cashRate);
    }
  }
}
