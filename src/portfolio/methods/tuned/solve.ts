import { runOuterLoop } from '../../../engine/dsa/outer-loop.js';
import { Recursion } from '../../../engine/dsa/recursion.js';
import { InputError } from '../../../errors.js';
import { Arena } from '../../../numeric/arena.js';
import { STREAMS } from '../../problem/streams.js';
import type { Method, MethodOptions, MethodResult } from '../method.js';
import { HoldingsCleaner } from '../../limits/holdings-cleaner.js';
import { DecisionScorer, type Bound } from './decision-scorer.js';
import { drawsUpTo, nodeSeconds, outerBatch } from './effort.js';
import { PlanBuilder } from './plan-builder.js';
import { averageBlocks, Planner } from './planner.js';
import { StoppingRule } from './stopping.js';

const MOST_NOMINAL_SECONDS = 3600;
const ROUGH_PERIODS = 6;
const ROUGH =
  'Beyond six stages the later ones get few samples, so the plan is rough. For a long horizon, consider longer periods (--resample).';

export interface TunedResult extends MethodResult {
  /** Today's holdings after trades. */
  readonly holdings: Float64Array;
  /** The bound on their loss, where the run has just computed one. */
  readonly bound?: Bound | string;
}

export const solveTuned: Method = async (portfolio, options) => {
  const arena = Arena.acquire();
  try {
    const planner = new Planner(arena, portfolio);
    const { plan, status, iterations, seconds, warnings } = await optimise(
      planner,
      new DecisionScorer(planner),
      options,
    );
    return { plan, status, iterations, seconds, warnings };
  } finally {
    arena.release();
  }
};

/** Tuned DSA: the engine's outer loop over exact steps, until the bound on the loss is small against the gain. */
export async function optimise(planner: Planner, scorer: DecisionScorer, options: MethodOptions): Promise<TunedResult> {
  const { portfolio, setup } = planner;
  const { seed, onProgress, signal, timeLimit } = options;
  const [first] = planner.stages;
  const cleaner = new HoldingsCleaner(setup.market.arena, portfolio, portfolio.held === null);
  const held = portfolio.held ?? new Float64Array(setup.market.assetCount);
  const cleaned = (): Float64Array => cleaner.clean(first.decision, held, 1);
  const builder = new PlanBuilder(planner);
  const rule = new StoppingRule(planner, (k, draws) => scorer.bound(cleaned(), seed, k, draws));
  const iterations = options.iterations ?? rule.mostIterations;
  const nominal = drawsUpTo(iterations) * nodeSeconds(setup, 1);
  if (timeLimit === undefined && nominal > MOST_NOMINAL_SECONDS) {
    const hours = (nominal / 3600).toPrecision(2);
    throw new InputError(
      `This run would take about ${hours} hours. Use fewer --stages or --iterations, or set a --time-limit.`,
    );
  }

  const root = new Recursion(planner.engineStages.slice(0, 1), [{ iterations, batch: 0 }], seed);
  const outcome = await runOuterLoop(root, first, {
    iterations,
    signal,
    timeLimit,
    batch: outerBatch,
    sampleRecourse: (k, x, batch, out) => {
      if (portfolio.periods > 1) averageBlocks(planner.sample([seed, STREAMS.solve, k], batch, x), out);
      return true;
    },
    converged: options.iterations === undefined ? (k) => rule.isMet(k) : undefined,
    onProgress:
      onProgress &&
      (({ iteration, seconds }) =>
        onProgress({ iteration, iterations, seconds, plan: () => builder.complete(cleaned(), seed) })),
  });
  const started = performance.now();
  const holdings = cleaned();
  const plan = builder.complete(holdings, seed);
  const seconds = outcome.seconds + (performance.now() - started) / 1000;
  const warnings = portfolio.periods < ROUGH_PERIODS ? [] : [ROUGH];
  return { ...outcome, seconds, plan, holdings, bound: rule.boundAt(outcome.iterations), warnings };
}
