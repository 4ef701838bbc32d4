import { dot } from '../../engine/dsa/vectors.js';
import { InputError } from '../../errors.js';
import { sum } from '../../numeric/statistics.js';
import type { ReturnModel } from '../../returns/models/model.js';
import { listSome } from '../../text/wording.js';
import { covarianceRows } from '../problem/covariance.js';

const RISKLESS = 1e-16;
const PRECISION = 1e-8;
const MOST_STEPS = 200;

/** Equal shares of variance. Damped Newton steps minimise x·Σx / 2 - Σ ln x_i, at which every x_i · (Σx)_i is 1. */
export function riskParity(model: ReturnModel): Float64Array {
  const rows = covarianceRows(model, [...model.assets.keys()]);
  const riskless = model.assets.filter((_, i) => rows[i][i] < RISKLESS);
  if (riskless.length > 0)
    throw new InputError(
      `risk-parity needs every asset to have risk, unlike ${listSome(riskless)}. Use --skip-assets.`,
    );
  const x = Float64Array.from(rows, (row, i) => 1 / Math.sqrt(row[i] * rows.length));
  const shares = (y: Float64Array): Float64Array => x.map((own, i) => own * dot(rows[i], y));
  for (let step = 0; step < MOST_STEPS; step++) {
    const misses = shares(x).map((share) => 1 - share);
    const total = sum(x);
    if (misses.every((miss) => Math.abs(miss) < PRECISION)) return x.map((own) => own / total);
    // In relative changes of x, the Hessian is XΣX + I.
    const curve = (v: Float64Array): Float64Array => shares(v.map((one, i) => one * x[i])).map((one, i) => one + v[i]);
    const changes = conjugateGradients(curve, misses);
    const damping = 1 + changes.reduce((most, change) => Math.max(most, Math.abs(change)), 0);
    changes.forEach((change, i) => (x[i] *= 1 + change / damping));
  }
  throw new InputError('risk-parity has no answer: some assets together have no risk. Leave one of them out.');
}

/** Solves apply(x) = right, for a positive definite map, to a thousandth of the right side. */
function conjugateGradients(apply: (v: Float64Array) => Float64Array, right: Float64Array): Float64Array {
  const [x, residual, direction] = [new Float64Array(right.length), right.slice(), right.slice()];
  let square = dot(right, right);
  for (let step = 0, enough = 1e-6 * square; step < 2 * right.length && square > enough; step++) {
    const image = apply(direction);
    const length = square / dot(direction, image);
    direction.forEach((along, i) => (x[i] += length * along));
    image.forEach((along, i) => (residual[i] -= length * along));
    const next = dot(residual, residual);
    residual.forEach((left, i) => (direction[i] = left + (next / square) * direction[i]));
    square = next;
  }
  return x;
}
