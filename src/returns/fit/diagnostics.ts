import type { Dynamics } from './fit-options.js';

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

export interface FactorCountScore {
  readonly factors: number;
  /** Held-out log-likelihood per period, above that of no factors. */
  readonly gain: number;
}

export interface DynamicsScore {
  readonly dynamics: Dynamics;
  /** Squared error of one-step factor forecasts on held-out rows, as a multiple of i.i.d.'s. */
  readonly relativeError: number;
  /** Standard error of the difference from i.i.d., in the same unit. */
  readonly standardError: number;
}

/** What the risk part of a fit found. */
export interface RiskDiagnostics {
  readonly factors: number;
  readonly dynamics: Dynamics;
  /** The share of an asset's variance that each factor explains, averaged over assets. */
  readonly varianceExplained: readonly number[];
  /** Empty where the number was given, or the rows are too few to hold any out. */
  readonly factorComparison: readonly FactorCountScore[];
  readonly dynamicsComparison: readonly DynamicsScore[];
  /** The share by which AR(1) persistence was pulled towards 0; null where it was not. */
  readonly persistenceShrinkage: number | null;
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
