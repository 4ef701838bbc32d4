import type { Highs, Model } from 'highs';
import { SparseMatrix } from '../dsa/operators.js';
import type { Entries, LinearStage } from './problem.js';

export type { Highs, Model };
export type LpStatus = 'optimal' | 'infeasible' | 'unbounded';
export type Program = Pick<LinearStage, 'cost' | 'lower' | 'upper' | 'A' | 'rowLower' | 'rowUpper'>;

let loading: Promise<Highs> | undefined;

export function loadHighs(): Promise<Highs> {
  // The package's types describe its CommonJS build, whose default export is nested once more.
  return (loading ??= import('highs').then((module) => (module.default as unknown as () => Promise<Highs>)()));
}

/** A matrix by position, row · columns + column, with repeated entries added up. */
export function byPosition(entries: Entries, columns: number): Map<number, number> {
  const values = new Map<number, number>();
  for (const [i, j, value] of entries) values.set(i * columns + j, (values.get(i * columns + j) ?? 0) + value);
  return values;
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
  throw new Error(`HiGHS could not solve ${place} (status ${model.getModelStatus()}). It may be badly scaled.`);
}
