import { Arena } from '../../numeric/arena.js';
import { evaluateWith } from '../evaluation/evaluate.js';
import { createPlanner, withPlanner } from '../methods/create-planner.js';
import { optimise } from '../methods/optimise.js';
import type { Portfolio } from '../problem/problem.js';
import { afford } from '../step/effort.js';
import { withChoice, type Choice } from './choice.js';
import { lossOf, type Selected } from './select.js';

const ITERATIONS = 4;
/** Paths for each plan, and the nominal seconds that decide in between. */
const PATHS = { most: 512, least: 32, seconds: 0.02 };
/** Nominal seconds for all the finalists' paths. */
const SECONDS = 0.2;

/**
 * The search takes the weights to stay as they are, and so misses what later trades gain. Where that matters, the
 * finalists' plans are solved roughly and simulated on the same paths, and so is the plan without the limits.
 */
export async function playOff(portfolio: Portfolio, selected: Selected, seed: number): Promise<Selected> {
  if (selected.finalists.length === 0) return selected;
  const seconds = Arena.using((arena) => createPlanner(arena, portfolio).policySeconds) * (portfolio.periods - 1);
  const samples = afford(PATHS, seconds);
  const sampling = { seed, samples, estimator: 'paths', reduceVariance: true, policy: 'resolve' } as const;
  const fvOf = (choice?: Choice): Promise<number> =>
    withPlanner(withChoice(portfolio, choice), async (planner) => {
      const { plan } = await optimise(planner, { seed, iterations: ITERATIONS });
      return evaluateWith(planner, plan, sampling).value;
    });
  const affordable = Math.floor(SECONDS / (samples * seconds));
  if (affordable === 0) return selected;
  let [winner, least] = [selected.finalists[0], Infinity];
  for (const finalist of selected.finalists.slice(0, affordable)) {
    const fv = await fvOf(finalist.choice);
    if (fv < least) [winner, least] = [finalist, fv];
  }
  return { ...selected, ...winner, loss: lossOf((least - (await fvOf())) / selected.worth, selected.worth) };
}
