import { InputError } from '../errors.js';

export interface ConeBlock {
  readonly kind: 'zero' | 'non-negative' | 'second-order';
  readonly size: number;
}

/** K, a product of blocks over consecutive rows of A x - b - B u. */
export type Cone = readonly ConeBlock[];

function block(kind: ConeBlock['kind'], size: number): Cone {
  if (!Number.isInteger(size) || size < 0) throw new InputError(`A cone needs a whole number of rows, not ${size}.`);
  return size === 0 ? [] : [{ kind, size }];
}

export const cones = {
  /** Rows that equal 0. */
  zero: (size: number): Cone => block('zero', size),
  /** Rows that are 0 or more. */
  nonNegative: (size: number): Cone => block('non-negative', size),
  /** Rows (t, z) with t ≥ ‖z‖. */
  secondOrder: (size: number): Cone => block('second-order', size),
  product: (...factors: Cone[]): Cone => factors.flat(),
};

export function coneSize(cone: Cone): number {
  return cone.reduce((sum, { size }) => sum + size, 0);
}

/** Projects y on the dual cone K*. The dual of the zero cone is everything; the other two are their own duals. */
export function projectOnDual(cone: Cone, y: Float64Array): void {
  for (let index = 0, from = 0; index < cone.length; index++) {
    const { kind, size } = cone[index];
    if (kind === 'second-order') projectOnSecondOrder(y, from, from + size);
    else if (kind === 'non-negative') for (let i = from; i < from + size; i++) if (y[i] < 0) y[i] = 0;
    from += size;
  }
}

export function projectOnSecondOrder(y: Float64Array, from: number, to: number): void {
  let squares = 0;
  for (let i = from + 1; i < to; i++) squares += y[i] * y[i];
  const length = Math.sqrt(squares);
  if (length <= y[from]) return;
  y[from] = Math.max(0, (y[from] + length) / 2);
  const shrink = y[from] === 0 ? 0 : y[from] / length;
  for (let i = from + 1; i < to; i++) y[i] *= shrink;
}

/** Gives the rows of each second-order block their largest value: a cone keeps its shape only under one scale. */
export function levelWithinBlocks(cone: Cone, perRow: Float64Array): void {
  for (let index = 0, from = 0; index < cone.length; index++) {
    const { kind, size } = cone[index];
    if (kind === 'second-order') {
      let largest = -Infinity;
      for (let i = from; i < from + size; i++) largest = Math.max(largest, perRow[i]);
      perRow.fill(largest, from, from + size);
    }
    from += size;
  }
}
