import type { MeanShrinkage } from './diagnostics.js';
import type { Sample, Series } from './sample.js';
import { mean, moments, quantileInPlace } from '../../numeric/statistics.js';

/** Candidate values of the prior's standard deviation τ, as multiples of the typical standard error of a mean. */
const SPREADS = Array.from({ length: 48 }, (_, step) => 0.01 * 1.22 ** step);
/** As its correlation with the market falls from 0 to this, an asset's prior mean turns into its negative. */
const FULL_HEDGE_CORRELATION = -2 / 3;

/** An estimate of one asset's mean: `value` ~ N(exposure · level + α, `noise`), with α ~ N(0, τ²). */
interface Evidence {
  readonly value: number;
  readonly noise: number;
  readonly exposure: number;
}

/**
 * Empirical Bayes means, one per series. The prior mean is one common level, scaled down for assets calmer than the
 * median and for hedges, so that none is credited with a return that its risk does not earn. The data decides τ.
 */
export function shrinkMeans(
  { series, periods }: Sample,
  periodsPerYear: number,
): { means: number[]; shrinkage: MeanShrinkage | null } {
  const means = series.map((one) => one.mean);
  const risky = series.filter(({ steady }) => !steady);
  if (risky.length < 2) return { means, shrinkage: null };

  const stds = risky.map(({ std }) => std);
  const typicalStd = quantileInPlace(stds, 0.5);
  const exposureOf = ({ std }: Series): number => Math.min(1, std / typicalStd);
  const market = marketReturns(risky, exposureOf, periods);
  const overall = moments(market);
  const evidence = risky.map((one) => measure(one, exposureOf(one), market, overall.mean, risky.length));
  const posterior = averageOverSpreads(evidence);

  let next = 0;
  series.forEach((one, i) => {
    if (!one.steady) means[i] = posterior.means[next++];
  });
  return {
    means,
    shrinkage: {
      intensity: posterior.intensity,
      annualTarget: posterior.level * periodsPerYear,
      annualTargetError: (overall.std / Math.sqrt(overall.count - 1)) * periodsPerYear,
      annualSpreadBefore: moments(series.map((one) => one.mean)).std * periodsPerYear,
      annualSpreadAfter: moments(means).std * periodsPerYear,
    },
  };
}

/** Each period's common return, by weighted least squares on the assets that traded. */
function marketReturns(series: readonly Series[], exposureOf: (one: Series) => number, periods: number): Float64Array {
  const totals = new Float64Array(periods);
  const weights = new Float64Array(periods);
  for (const one of series) {
    const { returns } = one;
    const exposure = exposureOf(one);
    const weight = exposure / (one.std ** 2 + one.addedVariance);
    for (let t = 0; t < periods; t++) {
      if (Number.isNaN(returns[t])) continue;
      totals[t] += weight * returns[t];
      weights[t] += weight * exposure;
    }
  }
  return totals.map((total, t) => total / weights[t]);
}

function measure(
  one: Series,
  riskExposure: number,
  market: Float64Array,
  marketMean: number,
  assetCount: number,
): Evidence {
  const { returns, count } = one;
  let total = 0;
  let squares = 0;
  let products = 0;
  for (let t = 0; t < returns.length; t++) {
    if (Number.isNaN(returns[t])) continue;
    const move = market[t] - marketMean;
    total += move;
    squares += move * move;
    products += move * (returns[t] - one.mean);
  }
  const marketVariance = squares / count - (total / count) ** 2;
  const covariance = products / count;
  const beta = marketVariance > 0 ? covariance / marketVariance : 0;
  // A hedge costs what the market earns. Without this, a fund and its inverse would together be riskless profit.
  const correlation = (beta * Math.sqrt(Math.max(0, marketVariance))) / one.std;
  const exposure = riskExposure * Math.max(-1, 1 - (2 * Math.min(0, correlation)) / FULL_HEDGE_CORRELATION);
  // Luck that all assets shared moves the common level, and is no part of the noise between them.
  const relativeVariance = one.std ** 2 - 2 * exposure * covariance + exposure ** 2 * marketVariance;
  const variance = Math.max((relativeVariance * assetCount) / (assetCount - 1), 1e-4 * one.std ** 2);
  // An asset listed in a boom is not credited with the boom.
  return { value: one.mean - (beta * total) / count, noise: (variance + one.addedVariance) / (count - 1), exposure };
}

/** Posterior means, averaged over τ: a point estimate of τ is often exactly 0, which would make all means equal. */
function averageOverSpreads(evidence: readonly Evidence[]): { means: Float64Array; level: number; intensity: number } {
  const noises = evidence.map(({ noise }) => noise);
  const unit = Math.sqrt(quantileInPlace(noises, 0.5));
  const fits = SPREADS.map((spread) => {
    const fit = fitLevel(evidence, (spread * unit) ** 2);
    // A half-Cauchy prior on τ, on a logarithmic grid.
    return { ...fit, logWeight: fit.logLikelihood + Math.log(spread / (1 + spread ** 2)) };
  });
  const best = Math.max(...fits.map(({ logWeight }) => logWeight));
  const total = fits.reduce((sum, { logWeight }) => sum + Math.exp(logWeight - best), 0);
  const means = new Float64Array(evidence.length);
  const pulls = new Float64Array(evidence.length);
  let level = 0;
  for (const fit of fits) {
    const weight = Math.exp(fit.logWeight - best) / total;
    level += weight * fit.level;
    for (let i = 0; i < evidence.length; i++) {
      const { value, noise, exposure } = evidence[i];
      const pull = noise / (noise + fit.priorVariance);
      pulls[i] += weight * pull;
      means[i] += weight * (value + pull * (exposure * fit.level - value));
    }
  }
  return { means, level, intensity: mean(pulls) };
}

/** The common level for a given τ², and the likelihood of τ² with the level integrated out. */
function fitLevel(
  evidence: readonly Evidence[],
  priorVariance: number,
): { priorVariance: number; level: number; logLikelihood: number } {
  let precision = 0;
  let moment = 0;
  let deviance = 0;
  for (let i = 0; i < evidence.length; i++) {
    const { value, noise, exposure } = evidence[i];
    const variance = noise + priorVariance;
    precision += (exposure * exposure) / variance;
    moment += (exposure * value) / variance;
    deviance += Math.log(variance) + (value * value) / variance;
  }
  const logLikelihood = -0.5 * (deviance - (moment * moment) / precision + Math.log(precision));
  return { priorVariance, level: moment / precision, logLikelihood };
}
