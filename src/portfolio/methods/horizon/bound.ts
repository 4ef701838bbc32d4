import { Random } from '../../../numeric/random.js';
import { mean, standardError } from '../../../numeric/statistics.js';
import { MOST_BLOCKS, type BlockTask, type BlockWorker } from '../../../parallel/blocks.js';
import { hasCorners } from '../../limits/risk-cuts.js';
import { boundObstacle, PAST_THE_PEAK } from '../../planning/decision-scorer.js';
import type { Assessment, Planner, Solved } from '../../planning/planner.js';
import { todayOf, type Plan } from '../../problem/plan.js';
import { STREAMS } from '../../problem/streams.js';
import { historySeconds, solveSeconds } from '../../step/effort.js';
import type { Setup } from '../../step/setup.js';
import { limitsPositions } from '../../terms/combine.js';
import { NOTICEABLE_BREACH } from '../../walk/fixed-policy.js';
import { costFree } from '../../wealth/frontier.js';
import type { BandPolicy } from './band-policy.js';
import type { PathTools } from './path-tools.js';
import { Regret } from './regret.js';
import { ShadowMarket } from './shadow-market.js';
import { switchBound } from './switch-bound.js';

const BUDGET = { seconds: 0.2, leastPairs: 6, mostPairsPerBlock: 2 };
const LOSSES_PER_NODE = 8;

export interface BoundTask extends BlockTask {
  readonly kind: 'bound';
  /** Only today's part is used. */
  readonly plan: Plan;
  readonly seed: number;
  readonly pairsPerBlock: number;
}

type Planning = Planner & { readonly tools: PathTools; readonly policy: BandPolicy };

/**
 * The policy is one way to go on from today's decision, and the shadow market's investor does at least as well as the best.
 * So the difference between the two limits the loss of today's decision, and of all the policy's later ones too.
 */
export function assessHorizon(planner: Planning, solved: Solved, seed: number): () => Assessment {
  const perPair =
    2 *
    planner.portfolio.periods *
    (planner.policySeconds + solveSeconds(planner.setup) + LOSSES_PER_NODE * historySeconds(planner.portfolio.model));
  const pairs = Math.max(BUDGET.leastPairs, Math.floor(BUDGET.seconds / perPair));
  const blocks = Math.min(MOST_BLOCKS, pairs);
  const pairsPerBlock = Math.min(BUDGET.mostPairsPerBlock, Math.floor(pairs / blocks));
  const seconds = blocks * pairsPerBlock * perPair;
  const task: BoundTask = { kind: 'bound', blocks, width: 4, seconds, plan: todayOf(solved.plan), seed, pairsPerBlock };
  const finish = planner.offer(task);
  return () => assessmentFrom(finish(new BoundWorker(planner, task)), task, planner, solved);
}

function assessmentFrom(
  outputs: readonly Float64Array[],
  { blocks, pairsPerBlock }: BoundTask,
  planner: Planning,
  solved: Solved,
): Assessment {
  const [values, excesses, breaches, troubles] = [0, 1, 2, 3].map((column) => outputs.map((out) => out[column]));
  const obstacle =
    shadowObstacle(planner.setup) ??
    (troubles.includes(1) ? PAST_THE_PEAK : undefined) ??
    (troubles.includes(2) ? 'without costs the model offers profit with no risk' : undefined) ??
    (Math.max(...breaches) > NOTICEABLE_BREACH ? 'on some paths no trade can meet all the limits' : undefined);
  const value = { value: mean(values), standardError: standardError(values), samples: 2 * blocks * pairsPerBlock };
  if (obstacle) return { value, bound: obstacle };
  const policyBound = Math.max(0, mean(excesses) + studentT95(blocks - 1) * standardError(excesses));
  const conditions = `first order in the costs, and 95% confidence from ${value.samples} simulated paths`;
  return { value, policyBound, conditions, bound: Math.min(policyBound, switchBound(planner.tools, solved.holdings)) };
}

function shadowObstacle(setup: Setup): string | undefined {
  if (!setup.metric.exact && !limitsPositions(costFree(setup).portfolio) && limitsPositions(setup.portfolio))
    return 'without its limits on trades, which the bound leaves out, the model may offer profit with no risk';
  if (hasCorners(setup.portfolio)) return "later periods keep the limit on a history's CVaR only to within 3%";
  return boundObstacle(setup);
}

/** One-sided, by the Cornish–Fisher series: within 0.3% from 5 degrees of freedom. */
function studentT95(freedom: number): number {
  return 1.6449 + 1.5238 / freedom + 1.4202 / freedom ** 2 + 0.983 / freedom ** 3;
}

/** Each block reports its mean objective, its mean excess over the shadow market, its largest breach, and any trouble. */
export class BoundWorker implements BlockWorker<BoundTask> {
  private readonly regret: Regret;
  private readonly shadow?: ShadowMarket;
  private readonly random: Random = new Random(0);

  constructor(planner: Planning, { plan }: BoundTask) {
    const { tools, policy, setup } = planner;
    if (shadowObstacle(planner.setup) === undefined) {
      const { market } = setup;
      const values = market.vector(plan.initial.map((held, i) => held + plan.trades[0][i]));
      policy.prepare(0, market.today, values, 1, 1, 1, 1);
      policy.solve();
      policy.step.sensitivities(values);
      this.shadow = new ShadowMarket(tools);
      this.shadow.beginAt(values.data.map((slope) => -slope));
    }
    this.regret = new Regret(tools, plan, planner.policyAfter(plan), this.shadow);
  }

  runBlock({ seed, pairsPerBlock }: BoundTask, block: number, out: Float64Array): void {
    const { regret, random } = this;
    out.fill(0);
    for (let path = 0; path < 2 * pairsPerBlock; path++) {
      random.reseed(seed, STREAMS.bound, block, path >> 1);
      out[0] += regret.branch(random, path % 2 === 1) / (2 * pairsPerBlock);
      out[1] += regret.excess / (2 * pairsPerBlock);
      out[2] = Math.max(out[2], regret.breach);
    }
    out[3] = this.shadow?.satiated ? 1 : this.shadow?.unbounded ? 2 : 0;
  }
}
