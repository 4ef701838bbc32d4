import * as statistics from 'simple-statistics';

// The library's types ask for plain arrays, but it works on typed ones too. Where it would throw for want of values,
// these give NaN.

export function sum(values: ArrayLike<number>): number {
  return statistics.sum(values as number[]);
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** Of an even count, midway between the two middle values. */
export function median(values: ArrayLike<number>): number {
  return values.length > 0 ? statistics.median(values as number[]) : NaN;
}

/** The count, mean and standard deviation (divisor: the count) of the values that are not NaN. */
export function moments(values: ArrayLike<number>): { count: number; mean: number; std: number } {
  // A loop, since `filter` takes several times as long as the moments do.
  const all = new Float64Array(values);
  let count = 0;
  for (let i = 0; i < all.length; i++) if (!Number.isNaN(all[i])) all[count++] = all[i];
  const known: ArrayLike<number> = all.subarray(0, count);
  return { count, mean: mean(known), std: count > 0 ? statistics.standardDeviation(known as number[]) : NaN };
}

/** The standard error of the mean of independent values. */
export function standardError(values: ArrayLike<number>): number {
  return moments(values).std / Math.sqrt(values.length - 1);
}

/** The value with `share` of the values below it, never one between two. Reorders `values`. */
export function quantileInPlace(values: ArrayLike<number>, share: number): number {
  const rank = Math.min(values.length - 1, Math.floor(share * values.length));
  statistics.quickselect(values as number[], rank);
  return values[rank];
}
