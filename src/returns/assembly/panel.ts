// AssemblyScript: the passes that the fit makes over all series at once.
import { factorise, solveLower } from '../../numeric/assembly/cholesky';
import {
  addProduct,
  addWeightedRows,
  clear,
  combine,
  dot,
  multiplyRows,
  product,
  scale,
} from '../../numeric/assembly/linear';
import { Input, List, Matrix, Output, OwnVector, Vector } from '../../numeric/assembly/vector';

/** Rows are multiplied in blocks of about this many entries, so that a block is still in cache for its second use. */
const BLOCK_ENTRIES = 4096;
/** Rows are scored as Student's t, so that one turbulent period does not decide. */
const TAIL_DEGREES = 8.0;
const LEAST_RESIDUAL_VARIANCE = 0.002;

/** One row per period, one column per series, with no gaps. */
export class Panel {
  readonly length: i32;
  readonly width: i32;
  readonly matrix: Matrix;
  private readonly perRow: Vector;
  private readonly perSeries: OwnVector;

  /** Writes a series at mean 0 and variance 1. Where a return is missing, the entry stays 0. */
  setSeries(series: i32, returns: Input, mean: f64, std: f64): void {
    for (let t = 0; t < returns.length; t++)
      if (!isNaN(returns[t])) this.matrix.row(t)[series] = (returns[t] - mean) / std;
  }

  /** out = a series in `count` of the listed periods, from the list's place `first` on. */
  readSeries(series: i32, periods: List<i32>, first: i32, count: i32, out: Vector): void {
    for (let k = 0; k < count; k++) out[k] = this.matrix.row(periods[first + k])[series];
  }

  /** out = the mean square of each series, over the rows from `start` up to and without `end`. */
  meanSquares(start: i32, end: i32, out: Vector): void {
    clear(out, this.length);
    for (let t = start; t < end; t++)
      addProduct(out, out, 1 / <f64>(end - start), this.matrix.row(t), this.matrix.row(t), this.length);
  }

  /** out = each row's sum of squares, times `factor`. */
  rowSquares(factor: f64, out: Output): void {
    for (let t = 0; t < out.length; t++) out[t] = factor * dot(this.matrix.row(t), this.matrix.row(t), this.length);
  }

  /** Gives each series a mean of 0 and a variance of 1 again. */
  standardise(): void {
    const matrix = this.matrix;
    const rows = matrix.rowCount;
    const each = this.perSeries;
    clear(each, this.length);
    for (let t = 0; t < rows; t++) combine(each, 1, each, 1 / <f64>rows, matrix.row(t), this.length);
    for (let t = 0; t < rows; t++) combine(matrix.row(t), 1, matrix.row(t), -1, each, this.length);
    this.meanSquares(0, rows, each);
    for (let i = 0; i < this.length; i++) each[i] = each[i] > 0 ? 1 / sqrt(each[i]) : 0;
    for (let t = 0; t < rows; t++) product(matrix.row(t), 1, matrix.row(t), each, this.length);
  }

  /** out = XᵀX·x / rows, over the first `rowCount` rows. */
  applyCovariance(out: Vector, x: Vector, rowCount: i32): void {
    const length = this.length;
    const block = 4 * (1 + BLOCK_ENTRIES / length / 4);
    clear(out, length);
    for (let start = 0; start < rowCount; start += block) {
      const rows = min(block, rowCount - start);
      multiplyRows(this.perRow, this.matrix.row(start), x, rows, length);
      addWeightedRows(out, out, this.matrix.row(start), this.perRow, rows, length);
    }
    scale(out, 1 / <f64>rowCount, out, length);
  }

  /**
   * Writes the log-likelihood of each of the last rows, up to a constant, under as many factors as there are
   * `strengths`. Woodbury's identity keeps it O(nh).
   * @param weighted Room for one row more than there are factors, as `inner` has for their square.
   */
  scoreLastRows(
    variances: Vector,
    directions: Matrix,
    strengths: Input,
    weighted: Matrix,
    inner: Vector,
    scores: Output,
  ): void {
    const length = this.length;
    const count = strengths.length;
    const precisions = this.perSeries;
    const projection = inner.from(count * count);
    scale(precisions, 1, variances, length);
    for (let j = 0; j < count; j++)
      addProduct(precisions, precisions, -strengths[j] * strengths[j], directions.row(j), directions.row(j), length);
    let logDeterminant = 0.0;
    for (let i = 0; i < this.width; i++) {
      precisions[i] = 1 / max(LEAST_RESIDUAL_VARIANCE, precisions[i]);
      logDeterminant -= Math.log(precisions[i]);
    }
    for (let j = 0; j < count; j++) {
      product(weighted.row(j), strengths[j], directions.row(j), precisions, length);
      for (let k = 0; k <= j; k++)
        inner[j * count + k] = (j == k ? 1 : 0) + strengths[k] * dot(weighted.row(j), directions.row(k), length);
    }
    factorise(inner, count);
    for (let j = 0; j < count; j++) logDeterminant += 2 * Math.log(inner[j * count + j]);
    for (let k = 0; k < scores.length; k++) {
      const row = this.matrix.row(this.matrix.rowCount - scores.length + k);
      product(weighted.row(count), 1, row, precisions, length);
      let distance = dot(weighted.row(count), row, length);
      multiplyRows(projection, weighted.row(0), row, count, length);
      solveLower(inner, count, projection);
      for (let j = 0; j < count; j++) distance -= projection[j] * projection[j];
      scores[k] = -0.5 * (logDeterminant + (TAIL_DEGREES + this.width) * Math.log1p(distance / (TAIL_DEGREES - 2)));
    }
  }
}

/** Sums over the members of a portfolio that traded in each period. */
export class Members {
  /** Of weight · return, of weight, and of weight · standard deviation. */
  readonly totals: Vector;
  readonly held: Vector;
  readonly risk: Vector;

  add(returns: Input, weight: f64, std: f64): void {
    for (let t = 0; t < returns.length; t++) {
      if (isNaN(returns[t])) continue;
      this.totals[t] += weight * returns[t];
      this.held[t] += weight;
      this.risk[t] += weight * std;
    }
  }

  /** Each period's return on those members. With little of the portfolio trading, there is none. */
  readReturns(out: Output): void {
    let most = 0.0;
    for (let t = 0; t < out.length; t++) most = max(most, this.risk[t]);
    for (let t = 0; t < out.length; t++) out[t] = this.risk[t] >= most / 3 ? this.totals[t] / this.held[t] : NaN;
  }
}
