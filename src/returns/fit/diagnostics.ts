import type { RiskDiagnostics } from './risk-diagnostics.js';

/** How far the sample means were pulled together. Rates are annual: the rate per period times the periods in a year. */
export interface MeanShrinkage {
  /** The share of its distance from the prior mean that an asset's sample mean loses, on average: 0 to 1. */
  readonly intensity: number;
  /** The prior mean of an asset of typical or higher volatility, and its standard error. */
  readonly annualTarget: number;
  readonly annualTargetError: number;
  /** Standard deviation of the means across assets. */
  readonly annualSpreadBefore: number;
  readonly annualSpreadAfter: number;
}

/** Arrays by asset follow `assets`. */
export interface FitDiagnostics extends RiskDiagnostics {
  readonly kind: 'factor' | 'bootstrap';
  readonly pure: boolean;
  readonly assets: readonly string[];
  readonly excluded: readonly { readonly asset: string; readonly reason: string }[];
  readonly periods: number;
  readonly periodsPerYear: number;
  readonly observations: readonly number[];
  readonly cappedReturns: number;
  /** Null where the means were not shrunk. */
  readonly meanShrinkage: MeanShrinkage | null;
  /** The mean of the data after capping, then the model's mean and volatility for the coming period, all annualised. */
  readonly annualSampleMean: readonly number[];
  readonly annualMean: readonly number[];
  readonly annualVolatility: readonly number[];
}
