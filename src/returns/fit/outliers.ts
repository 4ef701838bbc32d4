import { quantileInPlace } from '../../numeric/statistics.js';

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

/** Caps extreme returns, in a copy if there are any. `scratch` is at least as long as `returns`. */
export function capOutliers(
  returns: Float64Array,
  scratch: Float64Array,
): { returns: Float64Array; outliers: Outlier[] } {
  // Zeros are skipped, or a thinly traded asset would have no scale.
  let count = 0;
  let largest = 0;
  for (let period = 0; period < returns.length; period++) {
    const size = Math.abs(returns[period]);
    if (size > 0) scratch[count++] = size;
    if (size > largest) largest = size;
  }
  if (largest <= LEAST_CAP) return { returns, outliers: [] };
  const scale = quantileInPlace(scratch.subarray(0, count), (0.75 * (count - 1)) / count) / UPPER_QUARTILE_OF_SIZE;
  const cap = Math.max(LEAST_CAP, CAP_DEVIATIONS * scale);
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
