import type { Random } from '../../../numeric/random.js';
import type { BlockRunner, BlockWorker } from '../../../parallel/blocks.js';
import { Planner, type Assessment, type Schedule } from '../../planning/planner.js';
import type { Estimator } from '../../planning/tree-estimator.js';
import { priceLevel } from '../../problem/cash-flows.js';
import { netWealthOf } from '../../problem/ledger.js';
import { openingPosition, type Plan } from '../../problem/plan.js';
import type { Rule } from '../../problem/rule.js';
import { stepSeconds } from '../../step/effort.js';
import type { Setup } from '../../step/setup.js';
import { ModelPath, ModelWalk } from '../../walk/paths.js';
import { withSpending } from '../../walk/spending.js';
import type { Policy } from '../../walk/walk.js';
import { aimOf, realFlows } from '../../wealth/aim.js';
import { RuleAppetite } from '../../wealth/rule-appetite.js';
import { BandPolicy } from './band-policy.js';
import { Continuation } from './continuation.js';
import { TodayStage } from './today-stage.js';

const NO_BOUND =
  "a life's plan is solved on a grid of wealth without trading costs, and the band follows it by a formula";

/** A life's value is not concave, so sampled slopes would not correct the band. */
class UncorrectedStage extends TodayStage {
  override step(): boolean {
    return true;
  }
}

/** A life's plan: the rule gives the ideal, and the band keeps to it. */
export class RulePlanner extends Planner {
  readonly first: TodayStage;
  readonly policy: BandPolicy;
  readonly policySeconds: number;
  readonly drawSeconds: number;

  constructor(plain: Setup, run: BlockRunner, rule: Rule) {
    const continuation = new Continuation(plain, () => new RuleAppetite(plain.portfolio, rule));
    super(continuation.setup, run);
    this.policy = new BandPolicy(continuation);
    this.first = new UncorrectedStage(this.policy, this.policy.reserves.data[0]);
    this.policySeconds = stepSeconds(this.setup);
    this.drawSeconds = this.portfolio.periods * this.policySeconds;
  }

  schedule(): Schedule {
    return { iterations: 1, batch: () => 0, isMet: () => true };
  }

  override recourse(): void {}

  protected sampleAt(): void {}

  assess(): () => Assessment {
    return () => ({ bound: NO_BOUND });
  }

  workerFor(): BlockWorker<never> {
    return this;
  }

  override estimator(plan: Plan, policy: Policy): Estimator {
    return lifeEstimator(this.setup, plan, policy);
  }
}

/** Minus the aim, on one path. Today's spending is no part of it. */
export function lifeEstimator(setup: Setup, plan: Plan, policy: Policy): Estimator {
  const { portfolio } = setup;
  const { ends, left, price, ruined, spending: spends } = aimOf(portfolio, portfolio.life!, realFlows(portfolio));
  const real = (share: number, period: number): number => (share * portfolio.wealth) / priceLevel(portfolio, period);
  let value = 0;
  const walk = new ModelWalk(setup, new ModelPath(setup.market, portfolio.cashFlows), {
    traded: ({ period }, { spending = 0 }) => {
      if (spends && period > 0) value += spends.weights[period] * spends.utility(real(spending, period));
    },
    passed: ({ period, position }) => {
      const [t, money] = [period - 1, real(netWealthOf(position), period)];
      // Selling all that is left, to spend it, leaves a debt of its costs, which is no ruin.
      const isRuined = money < 0 && (!spends || portfolio.cashFlows[t] < 0);
      value += isRuined ? ruined(t, -money) - price * portfolio.alive[t] : ends[t] * left(Math.max(0, money));
      return isRuined;
    },
  });
  const [opening, followed] = [openingPosition(plan, portfolio), withSpending(portfolio, policy)];
  return {
    branch: (random: Random, mirrored: boolean) => {
      [walk.path.random, walk.path.mirrored, value] = [random, mirrored, 0];
      walk.repeat(opening, followed);
      return -value;
    },
  };
}
