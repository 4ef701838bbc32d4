import { levelWithinBlocks, type Cone } from './cones.js';
import { NormEstimator } from './operator-norm.js';
import { entriesOf, SparseMatrix, type Operator } from './operators.js';
import { clear } from './vectors.js';

/** A with each row divided by the length that it had at the stage's first node, and the norms that go with that. */
export class RowScaling implements Operator {
  readonly rows: number;
  private readonly norms: NormEstimator;
  private readonly inverseLengths: Float64Array;
  private readonly scratch: Float64Array;
  private A: Operator | undefined;
  private norm: number = 0;

  /** It sets `weights` to the squared lengths. */
  constructor(
    private readonly weights: Float64Array,
    readonly columns: number,
    private readonly cone: Cone,
  ) {
    this.rows = weights.length;
    this.norms = new NormEstimator(this.rows, columns);
    [this.inverseLengths, this.scratch] = [new Float64Array(this.rows), new Float64Array(this.rows)];
  }

  normOf(A: Operator): number {
    if (!this.A) this.measureRows(A);
    // Any other operator may have changed in place.
    if (A === this.A && A instanceof SparseMatrix) return this.norm;
    this.A = A;
    return (this.norm = this.norms.measure(this));
  }

  addProduct(scale: number, x: Float64Array, out: Float64Array): void {
    clear(this.scratch);
    this.A!.addProduct(scale, x, this.scratch);
    for (let i = 0; i < this.rows; i++) out[i] += this.inverseLengths[i] * this.scratch[i];
  }

  addTransposedProduct(scale: number, y: Float64Array, out: Float64Array): void {
    for (let i = 0; i < this.rows; i++) this.scratch[i] = this.inverseLengths[i] * y[i];
    this.A!.addTransposedProduct(scale, this.scratch, out);
  }

  /** Between multipliers; from 0 if there is no second. */
  distance(y: Float64Array, other?: Float64Array): number {
    let squares = 0;
    for (let i = 0; i < this.rows; i++) squares += this.weights[i] * (other ? y[i] - other[i] : y[i]) ** 2;
    return Math.sqrt(squares);
  }

  lengthOfTarget(b: Float64Array): number {
    return Math.sqrt(b.reduce((squares, value, i) => squares + value ** 2 / this.weights[i], 0));
  }

  private measureRows(A: Operator): void {
    const { weights } = this;
    weights.fill(0);
    for (const [i, , value] of entriesOf(A)) weights[i] += value * value;
    levelWithinBlocks(this.cone, weights);
    for (let i = 0; i < this.rows; i++) this.inverseLengths[i] = 1 / Math.sqrt((weights[i] ||= 1));
  }
}
