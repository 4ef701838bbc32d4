import { InputError } from '../../errors.js';
import { Arena } from '../../numeric/arena.js';
import { Random } from '../../numeric/random.js';
import {
  MOST_BLOCKS,
  runBlocksHere,
  type BlockRunner,
  type BlockTask,
  type BlockWorker,
} from '../../parallel/blocks.js';
import { marketOf, processOf } from '../../returns/models/model.js';
import type { Plan } from '../problem/plan.js';
import type { Portfolio } from '../problem/problem.js';
import { nodeSeconds } from '../methods/tuned/effort.js';
import { Planner } from '../methods/tuned/planner.js';
import { STREAMS } from '../problem/streams.js';
import { FixedPolicy, RESOLVE_DRAWS, ResolvingPolicy } from './policy.js';
import { TreeWalk } from './tree-walk.js';

export interface EvaluationOptions {
  /** The paper's Monte Carlo tree, or independent paths. Default: the tree up to three stages, then paths. */
  readonly estimator?: 'tree' | 'paths';
  /** Children of each node of the tree, or the number of paths. */
  readonly samples?: number;
  readonly seed?: number;
  /** Antithetic pairs, a control variate and exact one-period expectations: the same mean with far less noise. */
  readonly reduceVariance?: boolean;
  /** Follow the plan's later trades (default), or solve again at each later stage. */
  readonly policy?: 'fixed' | 'resolve';
}

/** The flags of the command that choose the estimator. */
export interface EstimatorFlags extends Pick<EvaluationOptions, 'estimator' | 'samples'> {
  /** The paper's plain Monte Carlo: the opposite of `reduceVariance`. */
  readonly plain?: boolean;
}

/** FV, in money: the mean over scenarios of Σ -u(W_t). */
export interface Evaluation extends Required<EvaluationOptions> {
  readonly value: number;
  /** From the root's children (or pairs of them), which are independent; nodes below one child are not. */
  readonly standardError: number;
}

export interface EvaluationTask extends BlockTask, Required<EvaluationOptions> {
  readonly kind: 'evaluation';
  readonly plan: Plan;
  /** Independent estimates: children of the root, or antithetic pairs of them. */
  readonly units: number;
}

const DEFAULT_SAMPLES = 1000;
const DEFAULT_TREE_NODES = 100_000;
const LEAST_SAMPLES = 4;
const MOST_NOMINAL_SECONDS = 900;

/** Fills in the defaults, and refuses a tree that is too large to finish. */
export function evaluationSettings(
  portfolio: Portfolio,
  options: EvaluationOptions,
): Required<EvaluationOptions> & { seconds: number } {
  const { periods, model } = portfolio;
  const { seed = 1, reduceVariance = false, policy = 'fixed', estimator = periods <= 2 ? 'tree' : 'paths' } = options;
  const depth = reduceVariance ? periods - 1 : periods;
  const byDepth = estimator === 'tree' ? 2 * Math.floor(DEFAULT_TREE_NODES ** (1 / depth) / 2) : Infinity;
  const samples = options.samples ?? Math.max(LEAST_SAMPLES, Math.min(DEFAULT_SAMPLES, byDepth));
  if (!Number.isInteger(samples) || samples < LEAST_SAMPLES) {
    throw new InputError(`samples must be a whole number of ${LEAST_SAMPLES} or more, not ${samples}.`);
  }
  const riskRows = processOf(model).riskRows(model);
  const nodes = estimator === 'tree' ? samples ** depth : samples * depth;
  const seconds = nodes * 1e-9 * (300 + model.assets.length * (20 + 0.6 * riskRows));
  refuseIfEndless(
    seconds,
    `${estimator === 'tree' ? `A tree of ${samples} children a node` : `${samples} paths`} over ${periods + 1} stages`,
  );
  return { estimator, samples, seed, reduceVariance, policy, seconds };
}

function refuseIfEndless(seconds: number, work: string): void {
  if (seconds <= MOST_NOMINAL_SECONDS) return;
  const hours = Number.isFinite(seconds) ? `about ${(seconds / 3600).toPrecision(2)} hours` : 'forever';
  throw new InputError(`${work} would take ${hours}. Use fewer --samples, or --estimator paths.`);
}

/** FV of a plan given in units of the starting wealth. The same seed gives the same scenarios for every plan. */
export function evaluatePlan(
  portfolio: Portfolio,
  plan: Plan,
  options: EvaluationOptions = {},
  run: BlockRunner = runBlocksHere,
): Evaluation {
  const { seconds, ...settings } = evaluationSettings(portfolio, options);
  const paired = settings.reduceVariance && processOf(portfolio.model).symmetric;
  const units = paired ? Math.ceil(settings.samples / 2) : settings.samples;
  return Arena.using((arena) => {
    const blocking = { kind: 'evaluation', blocks: Math.min(MOST_BLOCKS, units), width: 3, seconds } as const;
    const draft: EvaluationTask = { ...blocking, plan, units, ...settings };
    const evaluator = new Evaluator(arena, portfolio, draft);
    const task = { ...draft, seconds: seconds + evaluator.solverSeconds };
    refuseIfEndless(
      task.seconds,
      `Solving again at every node of ${settings.samples} samples over ${portfolio.periods + 1} stages`,
    );
    const blocks = run(task, evaluator);
    const mean = blocks.reduce((sum, [count, blockMean]) => sum + count * blockMean, 0) / units;
    const squares = blocks.reduce(
      (sum, [count, blockMean, within]) => sum + within + count * (blockMean - mean) ** 2,
      0,
    );
    const standardError = Math.sqrt(squares / (units - 1) / units);
    return { value: portfolio.wealth * mean, standardError: portfolio.wealth * standardError, ...settings };
  });
}

/** Runs the blocks of one evaluation. Each reports its count, mean and sum of squared deviations. */
export class Evaluator implements BlockWorker<EvaluationTask> {
  /** Nominal time that the policy spends in solving. */
  readonly solverSeconds: number = 0;
  private readonly walk: TreeWalk;
  private readonly planner?: Planner;
  private readonly random: Random = new Random(0);

  constructor(
    arena: Arena,
    portfolio: Portfolio,
    { plan, policy, estimator, samples, reduceVariance }: EvaluationTask,
  ) {
    const fixed = new FixedPolicy(arena, portfolio, plan);
    const planner = policy === 'resolve' ? new Planner(arena, portfolio) : undefined;
    const market = planner?.setup.market ?? marketOf(arena, portfolio.model, portfolio.cashRate);
    const children = estimator === 'tree' ? samples : 1;
    this.planner = planner;
    this.walk = new TreeWalk(portfolio, market, plan, planner ? new ResolvingPolicy(planner, fixed) : fixed, {
      children,
      exact: reduceVariance,
    });
    for (let period = 1; planner && period < portfolio.periods; period++) {
      const perNode =
        period + 1 < portfolio.periods
          ? RESOLVE_DRAWS * nodeSeconds(planner.setup, period + 1)
          : nodeSeconds(planner.setup, period);
      this.solverSeconds += samples * children ** (period - 1) * perNode;
    }
  }

  runBlock({ units, blocks, seed, samples }: EvaluationTask, block: number, out: Float64Array): void {
    const twins = units < samples ? 2 : 1;
    let [count, mean, squares] = [0, 0, 0];
    for (let unit = block; unit < units; unit += blocks) {
      this.planner?.recursion.random.reseed(seed, STREAMS.resolve, -1, unit);
      let value = 0;
      for (let twin = 0; twin < twins; twin++) {
        this.random.reseed(seed, STREAMS.evaluation, unit);
        value += this.walk.branch(this.random, twin === 1) / twins;
      }
      const deviation = value - mean;
      mean += deviation / ++count;
      squares += deviation * (value - mean);
    }
    out.set([count, mean, squares]);
  }
}
