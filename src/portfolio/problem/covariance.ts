import { Arena } from '../../numeric/arena.js';
import { marketOf, type ReturnModel } from '../../returns/models/model.js';
import { variancesOf } from './metric.js';

/** Σw for each portfolio w, given as pairs of an asset's position and its weight. Σ itself is never formed. */
export function covariancesWith(
  model: ReturnModel,
  portfolios: readonly (readonly (readonly [asset: number, weight: number])[])[],
): Float64Array[] {
  return Arena.using((arena) => {
    const market = marketOf(arena, model, 0);
    const { risk, riskWeight, residualVariance } = market;
    const [exposures, product] = [arena.vector(risk.rows.length), market.vector()];
    return portfolios.map((holdings) => {
      arena.clear(exposures);
      arena.clear(product);
      for (const [asset, weight] of holdings) {
        risk.rows.forEach((row, j) => (exposures.data[j] += riskWeight * weight * row.data[asset]));
        product.data[asset] += weight * residualVariance.data[asset];
      }
      arena.addRows(product, risk, exposures);
      return product.data.slice(0, market.assetCount);
    });
  });
}

/** The covariances of each of `assets` with every asset of the model. */
export function covarianceRows(model: ReturnModel, assets: readonly number[]): Float64Array[] {
  return covariancesWith(
    model,
    assets.map((asset) => [[asset, 1]]),
  );
}

/** Each asset's standard deviation under the same Σ: the long-run one, where risk varies in time. */
export function longRunStd(model: ReturnModel): number[] {
  return Arena.using((arena) => Array.from(variancesOf(marketOf(arena, model, 0)), Math.sqrt));
}
