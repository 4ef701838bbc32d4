import { Random } from '../../src/numeric/random.js';

/** A weekly table of the given columns, named A0, A1, … */
export function tableOf(columns, extra = {}) {
  return {
    assets: columns.map((_, i) => `A${i}`),
    returns: columns.map((column) => Float64Array.from(column)),
    dates: null,
    periodsPerYear: 52,
    values: 'returns',
    lastPrices: null,
    summary: '',
    warnings: [],
    ...extra,
  };
}

/** Normal returns from a factor model whose parameters the test knows. Factor j has standard deviation 0.02. */
export function knownMarket({ assets, periods, factors = 2, persistence = 0, meanSpread = 0, seed = 1 }) {
  const random = new Random(seed);
  const paths = Array.from({ length: factors }, () => {
    let value = random.normal();
    const shock = persistence === 1 ? 0.1 : Math.sqrt(1 - persistence ** 2);
    return Array.from({ length: periods }, () => 0.02 * (value = persistence * value + shock * random.normal()));
  });
  const each = (draw) => Array.from({ length: assets }, draw);
  const loadings = each(() => paths.map((_, j) => (j === 0 ? 1 + 0.2 * random.normal() : 0.7 * random.normal())));
  const residualStd = each(() => 0.02 + 0.01 * random.uniform());
  const means = each(() => 0.002 + meanSpread * random.normal());
  const columns = each((_, i) =>
    Array.from({ length: periods }, (_, t) =>
      paths.reduce((sum, path, j) => sum + loadings[i][j] * path[t], means[i] + residualStd[i] * random.normal()),
    ),
  );
  const truth = { kind: 'factor', loadings, residualStd, factors: { shockStd: paths.map(() => 0.02) } };
  return { table: tableOf(columns), means, truth };
}

/** The covariance of two assets' returns over the coming period, by the model file's definition. */
export function covariance(model, a, b) {
  if (model.kind === 'bootstrap') return average(model.deviations.map((row) => row[a] * row[b]));
  return model.factors.shockStd.reduce(
    (sum, std, j) => sum + model.loadings[a][j] * model.loadings[b][j] * std ** 2,
    a === b ? model.residualStd[a] ** 2 : 0,
  );
}

export const correlation = (model, a, b) =>
  covariance(model, a, b) / Math.sqrt(covariance(model, a, a) * covariance(model, b, b));

export const average = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const rootMeanSquare = (values) => Math.sqrt(average(values.map((value) => value ** 2)));

/** The errors of a model's correlations, pair by pair. */
export const correlationErrors = (model, truth) =>
  truth.loadings.flatMap((_, a) =>
    Array.from({ length: a }, (_, b) => correlation(model, a, b) - correlation(truth, a, b)),
  );
