import { Random } from '../../src/numeric/random.js';
import type { BootstrapModel, FactorModel } from '../../src/returns/models/model.js';

const names = (count: number) =>
  Array.from({ length: count }, (_, i) => String.fromCharCode(65 + (i % 26)) + (i < 26 ? '' : i));
const base = (count: number) =>
  ({ format: 'dsafolio-model', version: 1, assets: names(count), periodsPerYear: 12 }) as const;

/** Simulated monthly returns with few enough outcomes for a whole tree. */
export function bootstrapModel(seed: number, assets = 4, rows = 8): BootstrapModel {
  const random = new Random(seed);
  const raw = Array.from({ length: rows }, () => {
    const market = 0.035 * random.normal();
    return names(assets).map(() => market + 0.05 * random.normal());
  });
  const means = names(assets).map((_, i) => raw.reduce((sum, row) => sum + row[i], 0) / rows);
  return {
    ...base(assets),
    kind: 'bootstrap',
    intercept: names(assets).map((_, i) => 1.012 - (0.018 * i) / assets + 0.002 * random.normal()),
    deviations: raw.map((row) => row.map((value, i) => value - means[i])),
  };
}

/** A simulated monthly factor model. */
export function factorModel(seed: number, assets = 3, factors = 1, persistence = 0.3, residual = 0.05): FactorModel {
  const random = new Random(seed);
  const perFactor = (draw: (j: number) => number) => Array.from({ length: factors }, (_, j) => draw(j));
  return {
    ...base(assets),
    kind: 'factor',
    intercept: names(assets).map(() => 1.005 + 0.004 * random.normal()),
    loadings: names(assets).map(() => perFactor((j) => (j === 0 ? 1 : 0) + 0.4 * random.normal())),
    residualStd: names(assets).map(() => residual * (0.6 + 0.8 * random.uniform())),
    factors: {
      current: perFactor(() => 0.005 * random.normal()),
      persistence: perFactor(() => persistence),
      shockStd: perFactor((j) => 0.04 / (1 + j)),
    },
  };
}

export function independentModel(means: number[], std: number[]): FactorModel {
  const factors = { current: [], persistence: [], shockStd: [] };
  return {
    ...base(means.length),
    kind: 'factor',
    intercept: means,
    loadings: means.map(() => []),
    residualStd: std,
    factors,
  };
}
