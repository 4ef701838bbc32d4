import type { Vector } from '../../numeric/arena.js';
import type { Random } from '../../numeric/random.js';
import type { Policy } from './method.js';
import { Ledger, wealthOf, type Position } from '../problem/ledger.js';
import type { Market, MarketState } from '../../returns/models/market.js';
import { PeriodLoss } from '../problem/period-loss.js';
import type { Plan } from '../problem/plan.js';
import type { Portfolio } from '../problem/problem.js';

export interface WalkShape {
  /** Children of each node below the root: 1 walks a path. */
  readonly children: number;
  /** Takes each period's expected utility exactly, given the node before it, in place of sampling it. */
  readonly exact: boolean;
}

interface Level {
  readonly state: MarketState;
  /** After this node's trades. */
  readonly position: Position;
  readonly holdings: Vector;
  /** The weight of all later periods' utility. */
  readonly later: number;
  expectedLoss: number;
}

/** Walks a scenario tree depth first under a policy, holding one node per level. */
export class TreeWalk {
  private readonly levels: Level[];
  private readonly ledger: Ledger;
  private readonly loss: PeriodLoss;

  constructor(
    private readonly portfolio: Portfolio,
    private readonly market: Market,
    plan: Plan,
    private readonly policy: Policy,
    private readonly shape: WalkShape,
  ) {
    this.ledger = new Ledger(portfolio);
    this.loss = new PeriodLoss(market, portfolio.utilities[0]);
    this.levels = Array.from({ length: portfolio.periods + 1 }, (_, period): Level => {
      const holdings = market.vector(period === 0 ? plan.initial : []);
      return {
        state: period === 0 ? market.today : market.createState(),
        position: { holdings: holdings.data.subarray(0, market.assetCount), cash: plan.initialCash },
        holdings,
        later: portfolio.utilityWeights.slice(period + 1).reduce((a, b) => a + b, 0),
        expectedLoss: 0,
      };
    });
    this.decide(0);
  }

  /** An unbiased estimate of the objective from one child of the root. `mirrored` flips every draw below it. */
  branch(random: Random, mirrored: boolean): number {
    return this.child(0, random, 0, mirrored);
  }

  private decide(period: number): void {
    const level = this.levels[period];
    const { position, holdings, state } = level;
    this.ledger.trade(position, this.policy.trades(period, state, position));
    if (!this.shape.exact) return;
    const sure = this.ledger.sureWealth(position) + this.portfolio.cashFlows[period];
    this.loss.utility = this.portfolio.utilities[period];
    this.loss.riskLevel = state.riskLevel;
    level.expectedLoss = this.loss.measure(holdings, sure + this.market.arena.dot(state.mean, holdings));
  }

  /** The loss of `period` and all later ones, along one child of the node at which `period` begins. */
  private child(period: number, random: Random, index: number, mirrored: boolean): number {
    const { portfolio, market, shape } = this;
    const parent = this.levels[period];
    const weight = portfolio.utilityWeights[period];
    const isLast = period + 1 === portfolio.periods;
    if (shape.exact && isLast) return weight * parent.expectedLoss;

    const { state, position, holdings } = this.levels[period + 1];
    if (shape.exact && market.normal && index % 2 === 1) {
      market.mirror(parent.state, state);
    } else {
      market.draw(parent.state, random, state);
      if (mirrored) market.mirror(parent.state, state);
    }
    market.arena.copy(holdings, parent.holdings);
    position.cash = parent.position.cash;
    this.ledger.advance(position, state.excess.data, portfolio.cashFlows[period], 1 + portfolio.cashRate);
    const wealth = wealthOf(position);
    const realisedLoss = -portfolio.utilities[period].value(wealth);
    if (!isLast) this.decide(period + 1);
    if (isLast) return weight * realisedLoss;

    const children = shape.exact && period + 2 === portfolio.periods ? 1 : shape.children;
    let later = 0;
    for (let next = 0; next < children; next++) later += this.child(period + 1, random, next, mirrored) / children;
    if (!shape.exact) return weight * realisedLoss + later;
    // Later losses move with this period's, whose mean is known: a control variate.
    return weight * parent.expectedLoss + later - parent.later * (realisedLoss - parent.expectedLoss);
  }
}
