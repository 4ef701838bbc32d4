import { mean, moments, sum } from '../../../numeric/statistics.js';
import type { MeanShrinkage } from '../diagnostics.js';
import { difference } from '../difference.js';
import type { FactorFit } from '../factor-model.js';
import { LONG_RUN_SHARPE, PRIOR_YEARS, type FitOptions } from '../fit-options.js';
import { covarianceWith, type SeriesRisk } from '../replicas/replica.js';
import type { Sample } from '../sample.js';
import { givenReference, inferReference, type Reference } from './reference.js';
import { MOST_SERIES_TO_PAIR, TRACKING_CORRELATION } from './single-stocks.js';
import { regress, type Regression } from '../../kernels.generated.js';

/** Annual volatility beyond a broad market's can be diversified away, and earns no premium. */
const MOST_PRICED_VOLATILITY = 0.2;
/** Assets are often listed because they did well, so history moves the premium by at most this many prior deviations. */
const MOST_SHIFT = 0.5;
const MEMBERS_NAMED = 10;

/**
 * One mean per series: cash rate + β · premium + a share of the residual α. All assets of one age keep the same share,
 * which is Bayes' rule when the prior covariance of α is proportional to that of the returns. So means are linear in
 * the returns, and a mix of assets that has no risk has no premium beyond that share of what it has earned.
 * β comes from the model's own risk: a sample β beside a pulled or recent risk would make every asset whose β is
 * overstated look cheap. A single stock beside a broad fund keeps no α, so that its own risk earns nothing.
 */
export function shrinkMeans(
  sample: Sample,
  periodsPerYear: number,
  options: FitOptions,
  factorFit: FactorFit | null,
): { means: number[]; shrinkage: MeanShrinkage | null } {
  const { series, cash } = sample;
  const { marketWeights, priorYears = PRIOR_YEARS } = options;
  const risky = [...series.keys()].filter((i) => !series[i].steady);
  const means = series.map((one) => one.steady?.rate ?? one.mean);
  if (risky.length === 0) return { means, shrinkage: null };

  const { rate, source } = cashRateOf(sample, periodsPerYear, options);
  const pastRates = cash ? withoutGaps(cash.returns) : new Float64Array(sample.periods).fill(rate);
  const excess = (returns: Float64Array): Float64Array => difference(returns, pastRates);
  const reference = marketWeights ? givenReference(sample, marketWeights) : inferReference(sample, periodsPerYear);
  const market = excess(reference.returns).map((value) => value * reference.scale);
  const history = moments(market);

  const sharpe = options.longRunSharpe ?? (LONG_RUN_SHARPE * (1 + reference.breadth)) / 2;
  const volatility = history.std * Math.sqrt(periodsPerYear);
  const priced = Math.min(volatility, MOST_PRICED_VOLATILITY);
  const years = history.count / periodsPerYear;
  const [longRun, seen] = [sharpe * priced, history.mean * periodsPerYear];
  const reach = priorYears > 0 ? (MOST_SHIFT * priced) / Math.sqrt(priorYears) : Infinity;
  const premium = longRun + Math.max(-reach, Math.min(reach, ((seen - longRun) * years) / (years + priorYears)));

  // The more assets there are, the luckier the luckiest, and the more evidence an α needs.
  const residualYears = priorYears * Math.max(4, Math.sqrt(risky.length) / 2);
  const broad = (i: number): number => reference.broad?.[i] ?? 1;
  const keptShare = (i: number, count: number): number =>
    count > 0 ? count / (count + (residualYears * periodsPerYear) / Math.max(Number.EPSILON, broad(i))) : 0;
  const oldestFirst = risky.toSorted((a, b) => series[b].count - series[a].count);
  const betas = factorFit?.risk.factors.shockStd.length ? modelBetas(factorFit.risk, reference) : null;
  const paired = new Map<number, Float64Array>();
  for (const i of oldestFirst) {
    const own = excess(series[i].returns);
    let [fit, base] = [regress(own, market), premium / periodsPerYear];
    if (betas) fit = { ...fit, slope: betas[i] };
    let closest: Regression | undefined;
    for (const [older, earned] of paired) {
      if (series[older].count <= series[i].count) break;
      const pair = regress(own, earned);
      if (Math.abs(pair.correlation) > Math.abs(closest?.correlation ?? TRACKING_CORRELATION))
        [closest, fit, base] = [pair, pair, means[older] - rate];
    }
    if (risky.length <= MOST_SERIES_TO_PAIR) paired.set(i, own);
    means[i] = rate + fit.slope * base + keptShare(i, fit.count) * fit.intercept;
  }
  for (const { series: i, members, lead } of factorFit?.replicas ?? [])
    means[i] = rate + lead + sum(members.map((member) => member.weight * (means[member.series] - rate)));

  const riskOf = (i: number): number => reference.weights[i] * series[i].std;
  const members = risky.filter((i) => reference.weights[i] > 0).sort((a, b) => riskOf(b) - riskOf(a));
  return {
    means,
    shrinkage: {
      intensity: 1 - mean(risky.map((i) => keptShare(i, series[i].count))),
      annualTarget: rate * periodsPerYear + premium,
      annualTargetError: volatility / Math.sqrt(years + priorYears),
      annualSpreadBefore: moments(series.map((one) => one.mean)).std * periodsPerYear,
      annualSpreadAfter: moments(means).std * periodsPerYear,
      annualCashRate: rate * periodsPerYear,
      cashSource: source,
      cashAsset: cash?.name ?? null,
      annualPremium: premium,
      annualSamplePremium: seen,
      annualMarketVolatility: volatility,
      longRunSharpe: sharpe,
      priorYears,
      marketSource: marketWeights ? 'given' : 'inferred',
      marketLeaders: members
        .slice(0, MEMBERS_NAMED)
        .map((i) => ({ asset: series[i].names[0], weight: reference.weights[i] })),
    },
  };
}

/** Σw / wᵀΣw by series, against the scaled market. */
function modelBetas(risk: SeriesRisk, { weights, scale }: Reference): number[] {
  const covariances = covarianceWith(risk, weights);
  const variance = sum(weights.map((weight, i) => weight * covariances[i]));
  return covariances.map((covariance) => covariance / (scale * variance));
}

/** Today's rate per period, and where it came from. */
function cashRateOf(
  { cash }: Sample,
  periodsPerYear: number,
  { riskFreeRate, fallbackRiskFreeRate }: FitOptions,
): { rate: number; source: MeanShrinkage['cashSource'] } {
  if (cash && riskFreeRate === undefined) return { rate: cash.rate, source: 'data' };
  const annual = riskFreeRate ?? fallbackRiskFreeRate;
  if (annual === undefined) return { rate: 0, source: 'none' };
  return { rate: (1 + annual) ** (1 / periodsPerYear) - 1, source: 'given' };
}

/** The rates with their gaps filled by the mean, which is steadier than any one period's return. */
function withoutGaps(rates: Float64Array): Float64Array {
  const typical = moments(rates).mean;
  return rates.map((rate) => (Number.isNaN(rate) ? typical : rate));
}
