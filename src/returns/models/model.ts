/** What every model file holds. */
export interface ModelBase {
  readonly format: 'dsafolio-model';
  readonly version: 1;
  readonly assets: readonly string[];
  readonly periodsPerYear: number;
  /** Gross return of each asset when all factors and shocks are zero. */
  readonly intercept: readonly number[];
  /** Assets of the data that the model leaves out. */
  readonly excluded?: readonly { readonly asset: string; readonly reason: string }[];
  /** Each asset's latest price in the data, where it held prices; null for an asset without one. */
  readonly lastPrices?: readonly (number | null)[];
}

/**
 * Gross returns R_t = intercept + loadings · V_t + residualStd ∘ e_t, with factors
 * V_t = persistence ∘ V_{t-1} + shockStd ∘ ε_t and V_0 = current; e and ε are independent standard normals.
 */
export interface FactorModel extends ModelBase {
  readonly kind: 'factor';
  /** One row per asset, one column per factor. */
  readonly loadings: readonly (readonly number[])[];
  readonly residualStd: readonly number[];
  readonly factors: {
    readonly current: readonly number[];
    readonly persistence: readonly number[];
    readonly shockStd: readonly number[];
  };
}

/** Gross returns R_t = intercept + one row of `deviations`, drawn uniformly and independently in each period. */
export interface BootstrapModel extends ModelBase {
  readonly kind: 'bootstrap';
  /** One row per historical period, one column per asset. Each column has mean zero. */
  readonly deviations: readonly (readonly number[])[];
}

export type ReturnModel = FactorModel | BootstrapModel;

export function isStagewiseDependent(model: ReturnModel): boolean {
  return model.kind === 'factor' && model.factors.persistence.some((persistence) => persistence !== 0);
}

/** The expected gross return of each asset over the coming period. */
export function nextMean(model: ReturnModel): number[] {
  if (model.kind === 'bootstrap') return [...model.intercept];
  const { current, persistence } = model.factors;
  return model.intercept.map((intercept, i) =>
    model.loadings[i].reduce((mean, loading, j) => mean + loading * persistence[j] * current[j], intercept),
  );
}

/** Whether every asset is expected to lose most of its value in one period, which only a mistake of units brings about. */
export function losesNearlyAll(model: ReturnModel): boolean {
  return nextMean(model).every((gross) => gross <= 0.25);
}

/** The variance of each asset's return over the coming period. */
export function nextVariance(model: ReturnModel): number[] {
  if (model.kind === 'bootstrap') {
    const { deviations } = model;
    const variances = model.assets.map(() => 0);
    for (const row of deviations) for (let i = 0; i < row.length; i++) variances[i] += row[i] ** 2 / deviations.length;
    return variances;
  }
  const { shockStd } = model.factors;
  return model.residualStd.map((std, i) =>
    model.loadings[i].reduce((variance, loading, j) => variance + (loading * shockStd[j]) ** 2, std ** 2),
  );
}
