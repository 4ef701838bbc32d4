import { bisect } from '../../../numeric/bisect.js';
import { Random } from '../../../numeric/random.js';
import type { BlockRunner, BlockTask, BlockWorker } from '../../../parallel/blocks.js';
import {
  averageBlocks,
  Planner,
  type Assessment,
  type RecourseTask,
  type Schedule,
  type Solved,
} from '../../planning/planner.js';
import type { Estimator, TreeShape } from '../../planning/tree-estimator.js';
import type { Plan } from '../../problem/plan.js';
import { withTerms } from '../../problem/problem.js';
import type { Rule } from '../../problem/rule.js';
import { STREAMS } from '../../problem/streams.js';
import { noTradeBands, type Band } from '../../step/bands.js';
import { afford, historySeconds, stepSeconds } from '../../step/effort.js';
import type { Setup } from '../../step/setup.js';
import { limitsTrading } from '../../terms/term.js';
import type { Policy } from '../../walk/walk.js';
import { ruleOfUtility } from '../../wealth/utility-rule.js';
import type { WealthTable } from '../../wealth/wealth-value.js';
import { BandPolicy } from './band-policy.js';
import { assessHorizon, BoundWorker, type BoundTask } from './bound.js';
import { continuationOf, type Continuation } from './continuation.js';
import { PathTools } from './path-tools.js';
import { PolicyPath } from './policy-path.js';
import { Regret } from './regret.js';
import { TodayStage } from './today-stage.js';

/** A path runs for this many times the typical patience, by when today's holdings have mostly been traded again. */
const DEPTH = { patiences: 2, least: 12, withImpact: 36, most: 128 };
/** Nominal seconds for one step and for all, and the draws and steps that they may buy. */
const BATCH = { seconds: 0.015, least: 4, most: 64 };
export const STEPS = { seconds: 0.5, least: 6, most: 96 };
/** Under a limit on trades the formulas are further off, and there is more to learn. */
const LIMITED_STEPS = { ...STEPS, seconds: 1.2 };
const FEW_DRAWS = 16;
/** Steps that are taken whatever the test says, as a few noisy ones can pass it. */
const SURE_STEPS = { seconds: 0.15, least: STEPS.least, most: 16 };
/** Stop once the error left in the slope would lose only this share of the gain, kept within these shares of wealth. */
const SHARE_OF_GAIN = 0.002;
const SHARE_OF_WEALTH = { least: 3e-7, most: 3e-6 };
/** The estimate is noisy itself, so it must be this far within that, so many checks in a row. */
const SURE = { margin: 2, checks: 2 };
/** A weight this near its band counts as at it. */
const NEAR = 1e-3;
/** Over this share of wealth the value of wealth is as good as straight. */
const SMALL_SHARE = 1e-4;

/** Any number of periods: today's stage, then a chain of stages that follow the band policy, then its continuation value. */
export class HorizonPlanner extends Planner {
  readonly continuation: Continuation<WealthTable>;
  readonly first: TodayStage;
  readonly policy: BandPolicy;
  readonly tools: PathTools;
  override readonly lessons: Float64Array;
  readonly policySeconds: number;
  readonly drawSeconds: number;
  private readonly depth: number;
  private readonly random: Random = new Random(0);
  private laidOut?: PolicyPath;

  constructor(plain: Setup, run: BlockRunner) {
    const continuation = continuationOf(plain);
    super(continuation.setup, run);
    this.continuation = continuation;
    this.policy = new BandPolicy(continuation);
    this.lessons = this.policy.edges.biases;
    this.first = new TodayStage(this.policy, this.policy.reserves.data[0]);
    this.tools = new PathTools(continuation);
    const { portfolio } = this.setup;
    continuation.placeToday();
    const { wander, overall, signal } = continuation.patience;
    // Assets count by the costs that their drift causes.
    const [total, counted] = wander.reduce(
      ([all, some], a, i) => (a > 0 ? [all + a, some + a * Math.min(overall[i], portfolio.periods)] : [all, some]),
      [0, 0],
    );
    const patience = Math.max(signal, total > 0 ? counted / total : portfolio.periods);
    const least = portfolio.costs.impact ? DEPTH.withImpact : DEPTH.least;
    const wanted = Math.max(least, Math.min(DEPTH.most, Math.ceil(DEPTH.patiences * patience)));
    this.depth = Math.min(portfolio.periods - 1, wanted);
    this.policySeconds = stepSeconds(this.setup);
    this.drawSeconds = this.depth * (2 * this.policySeconds + historySeconds(portfolio.model));
  }

  schedule(): Schedule {
    const { first, drawSeconds } = this;
    const batch = afford(BATCH, drawSeconds);
    const least = afford(SURE_STEPS, batch * drawSeconds, 1);
    let passed = 0;
    return {
      iterations: afford(this.portfolio.terms.some(limitsTrading) ? LIMITED_STEPS : STEPS, batch * drawSeconds, 1),
      batch: () => batch,
      isMet: (k) => {
        if (k < least || k % 2 === 1) return false;
        const { worth } = first.ahead;
        const allowed = Math.max(
          SHARE_OF_WEALTH.least * worth,
          Math.min(SHARE_OF_WEALTH.most * worth, SHARE_OF_GAIN * first.gain),
        );
        passed = first.estimateLoss() <= allowed / SURE.margin ? passed + 1 : 0;
        return passed >= SURE.checks;
      },
      lossAt: (k) => (k >= 2 ? first.estimateLoss() : undefined),
    };
  }

  override recourse(seed: number, step: number, draws: number, x: Float64Array, out: Float64Array): void {
    const task = this.recourseTask([seed, STREAMS.solve, step], draws, x);
    // Only the mean matters here, so a few pairs may be split, which shares them more evenly among threads.
    const split = draws < FEW_DRAWS && { blocks: draws, drawsPerBlock: 1 };
    const blocks = this.run({ ...task, ...split, width: x.length + this.path.evidence.length }, this);
    averageBlocks(blocks, out);
    this.policy.edges.learn(
      blocks.map((block) => block.subarray(x.length)),
      step,
      draws,
    );
  }

  /** The value of wealth can bend so sharply that its slope would put a loss at many times all that there is. */
  override shareOfWealth(value: number): number {
    const left = (share: number): number => this.tools.table.laterValue(0, 1 - share);
    const size = Math.abs(value);
    const most = Math.min(1, super.shareOfWealth(size));
    return Math.sign(value) * (most < SMALL_SHARE ? most : bisect((share) => left(0) - left(share) < size, 0, most));
  }

  protected override ruleOfUtility(): Rule {
    return ruleOfUtility(this.setup, this.continuation.frontier, this.continuation.table);
  }

  assess(solved: Solved, seed: number): () => Assessment {
    return assessHorizon(this, solved, seed);
  }

  workerFor(task: BlockTask): BlockWorker<never> {
    return task.kind === 'bound' ? new BoundWorker(this, task as BoundTask) : this;
  }

  override estimator(plan: Plan, policy: Policy, shape: TreeShape): Estimator {
    return shape.exact && shape.children === 1
      ? new Regret(this.tools, plan, policy)
      : super.estimator(plan, policy, shape);
  }

  /** The corrections hold near today's holdings. If impact or limits on trades keep those outside, bands come from a start within reach. */
  override bands(): Band[] | null {
    const { portfolio, first } = this;
    const bands = super.bands();
    const isNear = ({ low, high }: Band, i: number): boolean =>
      Math.abs(first.decision[i] - (low + high) / 2) <= high - low + NEAR;
    if (!bands || (bands.every(isNear) && !portfolio.costs.impact)) return bands;
    const unlimited = withTerms(
      portfolio,
      portfolio.terms.filter((term) => !limitsTrading(term) && !(term.shape === 'cost' && term.impact)),
    );
    const stage = new TodayStage(this.policy, 0, { ...this.setup, portfolio: unlimited });
    stage.start();
    return noTradeBands(this.setup, stage.solver);
  }

  private get path(): PolicyPath {
    return (this.laidOut ??= new PolicyPath(this.policy, this.tools, this.depth));
  }

  protected sampleAt(x: Float64Array, task: RecourseTask, block: number, out: Float64Array): void {
    const { path } = this;
    const [seed, purpose, round] = task.stream;
    const [teaches, weight] = [out.length > x.length, 1 / task.drawsPerBlock];
    out.fill(0, 0, x.length);
    path.startAt(x);
    for (let draw = 0; draw < task.drawsPerBlock; draw++) {
      const isSplit = task.drawsPerBlock === 1;
      this.random.reseed(seed, purpose, round, isSplit ? block >> 1 : block + task.blocks * (draw >> 1));
      this.tools.beginPath(this.random, (isSplit ? block : draw) % 2 === 1);
      path.addSlope(teaches, weight, out);
    }
    if (!teaches) return;
    path.arena.combine(path.evidence, weight, path.evidence, 0, path.evidence);
    out.set(path.evidence.data, x.length);
  }
}
