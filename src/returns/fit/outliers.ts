import { sizesOf } from '../kernels.generated.js';

/** A return is capped this many robust standard deviations from zero, but never closer than `LEAST_CAP`. */
const CAP_DEVIATIONS = 8;
/** Above the worst day of the large stock indices, so that a real crash stays whole. */
const LEAST_CAP = 0.25;
/** Three quarters of normal draws lie within 1.15 standard deviations. */
const UPPER_QUARTILE_OF_SIZE = 1.15;

export interface Outlier {
  readonly period: number;
  readonly value: number;
}

/** Caps extreme returns, in a copy if there are any. */
export function capOutliers(returns: Float64Array): { returns: Float64Array; outliers: Outlier[] } {
  const { largest, upperQuartile } = sizesOf(returns, LEAST_CAP);
  const cap = Math.max(LEAST_CAP, CAP_DEVIATIONS * (upperQuartile / UPPER_QUARTILE_OF_SIZE));
  if (largest <= cap) return { returns, outliers: [] };

  const capped = returns.slice();
  const outliers: Outlier[] = [];
  for (let period = 0; period < returns.length; period++) {
    const value = returns[period];
    if (!(Math.abs(value) > cap)) continue;
    outliers.push({ period, value });
    capped[period] = Math.sign(value) * cap;
  }
  return { returns: capped, outliers };
}
