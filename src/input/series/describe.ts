import { moments } from '../../numeric/statistics.js';
import { lastPresent } from '../panel.js';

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
  const { count: observations, mean, std } = moments(returns);
  if (observations === 0)
    return { observations, first: null, last: null, mean: null, deviation: null, worst: null, best: null };
  let [worst, best] = [Infinity, -Infinity];
  for (let period = 0; period < returns.length; period++) {
    if (returns[period] < worst) worst = returns[period];
    if (returns[period] > best) best = returns[period];
  }
  const first = returns.findIndex((value) => !Number.isNaN(value));
  const deviation = observations > 1 ? std * Math.sqrt(observations / (observations - 1)) : null;
  return { observations, first, last: lastPresent(returns), mean, deviation, worst, best };
}
