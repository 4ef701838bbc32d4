import type { Arena, RowMatrix, Vector } from '../../numeric/arena.js';
import type { Random } from '../../numeric/random.js';
import { isStagewiseDependent, type ReturnModel } from '../../returns/models/model.js';

/** One period's returns, and what they imply for the next. Returns are net of the cash rate: e = R - 1 - r. */
export interface MarketState {
  /** The excess returns just realised. */
  readonly excess: Vector;
  /** The expected excess returns of the coming period. */
  readonly mean: Vector;
  readonly factors: Float64Array;
  /** Realised less expected returns, and the standard normal factor shocks behind them. */
  readonly surprise: Vector;
  readonly shocks: Vector;
}

/** A return model laid out for the kernels. Its covariance is riskWeight · LᵀL + diag(residualVariance). */
export class Market {
  readonly assetCount: number;
  /** L: one row per factor, scaled by its shock; or one row per historical period. */
  readonly risk: RowMatrix;
  readonly riskWeight: number;
  readonly residualVariance: Vector;
  /** Normal returns are symmetric about their mean, so every draw has an equally likely mirror image. */
  readonly normal: boolean;
  readonly dependent: boolean;
  readonly today: MarketState;
  private readonly residualStd: Vector;
  private readonly intercept: Vector;
  private readonly loadings: RowMatrix;
  private readonly persistence: readonly number[];
  private readonly shockStd: readonly number[];
  private readonly weights: Vector;

  /** @param width Length of the vectors; entries beyond the assets stay zero. */
  constructor(
    readonly arena: Arena,
    model: ReturnModel,
    cashRate: number,
    readonly width: number = model.assets.length,
  ) {
    const factor = model.kind === 'factor' ? model : undefined;
    this.assetCount = model.assets.length;
    this.normal = factor !== undefined;
    this.dependent = isStagewiseDependent(model);
    this.persistence = factor?.factors.persistence ?? [];
    this.shockStd = factor?.factors.shockStd ?? [];
    this.weights = arena.vector(this.shockStd.length);
    this.intercept = this.vector(model.intercept.map((gross) => gross - 1 - cashRate));
    this.residualStd = this.vector(factor?.residualStd ?? []);
    this.residualVariance = this.vector(this.residualStd.data.map((std) => std * std));
    this.loadings = arena.matrix(this.shockStd.length, width);
    if (model.kind === 'factor') {
      this.risk = arena.matrix(this.shockStd.length, width);
      this.riskWeight = 1;
      this.loadings.rows.forEach((row, j) => {
        for (let i = 0; i < this.assetCount; i++) row.data[i] = model.loadings[i][j];
        arena.combine(this.risk.rows[j], this.shockStd[j], row, 0, row);
      });
    } else {
      this.risk = arena.matrix(model.deviations.length, width);
      this.riskWeight = 1 / model.deviations.length;
      model.deviations.forEach((row, period) => this.risk.rows[period].data.set(row));
    }
    this.today = this.createState();
    this.today.factors.set(factor?.factors.current ?? []);
    this.forecast(this.today);
  }

  /** A vector of the market's width that begins with the given values. */
  vector(values: ArrayLike<number> = []): Vector {
    const vector = this.arena.vector(this.width);
    vector.data.set(values);
    return vector;
  }

  createState(): MarketState {
    return {
      excess: this.vector(),
      mean: this.vector(this.intercept.data),
      factors: new Float64Array(this.shockStd.length),
      surprise: this.vector(),
      shocks: this.arena.vector(this.shockStd.length),
    };
  }

  /** Draws the period that follows `from` into `to`. */
  draw(from: MarketState, random: Random, to: MarketState): void {
    const { arena } = this;
    if (this.normal) {
      random.fillNormal(to.excess.data, this.assetCount);
      arena.clear(to.surprise);
      arena.addProduct(to.surprise, to.surprise, 1, to.excess, this.residualStd);
      random.fillNormal(to.shocks.data, this.shockStd.length);
      arena.addRows(to.surprise, this.risk, to.shocks);
    } else {
      arena.copy(to.surprise, this.risk.rows[random.integer(this.risk.rows.length)]);
    }
    this.realise(from, to);
  }

  /** Replaces the draw in `to` by its antithetic twin. Only for normal returns. */
  mirror(from: MarketState, to: MarketState): void {
    this.arena.combine(to.surprise, -1, to.surprise, 0, to.surprise);
    this.arena.combine(to.shocks, -1, to.shocks, 0, to.shocks);
    this.realise(from, to);
  }

  /** Draw number `index` of a batch: odd draws mirror the one before, where the model allows it. */
  drawPaired(from: MarketState, random: Random, index: number, to: MarketState): void {
    if (this.normal && index % 2 === 1) this.mirror(from, to);
    else this.draw(from, random, to);
  }

  /** The period in which everything goes as expected. */
  expect(from: MarketState, to: MarketState): void {
    this.arena.clear(to.surprise);
    this.arena.clear(to.shocks);
    this.realise(from, to);
  }

  private realise(from: MarketState, to: MarketState): void {
    this.arena.combine(to.excess, 1, from.mean, 1, to.surprise);
    if (!this.dependent) return;
    const { persistence, shockStd } = this;
    for (let j = 0; j < shockStd.length; j++) {
      to.factors[j] = persistence[j] * from.factors[j] + shockStd[j] * to.shocks.data[j];
    }
    this.forecast(to);
  }

  /** mean = intercept + loadings · (persistence ∘ factors). */
  private forecast(state: MarketState): void {
    for (let j = 0; j < this.persistence.length; j++) this.weights.data[j] = this.persistence[j] * state.factors[j];
    this.arena.copy(state.mean, this.intercept);
    this.arena.addRows(state.mean, this.loadings, this.weights);
  }
}
