import type { Dynamics } from './fit-options.js';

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
  /** Empty where the number was given, the sample's correlations are kept, or the rows are too few to hold any out. */
  readonly factorComparison: readonly FactorCountScore[];
  readonly dynamicsComparison: readonly DynamicsScore[];
  /** The share by which AR(1) persistence was pulled towards 0; null where it was not. */
  readonly persistenceShrinkage: number | null;
  /** The weight of recent rows in each asset's variance. */
  readonly recentShare?: number;
  /** The shares by which volatilities, and correlations with the first factor, were pulled towards their medians. */
  readonly volatilityShrinkage?: number;
  readonly correlationShrinkage?: number;
  /** Where the model has clustering: the log of its odds over constant risk. */
  readonly clusteringEvidence?: number;
}
