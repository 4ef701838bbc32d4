import type { Arena, RowMatrix, Vector } from '../../numeric/arena.js';
import type { Random } from '../../numeric/random.js';
import { geometricSum, removeAlong, scaleTo } from '../../numeric/series.js';
import { counted } from '../../text/wording.js';
import { ANY, list, NON_NEGATIVE, numbers, object, sized, type Range } from './fields.js';
import { Market, type MarketState } from './market.js';
import type { ModelBase, ReturnProcess } from './process.js';

/**
 * Gross returns R_t = intercept + loadings · V_t + residualStd ∘ e_t, with factors
 * V_t = persistence ∘ V_{t-1} + shockStd ∘ ε_t and V_0 = current; e and ε are independent standard normals.
 */
export interface FactorModel extends ModelBase {
  readonly kind: 'factor';
  /** One row per asset, one column per factor. */
  readonly loadings: readonly (readonly number[])[];
  readonly residualStd: readonly number[];
  readonly factors: {
    readonly current: readonly number[];
    readonly persistence: readonly number[];
    readonly shockStd: readonly number[];
  };
}

const PERSISTENCE: Range = { least: -1, most: 1, expected: 'a number from -1 to 1' };

export const factorProcess: ReturnProcess<FactorModel> = {
  symmetric: true,
  parse(fields, base) {
    const assetCount = base.assets.length;
    const { current, persistence, shockStd } = object(fields.factors, 'factors');
    const count = list(current, 'factors.current').length;
    const each = 'factor in factors.current';
    return {
      ...base,
      kind: 'factor',
      loadings: sized(fields.loadings, 'loadings', assetCount, 'asset').map((row, i) =>
        numbers(row, `loadings[${i}]`, count, each, ANY),
      ),
      residualStd: numbers(fields.residualStd, 'residualStd', assetCount, 'asset', NON_NEGATIVE),
      factors: {
        current: numbers(current, 'factors.current', count, each, ANY),
        persistence: numbers(persistence, 'factors.persistence', count, each, PERSISTENCE),
        shockStd: numbers(shockStd, 'factors.shockStd', count, each, NON_NEGATIVE),
      },
    };
  },
  describe(model) {
    return `${counted(this.riskRows(model), 'factor')}, stagewise ${this.isDependent(model) ? '' : 'in'}dependent`;
  },
  isDependent: ({ factors }) => factors.persistence.some((persistence) => persistence !== 0),
  riskRows: ({ factors }) => factors.current.length,
  nextMean: ({ intercept, loadings, factors: { current, persistence } }) =>
    loadings.map((row, i) =>
      row.reduce((mean, loading, j) => mean + loading * persistence[j] * current[j], intercept[i]),
    ),
  nextVariance: ({ residualStd, loadings, factors: { shockStd } }) =>
    loadings.map((row, i) =>
      row.reduce((total, loading, j) => total + (loading * shockStd[j]) ** 2, residualStd[i] ** 2),
    ),
  varianceBySource: ({ loadings, residualStd, factors }, weights) => [
    ...factors.shockStd.map((std, j): [string, number] => [
      `factor ${j + 1}`,
      (std * weights.reduce((exposure, weight, i) => exposure + weight * loadings[i][j], 0)) ** 2,
    ]),
    ['residual', weights.reduce((total, weight, i) => total + (weight * residualStd[i]) ** 2, 0)],
  ],
  // The shocks are made uncorrelated in the sample, as many at a time as its size allows.
  scenarios({ loadings, residualStd, factors: { shockStd } }, count, random) {
    const kept = 1 + Math.min(shockStd.length, Math.floor(count / 2));
    const basis: Float64Array[] = [new Float64Array(count).fill(1)];
    const shock = (): Float64Array => {
      if (basis.length === count) basis.length = kept;
      const series = new Float64Array(count);
      random.fillNormal(series);
      for (const earlier of basis) removeAlong(earlier, series);
      scaleTo(1, series);
      basis.push(series);
      return series;
    };
    const factors = shockStd.map(shock);
    return loadings.map((row, i) =>
      shock().map((e, k) => row.reduce((sum, f, j) => sum + f * shockStd[j] * factors[j][k], residualStd[i] * e)),
    );
  },
  select: ({ loadings, residualStd }, pick) => ({ loadings: pick(loadings), residualStd: pick(residualStd) }),
  market: (...parts) => new FactorMarket(...parts),
};

class FactorMarket extends Market {
  readonly normal: boolean = true;
  readonly riskWeight: number = 1;
  readonly risk: RowMatrix;
  override readonly persistence: number;
  private readonly dynamics: FactorModel['factors'];
  private readonly residualStd: Vector;
  private readonly loadings: RowMatrix;
  private readonly weights: Vector;
  private readonly noise: Vector = this.vector();

  constructor(model: FactorModel, arena: Arena, cashRate: number, width: number) {
    const { current, persistence, shockStd } = model.factors;
    super(arena, model.intercept, cashRate, width, shockStd.length);
    this.dynamics = model.factors;
    this.persistence = Math.max(0, ...persistence.map(Math.abs));
    this.weights = arena.vector(shockStd.length);
    this.residualStd = this.vector(model.residualStd);
    this.residualVariance.data.set(model.residualStd.map((std) => std * std));
    this.loadings = arena.matrix(shockStd.length, width);
    this.risk = arena.matrix(shockStd.length, width);
    this.loadings.rows.forEach((row, j) => {
      for (let i = 0; i < this.assetCount; i++) row.data[i] = model.loadings[i][j];
      arena.combine(this.risk.rows[j], shockStd[j], row, 0, row);
    });
    this.today.factors.set(current);
    this.forecast(this.today);
  }

  draw(from: MarketState, random: Random, to: MarketState): void {
    random.fillNormal(this.noise.data, this.assetCount);
    random.fillNormal(to.shocks.data, to.factors.length);
    this.assemble(from, to);
  }

  drawTilted(from: MarketState, random: Random, tilt: Vector, mirrored: boolean, to: MarketState): number {
    const { arena, noise, weights } = this;
    random.fillNormal(noise.data, this.assetCount);
    random.fillNormal(to.shocks.data, to.factors.length);
    // Each standard normal x moves by -θ, its weight in tilt · surprise. The ratio is exp(Σ θx - θ²/2).
    const sign = mirrored ? -1 : 1;
    const shift = (normals: Vector, theta: Vector): number => {
      const logRatio = sign * arena.dot(theta, normals) - arena.dot(theta, theta) / 2;
      arena.combine(normals, sign, normals, -1, theta);
      return logRatio;
    };
    arena.multiply(weights, this.risk, tilt);
    arena.clear(to.surprise);
    arena.addProduct(to.surprise, to.surprise, 1, tilt, this.residualStd);
    const ratio = Math.exp(shift(noise, to.surprise) + shift(to.shocks, weights));
    this.assemble(from, to);
    return ratio;
  }

  override meanAhead({ factors }: MarketState, periods: number, out: Vector): void {
    const { persistence } = this.dynamics;
    for (let j = 0; j < factors.length; j++)
      this.weights.data[j] = persistence[j] * geometricSum(persistence[j], periods) * factors[j];
    this.arena.combine(out, periods, this.intercept, 0, this.intercept);
    this.arena.addRows(out, this.loadings, this.weights);
  }

  /** Completes `to` from its shocks and the residual noise. */
  private assemble(from: MarketState, to: MarketState): void {
    const { arena } = this;
    arena.clear(to.surprise);
    arena.addProduct(to.surprise, to.surprise, 1, this.noise, this.residualStd);
    arena.addRows(to.surprise, this.risk, to.shocks);
    this.realise(from, to);
  }

  protected override realise(from: MarketState, to: MarketState): void {
    super.realise(from, to);
    if (this.persistence === 0) return;
    const { persistence, shockStd } = this.dynamics;
    for (let j = 0; j < shockStd.length; j++)
      to.factors[j] = persistence[j] * from.factors[j] + shockStd[j] * to.shocks.data[j];
    this.forecast(to);
  }

  /** mean = intercept + loadings · (persistence ∘ factors). */
  private forecast({ factors, mean }: MarketState): void {
    for (let j = 0; j < factors.length; j++) this.weights.data[j] = this.dynamics.persistence[j] * factors[j];
    this.arena.copy(mean, this.intercept);
    this.arena.addRows(mean, this.loadings, this.weights);
  }
}
