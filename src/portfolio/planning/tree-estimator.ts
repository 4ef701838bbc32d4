import type { Random } from '../../numeric/random.js';
import { PeriodLoss } from '../problem/period-loss.js';
import { openingPosition, type Plan } from '../problem/plan.js';
import type { Setup } from '../step/setup.js';
import { ModelPath, ModelWalk } from '../walk/paths.js';
import type { Policy } from '../walk/walk.js';

/** One unbiased estimate of the objective on each call. `mirrored` flips every draw. */
export interface Estimator {
  branch(random: Random, mirrored: boolean): number;
}

export interface TreeShape {
  /** Children of each node below the root: 1 walks a path. */
  readonly children: number;
  /** Takes each period's expected utility exactly, given the node before it, in place of sampling it. */
  readonly exact: boolean;
}

interface Level {
  readonly walk: ModelWalk;
  /** The weight of all later periods' utility. */
  readonly later: number;
  /** Made when it is first needed. */
  loss?: PeriodLoss;
  expectedLoss: number;
}

/** Goes through a scenario tree depth first, with one walk for each level, which branches off the one above. */
export class TreeEstimator implements Estimator {
  private readonly levels: Level[];

  constructor(
    private readonly setup: Setup,
    plan: Plan,
    private readonly policy: Policy,
    private readonly shape: TreeShape,
  ) {
    const { market, portfolio } = setup;
    this.levels = Array.from({ length: portfolio.periods + 1 }, (_, period) => ({
      walk: new ModelWalk(setup, new ModelPath(market, portfolio.cashFlows)),
      later: portfolio.utilityWeights.slice(period + 1).reduce((a, b) => a + b, 0),
      expectedLoss: 0,
    }));
    this.levels[0].walk.begin(openingPosition(plan, portfolio));
    this.decide(0);
  }

  branch(random: Random, mirrored: boolean): number {
    return this.child(0, random, 0, mirrored);
  }

  private decide(period: number): void {
    const { portfolio, market, ledger } = this.setup;
    const level = this.levels[period];
    const { position, holdings, state } = level.walk;
    level.walk.trade(this.policy.decide(period, state, position));
    if (!this.shape.exact) return;
    const sure = ledger.sureWealth(position) + portfolio.cashFlows[period];
    const loss = (level.loss ??= new PeriodLoss(market, portfolio.utilities[period]));
    loss.riskLevel = state.riskLevel;
    level.expectedLoss = loss.measure(holdings, sure + market.arena.dot(state.mean, holdings));
  }

  /** The loss of `period` and all later ones, along one child of the node at which `period` begins. */
  private child(period: number, random: Random, index: number, mirrored: boolean): number {
    const { shape } = this;
    const { portfolio } = this.setup;
    const parent = this.levels[period];
    const weight = portfolio.utilityWeights[period];
    const isLast = period + 1 === portfolio.periods;
    if (shape.exact && isLast) return weight * parent.expectedLoss;

    const { walk } = this.levels[period + 1];
    walk.path.random = random;
    walk.path.mirrored = mirrored;
    walk.path.branch = shape.exact ? index : 0;
    walk.begin(parent.walk.position, period, parent.walk.state).pass();
    const realisedLoss = -portfolio.utilities[period].value(walk.wealth - (walk.position.book?.owed ?? 0));
    if (isLast) return weight * realisedLoss;

    this.decide(period + 1);
    const children = shape.exact && period + 2 === portfolio.periods ? 1 : shape.children;
    let later = 0;
    for (let next = 0; next < children; next++) later += this.child(period + 1, random, next, mirrored) / children;
    if (!shape.exact) return weight * realisedLoss + later;
    // Later losses move with this period's, whose mean is known: a control variate.
    return weight * parent.expectedLoss + later - parent.later * (realisedLoss - parent.expectedLoss);
  }
}
