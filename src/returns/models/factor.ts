import type { Arena, RowMatrix, Vector } from '../../numeric/arena.js';
import type { Random } from '../../numeric/random.js';
import { geometricSum, removeAlong, scaleTo } from '../../numeric/series.js';
import { counted } from '../../text/wording.js';
import { compoundClustering, parseClustering, type Clustering } from './clustering.js';
import { ANY, list, NON_NEGATIVE, numbers, object, sized, type Range } from './fields.js';
import { Market, type MarketState } from './market.js';
import type { ModelBase, ReturnProcess } from './process.js';
import { sumFactor } from './summed-factor.js';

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
  /** From version 2. The fields above then give the long-run level of risk. */
  readonly clustering?: Clustering;
  /** Set by compounding, and never in a file: each surprise is cut off on both sides, so that gross returns stay positive. */
  readonly clipped?: boolean;
}

/** The largest surprise of a clipped model, as a share of the expected gross return. */
const CLIP = 0.99;
/** Standard deviations that a normal draw passes with a chance of 0.5%, and of 3e-12. */
const DEVIATIONS = { often: 2.807, never: 7 };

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
      ...(base.version > 1 &&
        fields.clustering !== undefined && { clustering: parseClustering(fields.clustering, count) }),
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
  nextVariance: ({ residualStd, loadings, factors: { shockStd }, clustering }) =>
    loadings.map(
      (row, i) =>
        (clustering?.current ?? 1) *
        row.reduce((total, loading, j) => total + (loading * shockStd[j]) ** 2, residualStd[i] ** 2),
    ),
  varianceBySource({ loadings, residualStd, factors, clustering }, weights) {
    const level = clustering?.current ?? 1;
    const common = factors.shockStd.map((std, j): [string, number] => [
      `factor ${j + 1}`,
      level * (std * weights.reduce((exposure, weight, i) => exposure + weight * loadings[i][j], 0)) ** 2,
    ]);
    return [
      ...common,
      ['residual', level * weights.reduce((total, weight, i) => total + (weight * residualStd[i]) ** 2, 0)],
    ];
  },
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
  compound,
  oftenClipped(model) {
    if (!model.clipped) return [];
    const [mean, variance] = [this.nextMean(model), this.nextVariance(model)];
    return model.assets.filter((_, i) => DEVIATIONS.often * Math.sqrt(variance[i]) > CLIP * mean[i]);
  },
  market: (...parts) => new FactorMarket(...parts),
};

/**
 * A product of k independent returns has mean m^k and variance (m² + v)^k - m^2k. The factors get what their share of v
 * would come to alone, and the residual the rest. Persistence enters to first order, through the factors' sums.
 */
function compound(
  { intercept, loadings, residualStd, factors, clustering }: FactorModel,
  k: number,
): Partial<FactorModel> {
  const sums = factors.current.map((current, j) => sumFactor(current, factors.persistence[j], factors.shockStd[j], k));
  const assets = loadings.map((row, i) => {
    const square = intercept[i] ** 2;
    const common = row.reduce((total, loading, j) => total + (loading * sums[j].shockStd) ** 2, 0);
    const serial = row.reduce((total, loading, j) => total + loading ** 2 * sums[j].autocovariance, 0);
    const mean = intercept[i] ** k * Math.exp(serial / square);
    const grown = (variance: number): number => mean ** 2 * Math.expm1(k * Math.log1p(variance / square));
    const scale = common > 0 ? Math.sqrt(grown(common / k) / common) : mean / intercept[i];
    const residual = Math.sqrt(grown(common / k + residualStd[i] ** 2) - grown(common / k));
    return { mean, residual, row: row.map((loading) => scale * loading) };
  });
  return {
    intercept: assets.map(({ mean }) => mean),
    loadings: assets.map(({ row }) => row),
    residualStd: assets.map(({ residual }) => residual),
    factors: {
      current: sums.map(({ current }) => current),
      persistence: sums.map(({ persistence }) => persistence),
      shockStd: sums.map(({ shockStd }) => shockStd),
    },
    ...(clustering && { clustering: compoundClustering(clustering, k) }),
    clipped: true,
  };
}

/** The assets whose surprise can reach the clip, in any state that the factors can reach. */
function withinReachOfClip(model: FactorModel): Int32Array {
  if (!model.clipped) return new Int32Array();
  const { current, persistence, shockStd } = model.factors;
  const variance = factorProcess.nextVariance(model);
  const swing = persistence.map(
    (phi, j) => Math.abs(phi) * (Math.abs(current[j]) + (DEVIATIONS.never * shockStd[j]) / Math.sqrt(1 - phi * phi)),
  );
  return Int32Array.from(model.assets.keys()).filter((i) => {
    const lowest = model.loadings[i].reduce(
      (mean, loading, j) => mean - Math.abs(loading) * swing[j],
      model.intercept[i],
    );
    return !(DEVIATIONS.never * Math.sqrt(variance[i]) < CLIP * lowest);
  });
}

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
  private readonly clippable: Int32Array;
  private readonly grossCash: number;

  constructor(model: FactorModel, arena: Arena, cashRate: number, width: number) {
    const { current, persistence, shockStd } = model.factors;
    super(arena, model.intercept, cashRate, width, shockStd.length);
    this.dynamics = model.factors;
    this.clippable = withinReachOfClip(model);
    this.grossCash = 1 + cashRate;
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
    const { arena, clippable, grossCash } = this;
    arena.clear(to.surprise);
    arena.addProduct(to.surprise, to.surprise, 1, this.noise, this.residualStd);
    arena.addRows(to.surprise, this.risk, to.shocks);
    const surprise = to.surprise.data;
    const mean = from.mean.data;
    for (let k = 0; k < clippable.length; k++) {
      const i = clippable[k];
      const most = CLIP * (grossCash + mean[i]);
      if (Math.abs(surprise[i]) > most) surprise[i] = Math.sign(surprise[i]) * Math.max(0, most);
    }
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
