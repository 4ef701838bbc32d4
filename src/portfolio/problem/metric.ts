import type { RowMatrix, Vector } from '../../numeric/arena.js';
import { Random } from '../../numeric/random.js';
import type { Market } from '../../returns/models/market.js';

const MOST_ROWS = 16;
const SUBSPACE_STEPS = 4;
// Floors on the diagonal, as shares of an asset's own variance and of the mean variance, keep each step well posed.
const OWN_FLOOR = 1e-2;
const COMMON_FLOOR = 1e-4;
// A holding is a slope over the diagonal, so a floor at this share of the largest mean keeps rounding out of it.
const MEAN_FLOOR = 1e-4;
const LEAST_VARIANCE = 1e-8;

/** rowsᵀ·rows + diag(diagonal): the covariance, or the nearest thing to it that a step can invert cheaply. */
export interface Metric {
  readonly rows: RowMatrix;
  readonly diagonal: Vector;
  /** True if it is the covariance itself. */
  readonly exact: boolean;
  /** Each asset's standard deviation. */
  readonly std: Float64Array;
}

export function buildMetric(market: Market): Metric {
  const { assetCount, risk, residualVariance } = market;
  const variance = variancesOf(market);
  const meanVariance = variance.reduce((a, b) => a + b) / assetCount;
  const largestMean = market.arena.largestMagnitude(market.today.mean);
  const floor = Math.max(LEAST_VARIANCE, COMMON_FLOOR * meanVariance, MEAN_FLOOR * largestMean);
  let exact = market.normal && risk.rows.length <= MOST_ROWS;
  const rows = exact ? risk : leadingRows(market, variance);
  const explained = sumOfSquares(rows, assetCount);
  const diagonal = market.vector();
  diagonal.data.fill(Math.max(floor, OWN_FLOOR * meanVariance));
  for (let i = 0; i < assetCount; i++) {
    const left = rows === risk ? residualVariance.data[i] : variance[i] - explained[i];
    diagonal.data[i] = Math.max(left, OWN_FLOOR * variance[i], floor);
    exact &&= diagonal.data[i] === left;
  }
  return { rows, diagonal, exact, std: variance.map(Math.sqrt) };
}

export function variancesOf({ assetCount, risk, riskWeight, residualVariance }: Market): Float64Array {
  return sumOfSquares(risk, assetCount).map((sum, i) => riskWeight * sum + residualVariance.data[i]);
}

function sumOfSquares({ rows }: RowMatrix, columns: number): Float64Array {
  const sums = new Float64Array(columns);
  for (const { data } of rows) for (let i = 0; i < columns; i++) sums[i] += data[i] * data[i];
  return sums;
}

/** QᵀL for an orthonormal Q that spans the leading directions of the correlations, by subspace iteration. */
function leadingRows(market: Market, variance: Float64Array): RowMatrix {
  const { arena, risk, riskWeight, assetCount } = market;
  const count = Math.min(MOST_ROWS, risk.rows.length, assetCount);
  const basis = arena.matrix(count, risk.rows.length).rows;
  const result = arena.matrix(count, market.width);
  const precision = market.vector(variance.map((value) => (value > 0 ? 1 / value : 0)));
  const scaled = market.vector();
  const random = new Random(0);
  for (const row of result.rows) random.fillNormal(row.data, assetCount);
  for (let step = 0; step < SUBSPACE_STEPS; step++) {
    basis.forEach((direction, j) => {
      arena.clear(scaled);
      arena.addProduct(scaled, scaled, 1, precision, result.rows[j]);
      arena.multiply(direction, risk, scaled);
      const before = arena.dot(direction, direction);
      for (const earlier of basis.slice(0, j))
        arena.combine(direction, 1, direction, -arena.dot(direction, earlier), earlier);
      const after = arena.dot(direction, direction);
      arena.combine(direction, after > 1e-16 * before ? after ** -0.5 : 0, direction, 0, direction);
      arena.clear(scaled);
      arena.addRows(scaled, risk, direction);
      arena.combine(result.rows[j], Math.sqrt(riskWeight), scaled, 0, scaled);
    });
  }
  return result;
}
