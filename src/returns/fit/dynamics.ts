import { heldOutRows } from './factor-count.js';
import { DYNAMICS, type Dynamics } from './fit-options.js';
import type { FactorModel } from '../models/model.js';
import { mean, standardError, sum } from '../../numeric/statistics.js';
import type { DynamicsScore } from './risk-diagnostics.js';

const MOST_PERSISTENCE = 0.99;
/** Persistence makes the plan trade on forecasts, so it must win by this many standard errors. */
const REQUIRED_LEAD = 2;

/** Compares one-step forecasts of the factors on the held-out rows. `histories` has one series per factor. */
export function compareDynamics(histories: readonly Float64Array[], shrink: boolean): DynamicsScore[] {
  const periods = histories[0]?.length ?? 0;
  const heldOut = heldOutRows(periods);
  if (heldOut === 0) return [];
  const training = histories.map((history) => history.subarray(0, periods - heldOut));
  const errors = DYNAMICS.map((dynamics) => {
    const { persistence } = estimatePersistence(training, dynamics, shrink);
    const squares = new Float64Array(heldOut);
    histories.forEach((history, j) => {
      for (let row = 0, t = periods - heldOut; t < periods; row++, t++)
        squares[row] += (history[t] - persistence[j] * history[t - 1]) ** 2;
    });
    return squares;
  });
  const baseline = mean(errors[0]);
  if (baseline === 0) return [];
  return DYNAMICS.map((dynamics, index) => ({
    dynamics,
    relativeError: mean(errors[index]) / baseline,
    standardError: standardError(errors[index].map((square, row) => square - errors[0][row])) / baseline,
  }));
}

/** The best of the dynamics that clearly beat i.i.d., or else i.i.d. */
export function chooseDynamics(comparison: readonly DynamicsScore[]): Dynamics {
  const winners = comparison.filter((score) => score.relativeError + REQUIRED_LEAD * score.standardError < 1);
  return winners.sort((a, b) => a.relativeError - b.relativeError)[0]?.dynamics ?? 'iid';
}

export function fitDynamics(
  histories: readonly Float64Array[],
  dynamics: Dynamics,
  shrink: boolean,
): { factors: FactorModel['factors']; shrinkage: number | null } {
  const { persistence, shrinkage } = estimatePersistence(histories, dynamics, shrink);
  const shockStd = histories.map((history, j) => {
    const walks = dynamics === 'random-walk';
    let squares = 0;
    for (let t = walks ? 1 : 0; t < history.length; t++) squares += (history[t] - (walks ? history[t - 1] : 0)) ** 2;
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
  const estimates = histories.map(regressOnLag);
  if (!shrink) return { persistence: estimates.map(({ slope }) => slope), shrinkage: null };
  // Empirical Bayes: true slopes are N(0, τ²), and τ² is what the estimates' spread leaves after their sampling error.
  const priorVariance = Math.max(0, sum(estimates.map(({ slope, noise }) => slope ** 2 - noise)) / estimates.length);
  const kept = estimates.map(({ noise }) => (priorVariance > 0 ? priorVariance / (priorVariance + noise) : 0));
  return {
    persistence: estimates.map(({ slope }, j) => (kept[j] > 0 ? kept[j] * slope : 0)),
    shrinkage: 1 - mean(kept),
  };
}

/** The slope of a centred series on its last value, and the slope's variance (White's, as volatility clusters). */
function regressOnLag(history: Float64Array): { slope: number; noise: number } {
  let squares = 0;
  let products = 0;
  for (let t = 1; t < history.length; t++) {
    squares += history[t - 1] ** 2;
    products += history[t - 1] * history[t];
  }
  if (squares === 0) return { slope: 0, noise: 1 };
  const slope = Math.max(-MOST_PERSISTENCE, Math.min(MOST_PERSISTENCE, products / squares));
  let spread = 0;
  for (let t = 1; t < history.length; t++) spread += (history[t - 1] * (history[t] - slope * history[t - 1])) ** 2;
  return { slope, noise: spread / squares ** 2 };
}
