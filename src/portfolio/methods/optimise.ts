import { runOuterLoop } from '../../engine/dsa/outer-loop.js';
import { Recursion } from '../../engine/dsa/recursion.js';
import { InputError } from '../../errors.js';
import { HoldingsCleaner } from '../limits/holdings-cleaner.js';
import { DecisionScorer, singlePeriod } from '../planning/decision-scorer.js';
import type { Method, MethodOptions } from '../planning/method.js';
import { PlanBuilder } from '../planning/plan-builder.js';
import type { Planner, Solved } from '../planning/planner.js';
import { drawsUpTo } from '../step/effort.js';
import { tradesFreely } from '../terms/term.js';
import { withPlanner } from './create-planner.js';

const MOST_NOMINAL_SECONDS = 3600;

export const solveTuned: Method = async (portfolio, options) => {
  const { plan, status, iterations, seconds, warnings } = await withPlanner(portfolio, (planner) =>
    optimise(planner, options),
  );
  return { plan, status, iterations, seconds, warnings };
};

/** Tuned DSA: the engine's outer loop over exact steps, until the bound on the loss is small against the gain. */
export async function optimise(planner: Planner, options: MethodOptions): Promise<Solved> {
  const { portfolio, setup } = planner;
  const { seed, onProgress, signal, timeLimit } = options;
  const { first } = planner;
  const cleaner = new HoldingsCleaner(setup.market.arena, portfolio);
  // Where a target can be reached for free at every stage, the later ones add nothing to today's but sampling noise.
  const myopic = portfolio.targetWeights && tradesFreely(portfolio.terms) ? singlePeriod(setup) : null;
  const cleaned = (): Float64Array => cleaner.cleanToday(myopic ?? first.decision);
  const scorer = new DecisionScorer(planner);
  const builder = new PlanBuilder(planner);
  const rule = planner.schedule((k, draws) => scorer.bound(cleaned(), seed, k, draws));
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
      if (portfolio.periods > 1) planner.recourse(seed, k, batch, x, out);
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
  return {
    ...outcome,
    seconds,
    plan,
    holdings,
    bound: rule.boundAt?.(outcome.iterations),
    loss: rule.lossAt?.(outcome.iterations),
    warnings: [],
  };
}
