import { InputError } from '../../errors.js';
import { dot, isIndex } from './vectors.js';

/** A linear map from `columns` numbers to `rows` numbers. */
export interface Operator {
  readonly rows: number;
  readonly columns: number;
  /** out += scale · M x */
  addProduct(scale: number, x: Float64Array, out: Float64Array): void;
  /** out += scale · Mᵀ y */
  addTransposedProduct(scale: number, y: Float64Array, out: Float64Array): void;
}

/** An operator, or a dense matrix as a list of rows. */
export type Matrix = Operator | readonly ArrayLike<number>[];

/** One non-zero of a sparse matrix. */
export type Entry = readonly [row: number, column: number, value: number];

/** Compressed sparse rows. */
export class SparseMatrix implements Operator {
  readonly rowStarts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;

  /** Entries at one position add up. */
  constructor(
    readonly rows: number,
    readonly columns: number,
    entries: readonly Entry[],
  ) {
    const merged: [number, number, number][] = [];
    for (const [row, column, value] of entries.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])) {
      if (!isIndex(row, rows) || !isIndex(column, columns)) {
        throw new InputError(`Entry (${row}, ${column}) is outside a ${rows} × ${columns} matrix. Count from 0.`);
      }
      const last = merged.at(-1);
      if (last?.[0] === row && last[1] === column) last[2] += value;
      else merged.push([row, column, value]);
    }
    const kept = merged.filter((entry) => entry[2] !== 0);
    this.rowStarts = new Int32Array(rows + 1);
    for (const [row] of kept) this.rowStarts[row + 1]++;
    for (let row = 0; row < rows; row++) this.rowStarts[row + 1] += this.rowStarts[row];
    this.indices = new Int32Array(kept.map((entry) => entry[1]));
    this.values = new Float64Array(kept.map((entry) => entry[2]));
  }

  addProduct(scale: number, x: Float64Array, out: Float64Array): void {
    const { rows, rowStarts, indices, values } = this;
    for (let row = 0, at = 0; row < rows; row++) {
      let sum = 0;
      for (const end = rowStarts[row + 1]; at < end; at++) sum += values[at] * x[indices[at]];
      out[row] += scale * sum;
    }
  }

  addTransposedProduct(scale: number, y: Float64Array, out: Float64Array): void {
    const { rows, rowStarts, indices, values } = this;
    for (let row = 0; row < rows; row++) {
      const factor = scale * y[row];
      if (factor === 0) continue;
      for (let at = rowStarts[row], end = rowStarts[row + 1]; at < end; at++) out[indices[at]] += factor * values[at];
    }
  }
}

export function sparse(rows: number, columns: number, entries: readonly Entry[]): Operator {
  return new SparseMatrix(rows, columns, entries);
}

/** A view of the caller's rows, so a sampler may change them in place. */
export class DenseMatrix implements Operator {
  constructor(public entries: readonly ArrayLike<number>[]) {}

  get rows(): number {
    return this.entries.length;
  }

  get columns(): number {
    return this.entries[0]?.length ?? 0;
  }

  addProduct(scale: number, x: Float64Array, out: Float64Array): void {
    const { entries } = this;
    for (let i = 0; i < entries.length; i++) out[i] += scale * dot(entries[i], x);
  }

  addTransposedProduct(scale: number, y: Float64Array, out: Float64Array): void {
    const { entries } = this;
    for (let i = 0; i < entries.length; i++) {
      const row = entries[i];
      const factor = scale * y[i];
      for (let j = 0; j < row.length; j++) out[j] += factor * row[j];
    }
  }
}

export const isOperator = (matrix: Matrix): matrix is Operator => !Array.isArray(matrix);

/** The non-zeros of a matrix. A caller's own operator is probed one column at a time. */
export function entriesOf(matrix: Matrix | undefined): Entry[] {
  const entries: Entry[] = [];
  if (matrix instanceof SparseMatrix) {
    for (let row = 0; row < matrix.rows; row++) {
      for (let at = matrix.rowStarts[row]; at < matrix.rowStarts[row + 1]; at++) {
        entries.push([row, matrix.indices[at], matrix.values[at]]);
      }
    }
  } else if (matrix) {
    const operator = isOperator(matrix) ? matrix : new DenseMatrix(matrix);
    const unit = new Float64Array(operator.columns);
    const image = new Float64Array(operator.rows);
    for (let column = 0; column < operator.columns; column++) {
      unit[column] = 1;
      operator.addProduct(1, unit, image.fill(0));
      unit[column] = 0;
      image.forEach((value, row) => value !== 0 && entries.push([row, column, value]));
    }
  }
  return entries;
}
