import type { BindingCut } from './cut-pool.js';
import type { LinearStage } from './problem.js';

/** Generous sizes, from the data of a problem, for what no single solution shows. */
export interface Extent {
  /** How far a variable without a bound might move. */
  readonly farthest: number;
  /** What it might cost to mend a row by 1. */
  readonly dearest: number;
  /** Amounts and prices from these sizes up may come from the data, and are never taken for noise. */
  readonly finest: { readonly amount: number; readonly price: number };
  /** 0 if no stage can have a negative cost, and else -Infinity. */
  readonly floor: number;
}

interface Audited {
  readonly stage: LinearStage;
  readonly u: Float64Array;
  readonly state: readonly number[];
  readonly cuts: readonly BindingCut[];
}

/** A residual below this share of the terms that make it up is rounding. */
const ROUNDING = { primal: 1e-12, dual: 1e-10 };

/** How well each nonzero of a computed vector is known. */
function noiseIn(values: Float64Array, finest: number, count: number = values.length): number {
  let largest = 1;
  for (let i = 0; i < count; i++) largest = Math.max(largest, Math.abs(values[i]));
  return Math.min(1e-13 * largest, 1e-9, finest);
}

/**
 * HiGHS drops tiny entries and has absolute tolerances, so its optimum may not be one. This prices x and y on the
 * program as stated, so that any such error widens the gap between the bounds, and cannot hide in both.
 * It first moves x into its bounds, and gives y the signs that the rows allow.
 */
export function audit(
  program: Audited,
  x: Float64Array,
  y: Float64Array,
  extent: Extent,
): { penalty: number; bound: number } {
  const { lower, upper, rowLower, rowUpper } = program.stage;
  for (let j = 0; j < x.length; j++) x[j] = Math.min(Math.max(x[j], lower[j]), upper[j]);
  for (let i = 0; i < rowLower.length; i++) if (!Number.isFinite(y[i] > 0 ? rowLower[i] : rowUpper[i])) y[i] = 0;
  return { penalty: extent.dearest * violation(program, x, extent), bound: dualBound(program, x, y, extent) };
}

// Kept between calls: allocating them would cost more than the sums.
let [sums, errors] = [new Float64Array(0), new Float64Array(0)];

function clearSums(count: number): void {
  if (sums.length < count) [sums, errors] = [new Float64Array(count), new Float64Array(count)];
  sums.fill(0, 0, count);
  errors.fill(0, 0, count);
}

/** The total by which x misses the rows, beyond rounding. */
function violation({ stage, u }: Audited, x: Float64Array, { finest }: Extent): number {
  const { rowLower, rowUpper } = stage;
  clearSums(rowLower.length);
  const noise = noiseIn(x, finest.amount);
  for (const [entries, values] of [
    [stage.A, x],
    [stage.B, u],
  ] as const) {
    for (const entry of entries) {
      const value = values[entry[1]];
      if (value === 0) continue;
      sums[entry[0]] += entry[2] * value;
      errors[entry[0]] += Math.abs(entry[2]) * (ROUNDING.primal * Math.abs(value) + noise);
    }
  }
  let total = 0;
  for (let i = 0; i < rowLower.length; i++) {
    total += Math.max(0, rowLower[i] - sums[i] - errors[i], sums[i] - rowUpper[i] - errors[i]);
  }
  return total;
}

/** The least value of the Lagrangian at y, which by weak duality bounds the program's value whatever y is. */
function dualBound(
  { stage, u, state, cuts }: Audited,
  x: Float64Array,
  y: Float64Array,
  { farthest, finest }: Extent,
): number {
  const { cost, lower, upper, rowLower, rowUpper } = stage;
  clearSums(rowLower.length);
  for (const entry of stage.B) sums[entry[0]] += entry[2] * u[entry[1]];
  let bound = 0;
  for (let i = 0; i < rowLower.length; i++) {
    if (y[i] !== 0) bound += y[i] * ((y[i] > 0 ? rowLower[i] : rowUpper[i]) - sums[i]);
  }
  clearSums(x.length);
  const noise = noiseIn(y, finest.price, rowLower.length);
  for (const entry of stage.A) {
    const price = y[entry[0]];
    if (price === 0) continue;
    sums[entry[1]] -= entry[2] * price;
    errors[entry[1]] += Math.abs(entry[2]) * (ROUNDING.dual * Math.abs(price) + noise);
  }
  for (const { weight, intercept, slope } of cuts) {
    bound += weight * intercept;
    const slopeNoise = noiseIn(slope, finest.price);
    for (let k = 0; k < state.length; k++) {
      sums[state[k]] += weight * slope[k];
      if (slope[k] !== 0) errors[state[k]] += weight * (ROUNDING.dual * Math.abs(slope[k]) + slopeNoise);
    }
  }
  for (let j = 0; j < x.length; j++) {
    const reduced = cost[j] + sums[j];
    const end = reduced > 0 ? lower[j] : upper[j];
    if (Math.abs(reduced) <= errors[j]) bound += reduced * x[j];
    else if (Number.isFinite(end)) bound += reduced * end;
    else {
      // A gain that HiGHS has overlooked altogether may be a ray.
      const isOverlooked = cost[j] !== 0 && reduced / cost[j] > 0.5;
      bound += reduced * x[j] - (Math.abs(reduced) * farthest) / (isOverlooked ? Number.EPSILON : 1);
    }
  }
  return bound;
}
