import { mean, standardError, sum } from '../../numeric/statistics.js';
import type { FactorModel } from '../models/model.js';
import { difference } from './difference.js';
import { heldOutRows } from './factor-count.js';
import { DYNAMICS, type Dynamics } from './fit-options.js';
import type { DynamicsScore } from './risk-diagnostics.js';
import { addSquaredErrors, regressOnLag } from '../kernels.generated.js';

const MOST_PERSISTENCE = 0.99;
/** Persistence makes the plan trade on forecasts, so it must win by this many standard errors. */
const REQUIRED_LEAD = 2;
/** Its slope on the earlier rows must also be this many standard errors from 0, as many factors are tried. */
const REQUIRED_SLOPE = 3;
/** And it must remove this share of the held-out squared error: a slope of about 0.2. */
const LEAST_GAIN = 0.04;

interface FactorScores extends DynamicsScore {
  /** For each factor, whether these dynamics clearly beat i.i.d. on that factor alone. */
  readonly earned?: readonly boolean[];
}

/** Compares one-step forecasts of the factors on the held-out rows. `histories` has one series per factor. */
export function compareDynamics(histories: readonly Float64Array[], shrink: boolean): FactorScores[] {
  const periods = histories[0]?.length ?? 0;
  const heldOut = heldOutRows(periods);
  if (heldOut === 0) return [];
  const training = histories.map((history) => history.subarray(0, periods - heldOut));
  const errors = DYNAMICS.map(() => new Float64Array(heldOut));
  const byFactor = DYNAMICS.map((dynamics, index) => {
    const { persistence } = estimatePersistence(training, dynamics, shrink);
    return histories.map((history, j) => {
      const squares = new Float64Array(heldOut);
      addSquaredErrors(history, persistence[j], squares);
      addSquaredErrors(history, persistence[j], errors[index]);
      return squares;
    });
  });
  const hasSlope = training.map(lagOf).map(({ slope, noise }) => slope ** 2 > REQUIRED_SLOPE ** 2 * noise);
  const earns = (squares: Float64Array, j: number): boolean => {
    const gains = difference(byFactor[0][j], squares);
    return (
      hasSlope[j] && mean(gains) > Math.max(REQUIRED_LEAD * standardError(gains), LEAST_GAIN * mean(byFactor[0][j]))
    );
  };
  const baseline = mean(errors[0]);
  if (baseline === 0) return [];
  return DYNAMICS.map((dynamics, index) => ({
    dynamics,
    relativeError: mean(errors[index]) / baseline,
    standardError: standardError(difference(errors[index], errors[0])) / baseline,
    earned: byFactor[index].map(earns),
  }));
}

/** AR(1) if any factor earns it, or a random walk if every factor does and it errs less; or else i.i.d. */
export function chooseDynamics(comparison: readonly FactorScores[]): Dynamics {
  const winners = comparison.filter(({ dynamics, earned }) =>
    dynamics === 'random-walk' ? earned?.every(Boolean) : earned?.some(Boolean),
  );
  return winners.sort((a, b) => a.relativeError - b.relativeError)[0]?.dynamics ?? 'iid';
}

/** Makes i.i.d., at the same variance, each AR(1) factor that has not earned its persistence. */
export function keepEarned(
  factors: FactorModel['factors'],
  comparison: readonly FactorScores[],
): FactorModel['factors'] {
  const earned = comparison.find(({ dynamics }) => dynamics === 'ar1')?.earned ?? [];
  const { persistence, shockStd } = factors;
  return {
    ...factors,
    persistence: persistence.map((slope, j) => (earned[j] ? slope : 0)),
    shockStd: shockStd.map((std, j) => (earned[j] ? std : std / Math.sqrt(1 - persistence[j] ** 2))),
  };
}

export function fitDynamics(
  histories: readonly Float64Array[],
  dynamics: Dynamics,
  shrink: boolean,
): { factors: FactorModel['factors']; shrinkage: number | null } {
  const { persistence, shrinkage } = estimatePersistence(histories, dynamics, shrink);
  const shockStd = histories.map((history, j) => {
    const walks = dynamics === 'random-walk';
    const squares = addSquaredErrors(history, Number(walks), new Float64Array(history.length - Number(walks)));
    // A stationary factor keeps the variance that it has in the data.
    return Math.sqrt((squares / (history.length - 1)) * (walks ? 1 : 1 - persistence[j] ** 2));
  });
  const current = histories.map((history) => history[history.length - 1]);
  return { factors: { current, persistence, shockStd }, shrinkage };
}

function estimatePersistence(
  histories: readonly Float64Array[],
  dynamics: Dynamics,
  shrink: boolean,
): { persistence: number[]; shrinkage: number | null } {
  if (dynamics !== 'ar1' || histories.length === 0)
    return { persistence: histories.map(() => (dynamics === 'random-walk' ? 1 : 0)), shrinkage: null };
  const estimates = histories.map(lagOf);
  if (!shrink) return { persistence: estimates.map(({ slope }) => slope), shrinkage: null };
  // Empirical Bayes: true slopes are N(0, τ²), and τ² is what the estimates' spread leaves after their sampling error.
  const priorVariance = Math.max(0, sum(estimates.map(({ slope, noise }) => slope ** 2 - noise)) / estimates.length);
  const kept = estimates.map(({ noise }) => (priorVariance > 0 ? priorVariance / (priorVariance + noise) : 0));
  return {
    persistence: estimates.map(({ slope }, j) => (kept[j] > 0 ? kept[j] * slope : 0)),
    shrinkage: 1 - mean(kept),
  };
}

function lagOf(history: Float64Array): { slope: number; noise: number } {
  return regressOnLag(history, MOST_PERSISTENCE);
}
