import { InputError } from '../../errors.js';
import { isOperator, SparseMatrix, type Matrix } from './operators.js';
import type { StageData } from './problem.js';
import { allFinite } from './vectors.js';

/** The sizes that a stage's data must have, and how to name the stage in a message. */
export interface Shape {
  readonly place: string;
  readonly variables: number;
  readonly rows: number;
  readonly previous: number;
}

const NOT_FINITE = 'holds a value that is not a finite number. Check the data and the sampler.';

/** Refuses data of the wrong size, numbers that are not finite and a concave h. It runs at every node. */
export function checkData(data: StageData, shape: Shape): void {
  const { place, variables, rows, previous } = shape;
  if (typeof data !== 'object' || data === null) throw new InputError(`${place}: data must give an object.`);
  checkVector(place, 'c', data.c, variables, 'variable of the set');
  checkVector(place, 'curvature', data.curvature, variables, 'variable of the set');
  checkVector(place, 'b', data.b, rows, 'row of the cone');
  checkMatrix(place, 'A', data.A, rows, variables, 'the set');
  checkMatrix(place, 'B', data.B, rows, previous, 'the previous stage');
  if (!Number.isFinite(data.constant ?? 0)) throw new InputError(`${place}: constant ${NOT_FINITE}`);
  if (!data.curvature) return;
  if (data.h) throw new InputError(`${place}: give h or curvature, not both.`);
  for (let j = 0; j < variables; j++) {
    if (data.curvature[j] < 0) throw new InputError(`${place}: curvature[${j}] is negative, so h is not convex.`);
  }
}

/** `noBound` is the infinity, if any, that an entry may be. */
export function checkVector(
  place: string,
  name: string,
  vector: ArrayLike<number> | undefined,
  size: number,
  each: string,
  noBound?: number,
): void {
  if (vector === undefined) return;
  if (vector.length !== size) {
    throw new InputError(`${place}: ${name} has ${vector.length} entries. Give ${size}, one for each ${each}.`);
  }
  if (!allFinite(vector, noBound)) throw new InputError(`${place}: ${name} ${NOT_FINITE}`);
}

export function checkCount(name: string, value: number, least: number): void {
  if (Number.isInteger(value) && value >= least) return;
  throw new InputError(`${name} is ${value}. Give a whole number of ${least} or more.`);
}

function checkMatrix(
  place: string,
  name: string,
  matrix: Matrix | undefined,
  rows: number,
  columns: number,
  owner: string,
): void {
  if (matrix === undefined) return;
  const height = isOperator(matrix) ? matrix.rows : matrix.length;
  let width = isOperator(matrix) ? matrix.columns : columns;
  let finite = !(matrix instanceof SparseMatrix) || allFinite(matrix.values);
  if (!isOperator(matrix)) {
    for (let i = 0; i < height; i++) {
      if (matrix[i].length !== columns) width = matrix[i].length;
      finite &&= allFinite(matrix[i]);
    }
  }
  if (height !== rows || width !== columns) {
    throw new InputError(
      `${place}: ${name} is ${height} × ${width}, but the cone has ${rows} rows and ${owner} has ${columns} variables.`,
    );
  }
  if (!finite) throw new InputError(`${place}: ${name} ${NOT_FINITE}`);
}
