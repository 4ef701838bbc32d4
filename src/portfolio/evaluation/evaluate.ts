import { InputError } from '../../errors.js';
import { Arena } from '../../numeric/arena.js';
import { Random } from '../../numeric/random.js';
import { geometricSum } from '../../numeric/assembly/geometric.js';
import { mean, standardError } from '../../numeric/statistics.js';
import { MOST_BLOCKS, type BlockRunner, type BlockTask, type BlockWorker } from '../../parallel/blocks.js';
import { processOf } from '../../returns/models/model.js';
import { createPlanner } from '../methods/create-planner.js';
import { underFee } from '../planning/order-fee.js';
import type { Planner } from '../planning/planner.js';
import type { Estimator } from '../planning/tree-estimator.js';
import type { Plan } from '../problem/plan.js';
import type { Portfolio } from '../problem/problem.js';
import { STREAMS } from '../problem/streams.js';
import { historySeconds } from '../step/effort.js';
import { FixedPolicy } from '../walk/fixed-policy.js';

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
/** Long paths are fewer by default: as many as these nominal seconds buy, or this many. */
const DEFAULT_PATHS = { seconds: 0.1, least: 32 };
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
  const valuing = periods > 2 && reduceVariance ? 2e-6 + historySeconds(model) : 0;
  const taxing = portfolio.book ? 1e-6 * (4 + 0.4 * model.assets.length) : 0;
  const perNode = taxing + valuing + 1e-9 * (300 + model.assets.length * (20 + 0.6 * processOf(model).riskRows(model)));
  const paths = Math.max(DEFAULT_PATHS.least, DEFAULT_PATHS.seconds / (depth * perNode));
  const affordable =
    estimator === 'tree' ? DEFAULT_TREE_NODES ** (1 / depth) : periods > 2 && reduceVariance ? paths : Infinity;
  const byDepth = 2 * Math.floor(affordable / 2);
  const samples = options.samples ?? Math.max(LEAST_SAMPLES, Math.min(DEFAULT_SAMPLES, byDepth));
  if (!Number.isInteger(samples) || samples < LEAST_SAMPLES) {
    throw new InputError(`samples must be a whole number of ${LEAST_SAMPLES} or more, not ${samples}.`);
  }
  const nodes = estimator === 'tree' ? samples ** depth : samples * depth;
  const seconds = nodes * perNode;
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
  run?: BlockRunner,
): Evaluation {
  return Arena.using((arena) => evaluateWith(createPlanner(arena, portfolio, run), plan, options));
}

/** The same with a planner at hand, on its threads. */
export function evaluateWith(planner: Planner, plan: Plan, options: EvaluationOptions): Evaluation {
  const { portfolio } = planner;
  const { seconds: walking, ...settings } = evaluationSettings(portfolio, options);
  const { samples, estimator, policy, reduceVariance } = settings;
  const units = reduceVariance && processOf(portfolio.model).symmetric ? Math.ceil(samples / 2) : samples;
  const nodes = samples * geometricSum(estimator === 'tree' ? samples : 1, portfolio.periods - 1);
  const seconds = walking + (policy === 'resolve' ? nodes * planner.policySeconds : 0);
  refuseIfEndless(seconds, `Solving again at every node of ${samples} samples over ${portfolio.periods + 1} stages`);
  const blocks = Math.min(MOST_BLOCKS, units);
  const task: EvaluationTask = {
    kind: 'evaluation',
    blocks,
    width: Math.ceil(units / blocks),
    seconds,
    plan,
    units,
    ...settings,
  };
  const outputs = planner.run(task, new Evaluator(planner, task));
  const values = new Float64Array(units).map(
    (_, unit) => portfolio.wealth * outputs[unit % blocks][Math.floor(unit / blocks)],
  );
  return { value: mean(values), standardError: standardError(values), ...settings };
}

/** Runs the blocks of one evaluation. Each reports the estimates of its units. */
export class Evaluator implements BlockWorker<EvaluationTask> {
  private readonly estimator: Estimator;
  private readonly random: Random = new Random(0);

  constructor(planner: Planner, { plan, policy: kind, estimator, samples, reduceVariance }: EvaluationTask) {
    const { portfolio, market } = planner.setup;
    const policy =
      kind === 'resolve'
        ? planner.policyAfter(plan)
        : underFee(planner.setup, new FixedPolicy(market.arena, portfolio, plan), 1);
    const shape = { children: estimator === 'tree' ? samples : 1, exact: reduceVariance };
    this.estimator = planner.estimator(plan, policy, shape);
  }

  runBlock({ units, blocks, seed, samples }: EvaluationTask, block: number, out: Float64Array): void {
    const twins = units < samples ? 2 : 1;
    out.fill(0);
    for (let unit = block, slot = 0; unit < units; unit += blocks, slot++) {
      for (let twin = 0; twin < twins; twin++) {
        this.random.reseed(seed, STREAMS.evaluation, unit);
        out[slot] += this.estimator.branch(this.random, twin === 1) / twins;
      }
    }
  }
}
