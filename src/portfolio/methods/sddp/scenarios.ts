import type { Random } from '../../../numeric/random.js';
import {
  nextVariance,
  type BootstrapModel,
  type FactorModel,
  type ReturnModel,
} from '../../../returns/models/model.js';

/**
 * Equally likely gross returns for one period of a model without memory. A plain sample of 100 weekly returns misses
 * each mean by more than the means differ, so the sample is matched to the model's means and variances.
 */
export function sampleReturns(model: ReturnModel, count: number, random: Random): Float64Array[] {
  const deviations = model.kind === 'factor' ? normalDeviations(model, count, random) : rowsOf(model, count, random);
  const size = deviations[0].length;
  const variances = nextVariance(model);
  deviations.forEach((series, i) => {
    removeAlong(new Float64Array(size).fill(1), series);
    scaleTo(Math.sqrt(variances[i]), series);
  });
  return Array.from({ length: size }, (_, k) => Float64Array.from(model.intercept, (m, i) => m + deviations[i][k]));
}

/** The shocks are made uncorrelated in the sample, as many at a time as its size allows. One series per asset. */
function normalDeviations(model: FactorModel, count: number, random: Random): Float64Array[] {
  const { shockStd } = model.factors;
  const kept = 1 + Math.min(shockStd.length, Math.floor(count / 2));
  const basis: Float64Array[] = [new Float64Array(count).fill(1)];
  const shock = (): Float64Array => {
    if (basis.length === count) basis.length = kept;
    const series = new Float64Array(count);
    random.fillNormal(series);
    for (const earlier of basis) removeAlong(earlier, series);
    scaleTo(1, series);
    basis.push(series);
    return series;
  };
  const factors = shockStd.map(shock);
  return model.loadings.map((loadings, i) =>
    shock().map((e, k) =>
      loadings.reduce((sum, f, j) => sum + f * shockStd[j] * factors[j][k], model.residualStd[i] * e),
    ),
  );
}

/** Historical rows without replacement: all of them, if there are few. One series per asset. */
function rowsOf({ assets, deviations }: BootstrapModel, count: number, random: Random): Float64Array[] {
  const left = [...deviations];
  const rows =
    left.length <= count ? left : Array.from({ length: count }, () => left.splice(random.integer(left.length), 1)[0]);
  return assets.map((_, i) => Float64Array.from(rows, (row) => row[i]));
}

const meanProduct = (a: Float64Array, b: Float64Array): number => a.reduce((sum, x, k) => sum + x * b[k], 0) / a.length;

/** `direction` has mean square 1. */
function removeAlong(direction: Float64Array, series: Float64Array): void {
  const weight = meanProduct(direction, series);
  for (let k = 0; k < series.length; k++) series[k] -= weight * direction[k];
}

function scaleTo(rootMeanSquare: number, series: Float64Array): void {
  const present = Math.sqrt(meanProduct(series, series));
  for (let k = 0; k < series.length; k++) series[k] *= present > 1e-14 ? rootMeanSquare / present : 0;
}
