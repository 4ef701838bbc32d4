import { InputError } from '../../errors.js';
import { lengthOf } from './vectors.js';

export interface ConeBlock {
  readonly kind: 'zero' | 'non-negative' | 'second-order' | 'rotated-second-order';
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
  /** Rows (t, s, z) with 2 t s ≥ ‖z‖² and t, s ≥ 0. */
  rotatedSecondOrder(size: number): Cone {
    if (size < 2) throw new InputError(`A rotated cone needs 2 or more rows, not ${size}.`);
    return block('rotated-second-order', size);
  },
  product: (...factors: Cone[]): Cone => factors.flat(),
};

/** False if each row of the block is a constraint of its own. */
export const isCurved = (kind: ConeBlock['kind']): boolean => kind !== 'zero' && kind !== 'non-negative';

export function coneSize(cone: Cone): number {
  return cone.reduce((sum, { size }) => sum + size, 0);
}

/** Projects y on the dual cone K*. The dual of the zero cone is everything; the others are their own duals. */
export function projectOnDual(cone: Cone, y: Float64Array): void {
  for (let index = 0, from = 0; index < cone.length; index++) {
    const { kind, size } = cone[index];
    if (kind === 'second-order') projectOnSecondOrder(y, from, from + size);
    else if (kind === 'non-negative') for (let i = from; i < from + size; i++) y[i] = y[i] < 0 ? 0 : y[i];
    else if (kind === 'rotated-second-order') {
      rotate(y, from);
      projectOnSecondOrder(y, from, from + size);
      rotate(y, from);
    }
    from += size;
  }
}

/** Takes the rotated cone to the second-order cone, and back. */
function rotate(y: Float64Array, at: number): void {
  const sum = y[at] + y[at + 1];
  y[at + 1] = (y[at] - y[at + 1]) * Math.SQRT1_2;
  y[at] = sum * Math.SQRT1_2;
}

function projectOnSecondOrder(y: Float64Array, from: number, to: number): void {
  const length = lengthOf(y, from + 1, to);
  if (length <= y[from]) return;
  y[from] = Math.max(0, (y[from] + length) / 2);
  const shrink = y[from] === 0 ? 0 : y[from] / length;
  for (let i = from + 1; i < to; i++) y[i] *= shrink;
}

/** Gives the rows of each second-order block their largest value: a cone keeps its shape only under one scale. */
export function levelWithinBlocks(cone: Cone, perRow: Float64Array): void {
  for (let index = 0, from = 0; index < cone.length; index++) {
    const { kind, size } = cone[index];
    if (isCurved(kind)) {
      let largest = -Infinity;
      for (let i = from; i < from + size; i++) largest = Math.max(largest, perRow[i]);
      perRow.fill(largest, from, from + size);
    }
    from += size;
  }
}
