import type { RiskDiagnostics } from './risk-diagnostics.js';

/** What the means assume. Rates are annual: the rate per period times the periods in a year. */
export interface MeanShrinkage {
  /** The share that an asset loses of the past return that the market does not explain, on average: 0 to 1. */
  readonly intensity: number;
  /** The market's mean, which is the prior mean of an asset with a β of 1, and its standard error. */
  readonly annualTarget: number;
  readonly annualTargetError: number;
  /** Standard deviation of the means across assets. */
  readonly annualSpreadBefore: number;
  readonly annualSpreadAfter: number;
  readonly annualCashRate: number;
  /** `data` is the current yield of `cashAsset`. With `none` the rate is 0. */
  readonly cashSource: 'given' | 'data' | 'none';
  readonly cashAsset: string | null;
  /** The market's mean above cash, in the model and in the history. */
  readonly annualPremium: number;
  readonly annualSamplePremium: number;
  readonly annualMarketVolatility: number;
  readonly longRunSharpe: number;
  readonly priorYears: number;
  readonly marketSource: 'given' | 'inferred';
  /** The ten members that bring the market the most risk, with their weights. */
  readonly marketLeaders: readonly { readonly asset: string; readonly weight: number }[];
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
