import type { ReturnTable } from '../input/table.js';
import { moments, mean } from '../numeric/statistics.js';
import { covarianceRows } from '../portfolio/problem/covariance.js';
import type { ReturnModel } from '../returns/models/model.js';

/** Square tables in the order of `assets`; null where an asset does not move, or a pair shares too few rows. */
export interface Correlations {
  readonly assets: readonly string[];
  readonly model: readonly (readonly (number | null)[])[];
  readonly sample: readonly (readonly (number | null)[])[];
}

const FEWEST_ROWS = 3;
/** A standard deviation below this is rounding. */
const STILL = 1e-9;

/** The model's correlations beside the data's, for up to `most` assets spread evenly over the model's list. */
export function compareCorrelations(table: ReturnTable, model: ReturnModel, most: number): Correlations {
  const count = Math.min(most, model.assets.length);
  const picked = Array.from({ length: count }, (_, k) => Math.floor((k * model.assets.length) / count));
  const assets = picked.map((i) => model.assets[i]);
  const rows = covarianceRows(model, picked);
  const std = picked.map((i, k) => Math.sqrt(rows[k][i]));
  const series = assets.map((asset) => table.returns[table.assets.indexOf(asset)]);
  return {
    assets,
    model: rows.map((row, k) => picked.map((i, l) => ratio(row[i], std[k], std[l]))),
    sample: mirrored(series.map((one, k) => series.slice(0, k + 1).map((other) => sampleCorrelation(one, other)))),
  };
}

function mirrored<Cell>(lower: readonly (readonly Cell[])[]): Cell[][] {
  return lower.map((row, k) => lower.map((other, l) => (l <= k ? row[l] : other[k])));
}

function ratio(covariance: number, firstStd: number, secondStd: number): number | null {
  return Math.min(firstStd, secondStd) > STILL ? covariance / (firstStd * secondStd) : null;
}

function sampleCorrelation(first: Float64Array, second: Float64Array): number | null {
  const isShared = (_: number, t: number): boolean => !Number.isNaN(first[t] + second[t]);
  const [x, y] = [first.filter(isShared), second.filter(isShared)];
  if (x.length < FEWEST_ROWS) return null;
  const [ofX, ofY] = [moments(x), moments(y)];
  return ratio(mean(x.map((value, t) => (value - ofX.mean) * (y[t] - ofY.mean))), ofX.std, ofY.std);
}
