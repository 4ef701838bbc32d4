import { Random } from '../../../numeric/random.js';
import { mean, standardError } from '../../../numeric/statistics.js';
import { MOST_BLOCKS, type BlockTask, type BlockWorker } from '../../../parallel/blocks.js';
import { hasCorners } from '../../limits/risk-cuts.js';
import { costFree } from '../../wealth/frontier.js';
import type { HorizonPlanner } from './planner.js';
import { RegretWalk } from './regret.js';
import { ShadowMarket } from './shadow-market.js';
import { PAST_THE_PEAK, type Estimate } from '../../planning/decision-scorer.js';
import { historySeconds, solveSeconds } from '../../step/effort.js';
import { boundObstacle } from '../tree/stopping.js';
import type { Plan } from '../../problem/plan.js';
import { STREAMS } from '../../problem/streams.js';
import { limitsPositions } from '../../terms/combine.js';
import { NOTICEABLE_BREACH, resolvingPolicy } from '../../walk/fixed-policy.js';

const BUDGET = { seconds: 0.2, leastPairs: 6, mostPairsPerBlock: 2 };
const LOSSES_PER_NODE = 8;

export interface BoundTask extends BlockTask {
  readonly kind: 'bound';
  /** Only today's part is used. */
  readonly plan: Plan;
  readonly seed: number;
  readonly pairsPerBlock: number;
}

export interface HorizonScore {
  /** The objective under today's decision and the band policy after it. */
  readonly value: Estimate;
  readonly paths: number;
  /** A 95% upper limit on how far that is from the optimum, or why there is none. */
  readonly bound: number | string;
}

/**
 * The policy is one way to go on from today's decision, and the shadow market's investor does at least as well as the best.
 * So the difference between the two limits the loss of today's decision, and of all the policy's later ones too.
 */
export function scoreHorizon(
  planner: HorizonPlanner,
  { initial, initialCash, trades }: Plan,
  seed: number,
): HorizonScore {
  const perPair =
    2 *
    planner.portfolio.periods *
    (planner.policySeconds + solveSeconds(planner.setup) + LOSSES_PER_NODE * historySeconds(planner.portfolio.model));
  const pairs = Math.max(BUDGET.leastPairs, Math.floor(BUDGET.seconds / perPair));
  const blocks = Math.min(MOST_BLOCKS, pairs);
  const pairsPerBlock = Math.min(BUDGET.mostPairsPerBlock, Math.floor(pairs / blocks));
  const plan = { initial, initialCash, trades: trades.slice(0, 1) };
  const seconds = blocks * pairsPerBlock * perPair;
  const task: BoundTask = { kind: 'bound', blocks, width: 4, seconds, plan, seed, pairsPerBlock };
  const outputs = planner.run(task, new BoundWorker(planner, task));
  const [values, excesses, breaches, troubles] = [0, 1, 2, 3].map((column) => outputs.map((out) => out[column]));
  const obstacle =
    shadowObstacle(planner) ??
    (troubles.includes(1) ? PAST_THE_PEAK : undefined) ??
    (troubles.includes(2) ? 'without costs the model offers profit with no risk' : undefined) ??
    (Math.max(...breaches) > NOTICEABLE_BREACH ? 'on some paths no trade can meet all the limits' : undefined);
  return {
    value: { value: mean(values), standardError: standardError(values) },
    paths: 2 * blocks * pairsPerBlock,
    bound: obstacle ?? Math.max(0, mean(excesses) + studentT95(blocks - 1) * standardError(excesses)),
  };
}

function shadowObstacle(planner: HorizonPlanner): string | undefined {
  const { setup } = planner;
  if (!setup.metric.exact && !limitsPositions(costFree(setup).portfolio) && limitsPositions(setup.portfolio))
    return 'without its limits on trades, which the bound leaves out, the model may offer profit with no risk';
  if (hasCorners(setup.portfolio)) return "later periods keep the limit on a history's CVaR only to within 3%";
  return boundObstacle(planner);
}

/** One-sided, by the Cornish–Fisher series: within 0.3% from 5 degrees of freedom. */
function studentT95(freedom: number): number {
  return 1.6449 + 1.5238 / freedom + 1.4202 / freedom ** 2 + 0.983 / freedom ** 3;
}

/** Each block reports its mean objective, its mean excess over the shadow market, its largest breach, and any trouble. */
export class BoundWorker implements BlockWorker<BoundTask> {
  private readonly walk: RegretWalk;
  private readonly shadow?: ShadowMarket;
  private readonly random: Random = new Random(0);

  constructor(planner: HorizonPlanner, { plan }: BoundTask) {
    const { continuation, tools, policy, setup } = planner;
    if (shadowObstacle(planner) === undefined) {
      const { market } = setup;
      const values = market.vector(plan.initial.map((held, i) => held + plan.trades[0][i]));
      policy.prepare(0, market.today, values, 1);
      policy.solve();
      policy.step.sensitivities(values);
      this.shadow = new ShadowMarket(continuation, tools);
      this.shadow.beginAt(values.data.map((slope) => -slope));
    }
    this.walk = new RegretWalk(planner, plan, resolvingPolicy(planner, plan), this.shadow);
  }

  runBlock({ seed, pairsPerBlock }: BoundTask, block: number, out: Float64Array): void {
    const { walk, random } = this;
    out.fill(0);
    for (let path = 0; path < 2 * pairsPerBlock; path++) {
      random.reseed(seed, STREAMS.bound, block, path >> 1);
      out[0] += walk.branch(random, path % 2 === 1) / (2 * pairsPerBlock);
      out[1] += walk.excess / (2 * pairsPerBlock);
      out[2] = Math.max(out[2], walk.breach);
    }
    out[3] = this.shadow?.satiated ? 1 : this.shadow?.unbounded ? 2 : 0;
  }
}
