// AssemblyScript: the model of ../fit/fill-gaps.ts.
import { factorise, solveLower, solveUpper } from '../../numeric/assembly/cholesky';
import { addRows, addWeightedRows, clear, combine, copy, dot, multiply, product } from '../../numeric/assembly/linear';
import { Stream } from '../../numeric/assembly/stream';
import { Input, List, Matrix, Output, OwnVector, Vector } from '../../numeric/assembly/vector';

const LEAST_RESIDUAL_VARIANCE = 0.005;
/** `square` has room for at least this many numbers. */
const BLOCK = 4;

/** Writes the periods at which a series' runs of returns begin and end, in turn, and counts those. */
export function findRuns(returns: Input, edges: Output): i32 {
  let count = 0;
  for (let t = 0; t <= returns.length; t++)
    if ((t < returns.length && !isNaN(returns[t])) != (count % 2 == 1)) edges[count++] = t;
  return count;
}

/** Row t is loadingsᵀ·f_t plus independent residuals, with f_t standard normal. */
export class GapModel {
  readonly length: i32;
  /** One row per factor. */
  readonly loadings: Matrix;
  readonly residualVariance: OwnVector;
  private readonly panel: Matrix;
  private readonly width: i32;
  /** An era is a run of periods in which the same series are observed. Here each begins, and the last ends. */
  private readonly eras: List<i32>;
  /** The eras at which runs of returns begin and end. Those of series i stand from `firstEdges[i]` on. */
  private readonly edges: List<i32>;
  private readonly firstEdges: List<i32>;
  /** By series: the count of its returns. */
  private readonly counts: Vector;
  /** The posterior mean of the factors: one row per period. */
  private readonly factors: Matrix;
  /** By era: the Cholesky factor of the posterior precision of f_t. */
  private readonly precisions: Matrix;
  /** By era: the sum of E f fᵀ over the periods before it, so that a run's sum is one subtraction. */
  private readonly runningSquares: Matrix;
  /** Room: as large as the loadings, as the factors' covariance, and as one and two rows of that. */
  private readonly wide: Matrix;
  private readonly covariance: Matrix;
  private readonly square: Vector;
  private readonly small: Matrix;
  private readonly perSeries: OwnVector;

  /** The E step: the distribution of each period's factors, given what was observed in it. */
  inferFactors(): void {
    const size = this.loadings.rowCount;
    const covariance = this.covariance;
    const square = this.square;
    const gains = this.small.row(0);
    for (let i = 0; i < this.length; i++) this.perSeries[i] = 1 / this.residualVariance[i];
    for (let j = 0; j < size; j++) product(this.wide.row(j), 1, this.loadings.row(j), this.perSeries, this.length);
    this.sumPrecisions();
    // Within an era the factors' covariance is one matrix, and their means are one linear map of each row.
    for (let era = 0; era + 1 < this.precisions.rowCount; era++) {
      const precision = this.precisions.row(era);
      factorise(precision, size);
      for (let j = 0; j < size; j++) {
        clear(covariance.row(j), covariance.length);
        covariance.row(j)[j] = 1;
        solveLower(precision, size, covariance.row(j));
        solveUpper(precision, size, covariance.row(j));
      }
      copy(square, this.runningSquares.row(era), this.precisions.length);
      for (let t = this.eras[era]; t < this.eras[era + 1]; t++) {
        const means = this.factors.row(t);
        multiply(gains, this.wide, this.panel.row(t));
        multiply(means, covariance, gains);
        addOuterProduct(square, means, means, size);
      }
      const periods = this.eras[era + 1] - this.eras[era];
      for (let j = 0; j < size; j++)
        for (let k = 0; k <= j; k++) square[j * size + k] += periods * covariance.row(j)[k];
      copy(this.runningSquares.row(era + 1), square, this.precisions.length);
    }
  }

  /** The M step: each series is regressed on the factors over its own periods. */
  refitLoadings(): void {
    const size = this.loadings.rowCount;
    const squareLength = this.precisions.length;
    const square = this.square;
    const wide = this.wide;
    const loading = this.small.row(0);
    const priorVariance = this.small.row(1);
    this.sumProducts();
    // A normal prior as wide as each factor's loadings are across series keeps a short history from overfitting.
    for (let j = 0; j < size; j++)
      priorVariance[j] = dot(this.loadings.row(j), this.loadings.row(j), this.length) / this.width + 1e-9;
    for (let i = 0; i < this.width; i++) {
      clear(square, squareLength);
      for (let at = this.firstEdges[i]; at < this.firstEdges[i + 1]; at++)
        combine(square, 1, square, at % 2 == 0 ? -1 : 1, this.runningSquares.row(this.edges[at]), squareLength);
      for (let j = 0; j < size; j++) {
        square[j * size + j] += this.residualVariance[i] / priorVariance[j];
        loading[j] = wide.row(j)[i];
      }
      factorise(square, size);
      solveLower(square, size, loading);
      solveUpper(square, size, loading);
      let explained = 0.0;
      for (let j = 0; j < size; j++) {
        this.loadings.row(j)[i] = loading[j];
        explained += loading[j] * wide.row(j)[i];
      }
      this.residualVariance[i] = max(LEAST_RESIDUAL_VARIANCE, 1 - explained / this.counts[i]);
    }
  }

  /** After an E step, fills the gaps of the first `count` of these series. @param next Room for as many. */
  drawMissing(incomplete: List<i32>, count: i32, next: List<i32>, stream: Stream): void {
    const size = this.loadings.rowCount;
    const drawn = this.small.row(0);
    const common = this.perSeries;
    // Each series' edges are used up as they pass. After an even number of them, it is in a gap.
    for (let k = 0; k < count; k++) next[k] = this.firstEdges[incomplete[k]];
    for (let t = 0, era = 0; t < this.panel.rowCount; t++) {
      if (t == this.eras[era + 1]) era++;
      stream.fillNormal(drawn, size);
      solveUpper(this.precisions.row(era), size, drawn);
      combine(drawn, 1, drawn, 1, this.factors.row(t), this.small.length);
      clear(common, this.length);
      addRows(common, this.loadings, drawn);
      for (let k = 0; k < count; k++) {
        const i = incomplete[k];
        if (next[k] < this.firstEdges[i + 1] && this.edges[next[k]] == era) next[k] += 1;
        if (next[k] % 2 == 0) this.panel.row(t)[i] = common[i] + sqrt(this.residualVariance[i]) * stream.normal();
      }
    }
  }

  /** wide = factorsᵀ · panel, a few periods at a time so that they stay in cache. */
  private sumProducts(): void {
    const size = this.loadings.rowCount;
    const weights = this.square;
    clear(this.wide.row(0), size * this.length);
    for (let start = 0; start < this.panel.rowCount; start += BLOCK) {
      const rows = min(BLOCK, this.panel.rowCount - start);
      for (let j = 0; j < size; j++) {
        for (let k = 0; k < rows; k++) weights[k] = this.factors.row(start + k)[j];
        addWeightedRows(this.wide.row(j), this.wide.row(j), this.panel.row(start), weights, rows, this.length);
      }
    }
  }

  /** An era's precision is I + Σ b bᵀ / ψ over its observed series: add at each run's start, subtract at its end. */
  private sumPrecisions(): void {
    const size = this.loadings.rowCount;
    const precisions = this.precisions;
    const length = precisions.length;
    const loading = this.small.row(0);
    const weighted = this.small.row(1);
    clear(precisions.row(0), precisions.rowCount * length);
    for (let j = 0; j < size; j++) precisions.row(0)[j * size + j] = 1;
    for (let i = 0; i < this.width; i++) {
      for (let j = 0; j < size; j++) {
        loading[j] = this.loadings.row(j)[i];
        weighted[j] = this.wide.row(j)[i];
      }
      for (let at = this.firstEdges[i]; at < this.firstEdges[i + 1]; at++) {
        addOuterProduct(precisions.row(this.edges[at]), weighted, loading, size);
        for (let j = 0; j < size; j++) weighted[j] = -weighted[j];
      }
    }
    for (let era = 1; era < precisions.rowCount; era++)
      combine(precisions.row(era), 1, precisions.row(era), 1, precisions.row(era - 1), length);
  }
}

/** Adds the lower triangle of a bᵀ. */
function addOuterProduct(square: Vector, a: Vector, b: Vector, size: i32): void {
  for (let j = 0; j < size; j++) {
    const row = square.from(j * size);
    const factor = a[j];
    for (let k = 0; k <= j; k++) row[k] += factor * b[k];
  }
}
