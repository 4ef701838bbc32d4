import type { Random } from '../../../numeric/random.js';
import { removeAlong, scaleTo } from '../../../numeric/series.js';
import { nextVariance, processOf, type ReturnModel } from '../../../returns/models/model.js';

/**
 * Equally likely gross returns for one period of a model without memory. A plain sample of 100 weekly returns misses
 * each mean by more than the means differ, so the sample is matched to the model's means and variances.
 */
export function sampleReturns(model: ReturnModel, count: number, random: Random): Float64Array[] {
  const deviations = processOf(model).scenarios(model, count, random);
  const size = deviations[0].length;
  const variances = nextVariance(model);
  deviations.forEach((series, i) => {
    removeAlong(new Float64Array(size).fill(1), series);
    scaleTo(Math.sqrt(variances[i]), series);
  });
  return Array.from({ length: size }, (_, k) => Float64Array.from(model.intercept, (m, i) => m + deviations[i][k]));
}
