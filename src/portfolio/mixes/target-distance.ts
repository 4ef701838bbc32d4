import { sum } from '../../numeric/statistics.js';
import { processOf } from '../../returns/models/model.js';
import type { Portfolio } from '../problem/problem.js';
import type { MixName } from '../settings/mix.js';

/** The mix that a plan follows, and how far from it today's trades end. */
export interface FollowedTarget {
  readonly name: MixName | 'given';
  /** The rest is cash. */
  readonly weights: readonly number[];
  /** The share of wealth placed differently: half the summed differences of weight, cash included. */
  readonly distance: number;
  /** The volatility of the return over the target's. */
  readonly annualTrackingError: number;
}

export function followedTarget(
  { target, forecastModel: model }: Portfolio,
  targetWeights: Float64Array,
  { holdings, cash }: { readonly holdings: readonly number[]; readonly cash: number },
): FollowedTarget {
  const wealth = sum(holdings) + cash;
  const gaps = holdings.map((money, i) => money / wealth - targetWeights[i]);
  const sources = processOf(model).varianceBySource(model, gaps);
  return {
    name: typeof target === 'string' ? target : 'given',
    weights: [...targetWeights],
    distance: (sum(gaps.map(Math.abs)) + Math.abs(sum(gaps))) / 2,
    annualTrackingError: Math.sqrt(model.periodsPerYear * sum(sources.map(([, variance]) => variance))),
  };
}
