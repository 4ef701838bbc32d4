import { runOuterLoop } from '../../engine/dsa/outer-loop.js';
import { Recursion } from '../../engine/dsa/recursion.js';
import { InputError } from '../../errors.js';
import { Arena } from '../../numeric/arena.js';
import { STREAMS } from '../problem/streams.js';
import { tradesFreely } from '../terms/term.js';
import { createPlanner } from './create-planner.js';
import { HorizonPlanner } from './horizon/planner.js';
import type { Method, MethodOptions, MethodResult } from '../planning/method.js';
import { HoldingsCleaner } from '../limits/holdings-cleaner.js';
import { DecisionScorer, singlePeriod, type Bound } from '../planning/decision-scorer.js';
import { drawsUpTo } from '../step/effort.js';
import { PlanBuilder } from '../planning/plan-builder.js';
import { averageBlocks, type Planner } from '../planning/planner.js';
import { StoppingRule } from './tree/stopping.js';

const MOST_NOMINAL_SECONDS = 3600;

export interface TunedResult extends MethodResult {
  /** Today's holdings after trades. */
  readonly holdings: Float64Array;
  /** The bound on their loss, where the run has just computed one. */
  readonly bound?: Bound | string;
}

export const solveTuned: Method = async (portfolio, options) => {
  const arena = Arena.acquire();
  try {
    const planner = createPlanner(arena, portfolio);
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
  const { first } = planner;
  const cleaner = new HoldingsCleaner(setup.market.arena, portfolio, portfolio.held === null);
  const held = portfolio.held ?? new Float64Array(setup.market.assetCount);
  // Where a target can be reached for free at every stage, the later ones add nothing to today's but sampling noise.
  const myopic = portfolio.targetWeights && tradesFreely(portfolio.terms) ? singlePeriod(setup) : null;
  const cleaned = (): Float64Array => cleaner.clean(myopic ?? first.decision, held, 1);
  const builder = new PlanBuilder(planner);
  const rule =
    planner instanceof HorizonPlanner
      ? planner.schedule()
      : new StoppingRule(planner, (k, draws) => scorer.bound(cleaned(), seed, k, draws));
  const iterations = options.iterations ?? rule.iterations;
  const nominal = drawsUpTo(iterations, rule.batch) * planner.drawSeconds;
  if (timeLimit === undefined && nominal > MOST_NOMINAL_SECONDS) {
    const hours = (nominal / 3600).toPrecision(2);
    throw new InputError(
      `This run would take about ${hours} hours. Use fewer --stages or --iterations, or set a --time-limit.`,
    );
  }

  const root = new Recursion([{ stepper: first, sample: () => setup.market.today }], [{ iterations, batch: 0 }], seed);
  const outcome = await runOuterLoop(root, first, {
    iterations,
    signal,
    timeLimit,
    batch: rule.batch,
    sampleRecourse: (k, x, batch, out) => {
      if (portfolio.periods > 1) averageBlocks(planner.sample([seed, STREAMS.solve, k], batch, x), out);
      return true;
    },
    converged: options.iterations === undefined ? (k) => rule.isMet(k) : undefined,
    onProgress:
      onProgress &&
      (({ iteration, seconds }) =>
        onProgress({ iteration, iterations, seconds, plan: () => builder.complete(cleaned()) })),
  });
  const started = performance.now();
  const holdings = cleaned();
  const plan = builder.complete(holdings);
  const seconds = outcome.seconds + (performance.now() - started) / 1000;
  const bound = rule instanceof StoppingRule ? rule.boundAt(outcome.iterations) : undefined;
  return { ...outcome, seconds, plan, holdings, bound, warnings: [] };
}
