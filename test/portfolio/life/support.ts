import { allocate, type FactorModel, type PortfolioSettings, type Start } from '../../../src/index.js';

export const QUICK = { threads: 1, samples: 4 };

/** Normal, independent returns: net means for a period, and a lower-triangular root of their covariance. */
export function normalModel(means: number[], root: number[][], periodsPerYear = 1): FactorModel {
  const each = (value: number) => means.map(() => value);
  return {
    ...{ format: 'dsafolio-model', version: 1, kind: 'factor', periodsPerYear },
    assets: means.map((_, i) => `F${i + 1}`),
    intercept: means.map((mean) => 1 + mean),
    loadings: root.map((row) => means.map((_, j) => row[j] ?? 0)),
    residualStd: each(0),
    factors: { current: each(0), persistence: each(0), shockStd: each(1) },
  };
}

export const STOCKS_AND_BONDS = normalModel([0.06, 0.022], [[0.18], [0.004, 0.055]]);

export function planLife(settings: PortfolioSettings, model = STOCKS_AND_BONDS, start: Start = { wealth: 1000 }) {
  return allocate(model, start, { cost: 0, ...settings }, QUICK);
}
