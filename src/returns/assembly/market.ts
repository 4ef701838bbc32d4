// AssemblyScript: the draws of ../models/market.ts.
import { addRows, clear, combine, copy, dot, product, scale } from '../../numeric/assembly/linear';
import { geometricSum } from '../../numeric/assembly/geometric';
import { Stream } from '../../numeric/assembly/stream';
import { List, Matrix, OwnVector, Vector, padded } from '../../numeric/assembly/vector';

/** One period's returns, and what they imply for the next. Returns are net of the cash rate: e = R - 1 - r. */
export class MarketState {
  readonly length: i32;
  /** The expected excess returns of the coming period. */
  readonly mean: OwnVector;
  /** Its covariance, as a multiple of the long-run level. */
  riskLevel: f64 = 1;
  /** What is really expected, where the figures above only serve to choose trades. */
  real: MarketState | null;
  /** The excess returns just realised. */
  readonly excess: OwnVector;
  readonly factors: Vector;
  /** Realised less expected returns, and the factors' shocks behind them, in long-run standard deviations. */
  readonly surprise: OwnVector;
  readonly shocks: Vector;
  /** The multiple of its long-run size that the surprise was drawn with. */
  spread: f64 = 1;
}

/** The process of ../models/clustering.ts. */
export class Spells {
  readonly persistence: f64;
  private readonly reaction: f64;
  /** The chance of a wild period, which is 0 where all are alike, and the variances of both kinds. */
  private readonly wildChance: f64;
  private readonly calm: f64;
  private readonly wild: f64;

  /** As a multiple of the long-run one. */
  drawVariance(level: f64, stream: Stream): f64 {
    return level * (this.wildChance > 0 && stream.uniform() < this.wildChance ? this.wild : this.calm);
  }

  nextLevel(level: f64, squaredShock: f64): f64 {
    return 1 - this.persistence + (this.persistence - this.reaction) * level + this.reaction * squaredShock;
  }

  meanSpread(level: f64): f64 {
    return (1 - this.wildChance) * sqrt(level * this.calm) + this.wildChance * sqrt(level * this.wild);
  }
}

/** How the factors move the means: mean = intercept + loadings · (persistence ∘ factors). */
export class Memory {
  readonly loadings: Matrix;
  readonly persistence: Vector;
  readonly shockStd: Vector;
}

/** Its long-run covariance is riskWeight · LᵀL + diag(residualVariance). */
export class Market {
  readonly length: i32;
  readonly assetCount: i32;
  /** L: one row per factor, scaled by its shock; or one row per historical period. */
  readonly risk: Matrix;
  readonly riskWeight: f64;
  /** Normal returns are symmetric about their mean. Any others are L's rows, each as likely as the next. */
  readonly normal: bool;
  /** The largest share of a surprise that carries over into the next period's mean. */
  readonly persistence: f64;
  readonly residualVariance: OwnVector;
  readonly residualStd: OwnVector;
  readonly intercept: OwnVector;
  readonly today: MarketState;
  readonly grossCash: f64;
  readonly spells: Spells | null;
  readonly stream: Stream;
  /** The periods drawn so far. */
  draws: f64;
  private readonly memory: Memory | null;
  /** The assets whose surprise is cut off at `clip` times their expected gross return. */
  private readonly clippable: List<i32>;
  private readonly clippableCount: i32;
  private readonly clip: f64;
  /** One for each row of L. */
  private readonly weights: Vector;
  private readonly noise: OwnVector;

  /** Draws the period that follows `from` into `to`. */
  drawNext(from: MarketState, to: MarketState): void {
    this.draws++;
    if (!this.normal) return this.repeatRow(this.stream.integer(this.risk.rowCount), from, to);
    this.drawNormals(from, to);
    this.assemble(from, to);
  }

  /**
   * Draws with each outcome's probability scaled by exp(-multiple · holdings · surprise), as marginal utility scales it.
   * Returns the likelihood ratio, which undoes that. `mirrored` gives the antithetic twin of the same random numbers.
   * @param exposure L · holdings.
   */
  drawTilted(
    from: MarketState,
    holdings: Vector,
    exposure: Vector,
    multiple: f64,
    mirrored: bool,
    to: MarketState,
  ): f64 {
    this.draws++;
    if (!this.normal) return this.drawTiltedRow(from, exposure, multiple, mirrored, to);
    this.drawNormals(from, to);
    const sign: f64 = mirrored ? -1 : 1;
    const reach = multiple * to.spread;
    product(to.surprise, 1, holdings, this.residualStd, this.length);
    const own = shift(this.noise, to.surprise, sign, reach, this.length);
    const common = shift(to.shocks, exposure, sign, reach, this.paddedRows);
    this.assemble(from, to);
    return Math.exp(own + common);
  }

  /** Draws the next period's risk level alone, in place of each of these. */
  drawLevels(levels: Vector, count: i32): void {
    const spells = this.spells;
    if (!spells) return;
    for (let k = 0; k < count; k++) {
      const variance = spells.drawVariance(levels[k], this.stream);
      const shock = this.stream.normal();
      levels[k] = spells.nextLevel(levels[k], variance * shock * shock);
    }
  }

  /** Draws standard surprises with this market's tails, in antithetic pairs. */
  drawShocks(out: Vector, count: i32): void {
    const spells = this.spells;
    for (let k = 0; k < count; k += 2) {
      const normal = this.stream.normal();
      out[k] = spells ? normal * sqrt(spells.drawVariance(1, this.stream)) : normal;
      out[k + 1] = -out[k];
    }
  }

  /** out = the expected excess returns of the coming `periods` periods, summed. */
  meanAhead(state: MarketState, periods: f64, out: Vector): void {
    const memory = this.memory;
    scale(out, periods, this.intercept, this.length);
    if (!memory) return;
    for (let j = 0; j < this.risk.rowCount; j++)
      this.weights[j] = memory.persistence[j] * geometricSum(memory.persistence[j], periods) * state.factors[j];
    addRows(out, memory.loadings, this.weights);
  }

  /** Replaces the draw in `to` by its antithetic twin. Only for normal returns. */
  mirror(from: MarketState, to: MarketState): void {
    scale(to.surprise, -1, to.surprise, this.length);
    scale(to.shocks, -1, to.shocks, this.paddedRows);
    this.realise(from, to);
  }

  /** The period in which everything goes as expected has no surprise, but its risk is not any the lower for that. */
  expect(from: MarketState, to: MarketState): void {
    const spells = this.spells;
    const level = spells ? 1 + spells.persistence * (from.riskLevel - 1) : 1;
    clear(to.surprise, this.length);
    if (this.normal) clear(to.shocks, this.paddedRows);
    this.realise(from, to);
    to.riskLevel = level;
  }

  private get paddedRows(): i32 {
    return padded(this.risk.rowCount);
  }

  private drawNormals(from: MarketState, to: MarketState): void {
    const spells = this.spells;
    this.stream.fillNormal(this.noise, this.assetCount);
    this.stream.fillNormal(to.shocks, this.risk.rowCount);
    to.spread = sqrt(spells ? spells.drawVariance(from.riskLevel, this.stream) : from.riskLevel);
  }

  /** Completes `to` from its shocks and the residual noise. */
  private assemble(from: MarketState, to: MarketState): void {
    const surprise = to.surprise;
    product(surprise, to.spread, this.noise, this.residualStd, this.length);
    if (this.spells) scale(to.shocks, to.spread, to.shocks, this.paddedRows);
    addRows(surprise, this.risk, to.shocks);
    const clippable = this.clippable;
    const mean = from.mean;
    const clip = this.clip;
    const grossCash = this.grossCash;
    for (let k = 0, count = this.clippableCount; k < count; k++) {
      const i = clippable[k];
      const most = clip * (grossCash + mean[i]);
      if (abs(surprise[i]) > most) surprise[i] = copysign(max(0, most), surprise[i]);
    }
    this.realise(from, to);
  }

  private drawTiltedRow(from: MarketState, exposure: Vector, multiple: f64, mirrored: bool, to: MarketState): f64 {
    const odds = this.weights;
    const rows = this.risk.rowCount;
    let total = 0.0;
    for (let row = 0; row < rows; row++) {
      odds[row] = Math.exp(-multiple * exposure[row]);
      total += odds[row];
    }
    let left = total * (mirrored ? 1 - this.stream.uniform() : this.stream.uniform());
    let row = 0;
    while (row + 1 < rows && (left -= odds[row]) > 0) row++;
    this.repeatRow(row, from, to);
    return (total * this.riskWeight) / odds[row];
  }

  private repeatRow(row: i32, from: MarketState, to: MarketState): void {
    copy(to.surprise, this.risk.row(row), this.length);
    this.realise(from, to);
  }

  /** Completes `to` from its surprise and shocks. */
  private realise(from: MarketState, to: MarketState): void {
    const spells = this.spells;
    const memory = this.memory;
    combine(to.excess, 1, from.mean, 1, to.surprise, this.length);
    if (spells) to.riskLevel = spells.nextLevel(from.riskLevel, to.shocks[0] * to.shocks[0]);
    if (!memory) return;
    for (let j = 0; j < this.risk.rowCount; j++)
      to.factors[j] = memory.persistence[j] * from.factors[j] + memory.shockStd[j] * to.shocks[j];
    this.meanAhead(to, 1, to.mean);
  }
}

/** Each standard normal x moves by -reach · θ. Returns the log of the ratio, Σ reach·θx - (reach·θ)²/2. */
function shift(normals: Vector, theta: Vector, sign: f64, reach: f64, length: i32): f64 {
  const logRatio = reach * (sign * dot(theta, normals, length) - (reach * dot(theta, theta, length)) / 2);
  combine(normals, sign, normals, -reach, theta, length);
  return logRatio;
}
