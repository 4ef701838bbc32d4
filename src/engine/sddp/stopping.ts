import { PrecisionError } from './highs.js';
import type { Policy } from './policy.js';
import { exactCost, sampledCost, simulate, type PolicyCost, type Simulation } from './simulation.js';

/** When to price the policy, how, and what price ends the run. */
export interface StoppingRule {
  /** The policy is priced once the lower bound has risen by no more than `rise` in `patience` iterations. */
  readonly patience: number;
  rise(lowerBound: number): number;
  /** The paths of the answer are those to cut along next. */
  price(policy: Policy, latest: Simulation, isLast: boolean): Simulation;
  accepts(priced: Simulation): boolean;
}

const PATIENCE = { exact: 3, sampled: 10 };

/** How far a cost may lie above the lower bound, with two standard errors. */
export function gapOf(lowerBound: number, { value, standardError }: PolicyCost): number {
  return Math.abs(value - lowerBound) + 2 * standardError;
}

/** A verdict takes `most` paths, or `toAccept` if time runs out. A clear failure shows after `toReject`. */
const PATHS = { toReject: 8, toAccept: 30, most: 100 };
const MOST_IDLE_PRICINGS = 5;

/**
 * Ends when the policy's cost is within `tolerance` · |lower bound| + `negligible` of the lower bound.
 * With `paths`, that cost is simulated. Its sampling error counts for the policy, or against it in a strict run, which
 * also picks its own number of paths and cuts along the worst.
 */
export function stoppingRule(tolerance: number, negligible: number, isStrict: boolean, paths?: number): StoppingRule {
  const allowed = (lowerBound: number): number => tolerance * Math.abs(lowerBound) + negligible;
  const accepts = ({ lowerBound, upperBound: upper, paths: [path] }: Simulation): boolean => {
    if (!upper || (upper.paths ?? Infinity) < PATHS.toAccept) return false;
    if (!isStrict) return upper.value - lowerBound <= allowed(lowerBound) + 2 * upper.standardError;
    // Where costs and gains cancel, their rounding remains.
    const gross = path.reduce((sum, { weight, cost }) => sum + weight * Math.abs(cost), 0);
    return gapOf(lowerBound, upper) <= allowed(lowerBound) + 1e-13 * gross;
  };
  let idle = { cuts: 0, pricings: 0 };
  return {
    patience: !isStrict && tolerance === 0 ? Infinity : paths ? PATIENCE.sampled : PATIENCE.exact,
    rise: (lowerBound) => allowed(lowerBound) / (isStrict && paths ? 10 : 1),
    accepts,
    price(policy, latest, isLast) {
      if (paths && !isStrict) return simulate(policy, paths);
      const { lowerBound } = latest;
      const enough = ({ value, paths: taken = 0 }: PolicyCost): boolean =>
        taken >= PATHS.most || (!isLast && taken >= PATHS.toReject && value - lowerBound > allowed(lowerBound));
      const { upperBound, worstPath } = paths ? sampledCost(policy, latest, enough) : exactCost(policy, latest.first);
      if (!isStrict) return { ...latest, upperBound };
      const priced = { ...latest, upperBound, paths: [...latest.paths, worstPath] };
      const cuts = policy.programs.reduce((sum, program) => sum + program.cuts.count, 0);
      idle = { cuts, pricings: cuts > idle.cuts ? 0 : idle.pricings + 1 };
      if (idle.pricings < MOST_IDLE_PRICINGS || accepts(priced)) return priced;
      throw new PrecisionError('The bounds stay apart, though no cut is missing.');
    },
  };
}
