import type { RowMatrix, Vector } from '../../numeric/arena.js';
import { Random } from '../../numeric/random.js';
import { factorise, solveLower, solveUpper } from './cholesky.js';
import { factorStrengths, principalComponents, type Panel } from './components.js';
import type { Series } from './sample.js';

const MOST_FACTORS = 10;
const EM_STEPS = 8;
const LEAST_RESIDUAL_VARIANCE = 0.005;

/** Periods from `start` up to, and without, `end`. */
interface Span {
  readonly start: number;
  readonly end: number;
}

/**
 * Replaces each missing entry of a standardised panel (a zero, so far) by a seeded draw given the rest of its row,
 * under a factor model that EM fits to the observed entries alone. Filling in expected values would overstate
 * correlations, and leaving zeros would understate them.
 */
export function fillGaps(panel: Panel, series: readonly Series[]): void {
  const model = new GapModel(panel, series);
  for (let step = 0; step < EM_STEPS; step++) {
    model.inferFactors();
    model.refitLoadings();
  }
  model.drawMissing(new Random(1));
}

/** Row t is loadingsᵀ·f_t plus independent residuals, with f_t standard normal. */
class GapModel {
  private readonly size: number;
  private readonly periods: number;
  private readonly observed: readonly (readonly Span[])[];
  /** One row per factor. */
  private readonly loadings: RowMatrix;
  private readonly residualVariance: Float64Array;
  /** The posterior mean of the factors: one row per factor, one column per period. */
  private readonly factors: RowMatrix;
  /** Row t: the Cholesky factor of the posterior precision of f_t. */
  private readonly precisions: RowMatrix;
  /** Row t: the sum of E f fᵀ over the periods before t, so that a span's sum is one subtraction. */
  private readonly runningSquares: RowMatrix;
  private readonly wide: RowMatrix;
  private readonly square: Vector;
  private readonly small: Vector;

  constructor(
    private readonly panel: Panel,
    private readonly series: readonly Series[],
  ) {
    const { arena, matrix, width } = panel;
    this.periods = matrix.rows.length;
    const wanted = Math.min(MOST_FACTORS, width - 1, Math.ceil(this.periods / 20));
    const components = principalComponents(panel, wanted + 1);
    const strengths = factorStrengths(components, width, Math.min(wanted, components.values.length));
    this.size = strengths.length;
    this.observed = series.map(({ returns }) => observedSpans(returns));
    this.loadings = arena.matrix(this.size, width);
    this.residualVariance = new Float64Array(width).fill(0.5);
    strengths.forEach((strength, j) => {
      arena.combine(this.loadings.rows[j], strength, components.directions[j], 0, components.directions[j]);
    });
    this.factors = arena.matrix(this.size, this.periods);
    this.precisions = arena.matrix(this.periods + 1, this.size ** 2);
    this.runningSquares = arena.matrix(this.periods + 1, this.size ** 2);
    this.wide = arena.matrix(this.size, width);
    this.square = arena.vector(this.size ** 2);
    this.small = arena.vector(this.size);
  }

  /** The E step: the distribution of each period's factors, given what was observed in it. */
  inferFactors(): void {
    const { size, small, wide, runningSquares } = this;
    const { arena, matrix, width } = this.panel;
    this.sumPrecisions();
    this.loadings.rows.forEach(({ data }, j) => {
      for (let i = 0; i < width; i++) wide.rows[j].data[i] = data[i] / this.residualVariance[i];
    });
    const column = new Float64Array(size);
    for (let t = 0; t < this.periods; t++) {
      const precision = this.precisions.rows[t].data;
      factorise(precision, size);
      arena.multiply(small, wide, matrix.rows[t]);
      solveLower(precision, size, small.data);
      solveUpper(precision, size, small.data);
      const before = runningSquares.rows[t].data;
      const after = runningSquares.rows[t + 1].data;
      for (let j = 0; j < size; j++) {
        this.factors.rows[j].data[t] = small.data[j];
        for (let k = 0; k < size; k++) column[k] = k === j ? 1 : 0;
        solveLower(precision, size, column);
        solveUpper(precision, size, column);
        for (let k = 0; k <= j; k++)
          after[j * size + k] = before[j * size + k] + column[k] + small.data[j] * small.data[k];
      }
    }
  }

  /** The M step: each series is regressed on the factors over its own periods. */
  refitLoadings(): void {
    const { size, square, wide, runningSquares } = this;
    const { arena, matrix, width } = this.panel;
    const loading = this.small.data;
    wide.rows.forEach((products, j) => {
      arena.clear(products);
      arena.addRows(products, matrix, this.factors.rows[j]);
    });
    // A normal prior as wide as each factor's loadings are across series keeps a short history from overfitting.
    const priorVariance = this.loadings.rows.map((row) => arena.dot(row, row) / width + 1e-9);
    for (let i = 0; i < width; i++) {
      arena.clear(square);
      for (const { start, end } of this.observed[i]) {
        arena.combine(square, 1, square, 1, runningSquares.rows[end]);
        arena.combine(square, 1, square, -1, runningSquares.rows[start]);
      }
      for (let j = 0; j < size; j++) {
        square.data[j * size + j] += this.residualVariance[i] / priorVariance[j];
        loading[j] = wide.rows[j].data[i];
      }
      factorise(square.data, size);
      solveLower(square.data, size, loading);
      solveUpper(square.data, size, loading);
      let explained = 0;
      for (let j = 0; j < size; j++) {
        this.loadings.rows[j].data[i] = loading[j];
        explained += loading[j] * wide.rows[j].data[i];
      }
      this.residualVariance[i] = Math.max(LEAST_RESIDUAL_VARIANCE, 1 - explained / this.series[i].count);
    }
  }

  drawMissing(random: Random): void {
    const { size, small, series } = this;
    const { arena, matrix, width } = this.panel;
    this.inferFactors();
    const common = arena.vector(width);
    const incomplete = [...series.keys()].filter((i) => series[i].count < this.periods && series[i].std > 0);
    for (let t = 0; t < this.periods; t++) {
      random.fillNormal(small.data, size);
      solveUpper(this.precisions.rows[t].data, size, small.data);
      for (let j = 0; j < size; j++) small.data[j] += this.factors.rows[j].data[t];
      arena.clear(common);
      arena.addRows(common, this.loadings, small);
      for (const i of incomplete) {
        if (!Number.isNaN(series[i].returns[t])) continue;
        matrix.rows[t].data[i] = common.data[i] + Math.sqrt(this.residualVariance[i]) * random.normal();
      }
    }
  }

  /** Period t's precision is I + Σ b bᵀ / ψ over its observed series: add at each span's start, subtract at its end. */
  private sumPrecisions(): void {
    const { size, square } = this;
    const { arena, width } = this.panel;
    const { rows } = this.precisions;
    const loading = this.small.data;
    for (const row of rows) arena.clear(row);
    for (let j = 0; j < size; j++) rows[0].data[j * size + j] = 1;
    for (let i = 0; i < width; i++) {
      for (let j = 0; j < size; j++) {
        loading[j] = this.loadings.rows[j].data[i];
        for (let k = 0; k <= j; k++) square.data[j * size + k] = (loading[j] * loading[k]) / this.residualVariance[i];
      }
      for (const { start, end } of this.observed[i]) {
        arena.combine(rows[start], 1, rows[start], 1, square);
        arena.combine(rows[end], 1, rows[end], -1, square);
      }
    }
    for (let t = 1; t < this.periods; t++) arena.combine(rows[t], 1, rows[t], 1, rows[t - 1]);
  }
}

function observedSpans(returns: Float64Array): Span[] {
  const spans: Span[] = [];
  for (let t = 0; t < returns.length; t++) {
    const start = t;
    while (t < returns.length && !Number.isNaN(returns[t])) t++;
    if (t > start) spans.push({ start, end: t });
  }
  return spans;
}
