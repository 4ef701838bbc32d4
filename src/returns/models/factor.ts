import { removeAlong, scaleTo } from '../../numeric/series.js';
import { counted } from '../../text/wording.js';
import { compoundClustering, parseClustering } from './clustering.js';
import { CLIP, DEVIATIONS, factorMarket, longRunVariance, type FactorModel } from './factor-market.js';
import { ANY, list, NON_NEGATIVE, numbers, object, sized, type Range } from './fields.js';
import type { ReturnProcess } from './process.js';
import { sumFactor } from './summed-factor.js';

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
    const memory = this.isDependent(model) ? 'stagewise dependent' : 'stagewise independent';
    return `${counted(this.riskRows(model), 'factor')}, ${model.clustering ? 'with spells of high risk' : memory}`;
  },
  isDependent: ({ factors }) => factors.persistence.some((persistence) => persistence !== 0),
  riskRows: ({ factors }) => factors.current.length,
  nextMean: ({ intercept, loadings, factors: { current, persistence } }) =>
    loadings.map((row, i) =>
      row.reduce((mean, loading, j) => mean + loading * persistence[j] * current[j], intercept[i]),
    ),
  nextVariance: (model) => longRunVariance(model).map((variance) => variance * (model.clustering?.current ?? 1)),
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
  steady({ residualStd, factors, clustering }) {
    const scaled = (stds: readonly number[]): number[] => stds.map((std) => std * Math.sqrt(clustering?.current ?? 1));
    const zeros = factors.current.map(() => 0);
    return {
      residualStd: scaled(residualStd),
      factors: { current: zeros, persistence: zeros, shockStd: scaled(factors.shockStd) },
      clustering: undefined,
    };
  },
  scaled: ({ loadings, residualStd }, sizes) => ({
    loadings: loadings.map((row, i) => row.map((loading) => sizes[i] * loading)),
    residualStd: residualStd.map((std, i) => sizes[i] * std),
  }),
  longRun(model) {
    const { clustering, factors } = model;
    // A random walk has no level to return to.
    const reverts = this.isDependent(model) && !factors.persistence.includes(1);
    if (!clustering && !reverts) return model;
    return {
      ...model,
      ...(clustering && { clustering: { ...clustering, current: 1, persistence: 0, reaction: 0 } }),
      ...(reverts && { factors: { ...factors, persistence: factors.persistence.map(() => 0) } }),
    };
  },
  oftenClipped(model) {
    if (!model.clipped) return [];
    const [mean, variance] = [this.nextMean(model), this.nextVariance(model)];
    return model.assets.filter((_, i) => DEVIATIONS.often * Math.sqrt(variance[i]) > CLIP * mean[i]);
  },
  market: factorMarket,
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
