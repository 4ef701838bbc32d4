import type { Highs, Model } from 'highs';
import { InputError } from '../../errors.js';
import { SparseMatrix } from '../dsa/operators.js';
import type { LinearStage } from './problem.js';

export type { Highs, Model };
export type LpStatus = 'optimal' | 'infeasible' | 'unbounded';
export type Program = Pick<LinearStage, 'cost' | 'lower' | 'upper' | 'A' | 'rowLower' | 'rowUpper'>;

/** The numbers of a problem are too far apart for the simplex method. Other units may help. */
export class PrecisionError extends InputError {}

let loading: Promise<Highs> | undefined;

export function loadHighs(): Promise<Highs> {
  return (loading ??= import('./highs-runtime.js').then(({ startHighs }) => startHighs()));
}

/** A unit that rounds nothing. */
export function nearestPowerOfTwo(size: number): number {
  return 2 ** Math.round(Math.log2(size));
}

/** The caller disposes of the model. */
export function createModel(highs: Highs, { cost, lower, upper, A, rowLower, rowUpper }: Program): Model {
  const [numCols, numRows] = [cost.length, rowLower.length];
  const { rowStarts: starts, indices, values } = new SparseMatrix(numRows, numCols, A);
  const model = highs.createModel();
  // Presolve would throw away the basis that makes the next solve cheap.
  model.options.set({
    output_flag: false,
    presolve: 'off',
    primal_feasibility_tolerance: 1e-9,
    dual_feasibility_tolerance: 1e-9,
    // By default HiGHS drops entries up to 1e-9, refuses those from 1e15, and takes 1e20 for infinity.
    // It allows no lower threshold than 1e-12.
    small_matrix_value: 1e-12,
    large_matrix_value: 1e300,
    infinite_bound: 1e300,
    infinite_cost: 1e300,
    // Ends cycling, which no clock could interrupt.
    simplex_iteration_limit: 10_000 + 100 * (numCols + numRows),
  });
  model.passModel({
    numCols,
    numRows,
    colCost: Float64Array.from(cost),
    colLower: Float64Array.from(lower),
    colUpper: Float64Array.from(upper),
    rowLower: Float64Array.from(rowLower),
    rowUpper: Float64Array.from(rowUpper),
    matrix: { format: 'csr', numRows, numCols, starts, indices, values },
  });
  return model;
}

const STATUSES: Record<number, LpStatus | undefined> = { 7: 'optimal', 8: 'infeasible', 10: 'unbounded' };
/** What to try, from a cold start, when a warm solve ends in anything but an optimum. */
const FALLBACKS: readonly Record<string, number>[] = [
  { primal_feasibility_tolerance: 1e-7, dual_feasibility_tolerance: 1e-7 },
  { primal_feasibility_tolerance: 1e-6, dual_feasibility_tolerance: 1e-6, simplex_strategy: 4 },
];

export function runModel(model: Model, place: string): LpStatus {
  model.raw.run();
  if (STATUSES[model.getModelStatus()] === 'optimal') return 'optimal';
  for (const fallback of FALLBACKS) {
    const usual = Object.fromEntries(Object.keys(fallback).map((name) => [name, model.options.get(name)]));
    model.options.set(fallback);
    model.clearSolver();
    model.raw.run();
    const status = STATUSES[model.getModelStatus()];
    model.options.set(usual);
    if (status) return status;
  }
  throw new PrecisionError(
    `HiGHS could not solve ${place} (status ${model.getModelStatus()}). It may be badly scaled.`,
  );
}
