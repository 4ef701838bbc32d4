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

/** Ends when the policy's cost cannot be told from the lower bound. With `paths`, that cost is simulated. */
export function withinNoise(tolerance: number, paths?: number): StoppingRule {
  const rise = (lowerBound: number): number => tolerance * (1 + Math.abs(lowerBound));
  return {
    patience: tolerance === 0 ? Infinity : paths ? PATIENCE.sampled : PATIENCE.exact,
    rise,
    price: (policy, latest) =>
      paths ? simulate(policy, paths) : { ...latest, upperBound: exactCost(policy, latest.first).upperBound },
    accepts: ({ lowerBound, upperBound: upper }) =>
      upper !== undefined && upper.value - lowerBound <= rise(lowerBound) + 2 * upper.standardError,
  };
}

/** A verdict takes `most` paths, or `toAccept` if time runs out. A clear failure shows after `toReject`. */
const PATHS = { toReject: 8, toAccept: 30, most: 100 };
const MOST_IDLE_PRICINGS = 5;

/** Ends when the gap, sampling error included, is at most `tolerance` · |lower bound| + `negligible`. */
export function withinGap(tolerance: number, negligible: number, isSampled: boolean): StoppingRule {
  const allowed = (lowerBound: number): number => tolerance * Math.abs(lowerBound) + negligible;
  const accepts = ({ lowerBound, upperBound: upper, paths }: Simulation): boolean => {
    if (!upper || (upper.paths ?? Infinity) < PATHS.toAccept) return false;
    // Where costs and gains cancel, their rounding remains.
    const gross = paths[0].reduce((sum, { weight, cost }) => sum + weight * Math.abs(cost), 0);
    return gapOf(lowerBound, upper) <= allowed(lowerBound) + 1e-13 * gross;
  };
  let idle = { cuts: 0, pricings: 0 };
  return {
    patience: isSampled ? PATIENCE.sampled : PATIENCE.exact,
    rise: (lowerBound) => allowed(lowerBound) / (isSampled ? 10 : 1),
    accepts,
    price(policy, latest, isLast) {
      const { lowerBound } = latest;
      const enough = ({ value, paths = 0 }: PolicyCost): boolean =>
        paths >= PATHS.most || (!isLast && paths >= PATHS.toReject && value - lowerBound > allowed(lowerBound));
      const { upperBound, worstPath } = isSampled
        ? sampledCost(policy, latest, enough)
        : exactCost(policy, latest.first);
      const priced = { ...latest, upperBound, paths: [...latest.paths, worstPath] };
      const cuts = policy.programs.reduce((sum, program) => sum + program.cuts.count, 0);
      idle = { cuts, pricings: cuts > idle.cuts ? 0 : idle.pricings + 1 };
      if (idle.pricings < MOST_IDLE_PRICINGS || accepts(priced)) return priced;
      throw new PrecisionError('The bounds stay apart, though no cut is missing.');
    },
  };
}
