/** Plain statistics of one asset's returns, per period. Null where there are too few returns. */
export interface Description {
  readonly observations: number;
  /** The first and last periods with a return. */
  readonly first: number | null;
  readonly last: number | null;
  readonly mean: number | null;
  readonly deviation: number | null;
  readonly worst: number | null;
  readonly best: number | null;
}

export function describeReturns(returns: Float64Array): Description {
  let [observations, first, last, mean, squares, worst, best] = [0, 0, 0, 0, 0, Infinity, -Infinity];
  for (let period = 0; period < returns.length; period++) {
    const value = returns[period];
    if (Number.isNaN(value)) continue;
    if (observations++ === 0) first = period;
    last = period;
    // Welford's update
    const step = value - mean;
    mean += step / observations;
    squares += step * (value - mean);
    worst = Math.min(worst, value);
    best = Math.max(best, value);
  }
  if (observations === 0)
    return { observations, first: null, last: null, mean: null, deviation: null, worst: null, best: null };
  const deviation = observations > 1 ? Math.sqrt(squares / (observations - 1)) : null;
  return { observations, first, last, mean, deviation, worst, best };
}
