import { solve } from '../../../dist/portfolio/allocation/decide.js';
import { Arena } from '../../../dist/numeric/arena.js';
import { definePortfolio } from '../../../dist/portfolio/problem/problem.js';
import { HoldingsCleaner } from '../../../dist/portfolio/limits/holdings-cleaner.js';
import { DecisionScorer, singlePeriod } from '../../../dist/portfolio/planning/decision-scorer.js';
import { createPlanner } from '../../../dist/portfolio/methods/create-planner.js';
import { equalWeights, type Problem } from './problem.js';

// No solver uses these seeds, so the scenarios are fresh.
const SEEDS = { reference: 101, score: 102 };
const REFERENCE_SECONDS = 6;
const LEAST_GAIN = 1e-9;
const SCORE_SECONDS = 1;

export interface Scorer {
  /** The share of the reference's gain over not trading that these holdings capture, under the best later trades. */
  shareOf(holdings: ArrayLike<number>): number;
  readonly singlePeriodShare: number;
  /** A 95% upper limit on the reference's own loss, as a share of its gain. */
  readonly referenceGap?: number;
  close(): void;
}

/** Undefined where not trading is as good as the reference. */
export async function createScorer(problem: Problem): Promise<Scorer | undefined> {
  const { model, ...settings } = problem;
  const held = Float64Array.from(equalWeights(problem));
  const portfolio = definePortfolio(model, { holdings: [...held] }, settings);
  const arena = Arena.acquire();
  const planner = createPlanner(arena, portfolio);
  const scorer = new DecisionScorer(planner);
  const cleaner = new HoldingsCleaner(arena, portfolio, false);
  const draws = (seconds: number): number => Math.max(128, Math.min(1e5, seconds / planner.drawSeconds));
  // k iterations take about k² / 4 draws.
  const iterations = Math.ceil(2 * Math.sqrt(draws(REFERENCE_SECONDS)));
  const { holdings: reference } = await solve(planner, { seed: SEEDS.reference, iterations });
  const lossOf = (holdings: Float64Array): number =>
    scorer.advantage(reference, holdings, SEEDS.score, draws(SCORE_SECONDS)).value;
  const gain = lossOf(held);
  if (gain < LEAST_GAIN) return void arena.release();
  const shareOf = (holdings: ArrayLike<number>): number => 1 - lossOf(cleaner.clean(holdings, held, 1)) / gain;
  const bound = scorer.bound(reference, SEEDS.score, 0, draws(REFERENCE_SECONDS));
  return {
    shareOf,
    singlePeriodShare: shareOf(singlePeriod(planner.setup)),
    referenceGap: typeof bound === 'string' ? undefined : bound.value / gain,
    close: () => arena.release(),
  };
}
