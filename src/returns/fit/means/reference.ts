import { InputError } from '../../../errors.js';
import { suggestNames } from '../../../input/near-names.js';
import { Arena } from '../../../numeric/arena.js';
import { moments, sum } from '../../../numeric/statistics.js';
import { quote } from '../../../text/wording.js';
import type { Sample, Series } from '../sample.js';
import { broadness, findBroadFund, type Guess } from './single-stocks.js';
import { Members, regress, regressLaterSizes } from '../../kernels.generated.js';

/** Annual volatilities of stocks and their funds. Bonds lie below, and coins and leveraged funds above. */
const STOCK_VOLATILITY = { least: 0.12, most: 0.4 };
/** In calm years a broad fund falls below that range, as far as this, while its stocks stay within it. */
const CALM_VOLATILITY = 0.09;
/** Outside that range an asset's say falls with this power of the ratio: to 1/64 at half the least. */
const FADE = 6;
const FEW_SERIES = 50;
const REFINEMENTS = 3;
const LEAST_STOCK_CORRELATION = 0.4;
/** An asset whose correlation with stocks is beyond this does not diversify them. */
const MOST_DIVERSIFYING_CORRELATION = 0.6;
/** The risk of the diversifiers against that of the stocks, about as in a 60/40 portfolio. */
const DIVERSIFIER_RISK = 0.25;

/** The portfolio that stands for the market. */
export interface Reference {
  /** One per series. They add up to 1. */
  readonly weights: readonly number[];
  readonly returns: Float64Array;
  /** Its size for each unit of stocks. The premium is quoted at that size, so adding bonds does not dilute it. */
  readonly scale: number;
  /** 1 if it can pass for a stock market, falling to 0 where the data has only bonds or coins. */
  readonly breadth: number;
  /** Where the data has a broad fund: for each series 1, falling to 0 for a single stock. */
  readonly broad?: readonly number[] | null;
}

/** Stock-like assets that move together, at equal risk, and a little of what diversifies them. */
export function inferReference({ series, periods }: Sample, periodsPerYear: number): Reference {
  const volatilities = series.map(({ std, addedVariance }) => Math.sqrt((std ** 2 + addedVariance) * periodsPerYear));
  const notWild = series.map(({ steady }, i) =>
    steady ? 0 : Math.min(1, STOCK_VOLATILITY.most / volatilities[i]) ** FADE,
  );
  const above = (least: number): number[] =>
    notWild.map((say, i) => say * Math.min(1, volatilities[i] / least) ** FADE);
  const stockLike = above(STOCK_VOLATILITY.least);
  const portfolio = (risks: readonly number[]): Pick<Reference, 'weights' | 'returns'> => {
    const weights = shares(risks.map((risk, i) => (risk > 0 ? risk / volatilities[i] : 0)));
    return { weights, returns: portfolioReturns(series, weights, periods) };
  };

  const guess = (says: readonly number[], start: readonly number[]): Guess => {
    let [risks, correlations] = [says.map((say, i) => say * start[i]), [0]];
    for (let pass = 0; pass < REFINEMENTS; pass++) {
      const { returns } = portfolio(risks);
      correlations = series.map((one) => regress(one.returns, returns).correlation);
      // Gold, long bonds and inverse funds have the volatility of stocks, but do not move with them.
      const refined = says.map((say, i) => say * Math.max(0, correlations[i]) ** 2);
      // A fund and its inverse cancel exactly, and the first listed then stands for the market.
      const first = says.indexOf(says.reduce((a, b) => Math.max(a, b)));
      risks = sum(refined) > 0 ? refined : says.map((say, i) => (i === first ? say : 0));
    }
    return { stocks: shares(risks), correlations };
  };
  const plain = guess(
    stockLike,
    stockLike.map((say, i) => (say > 0 ? fearOfFalls(series[i], periodsPerYear) : 0)),
  );
  const follows = plain.correlations.map((correlation) => Number(correlation > LEAST_STOCK_CORRELATION));
  // Among many stocks the plain guess is broad enough to show up a calm fund.
  const isCalm = series.length <= FEW_SERIES && follows.some((one, i) => one > 0 && stockLike[i] < notWild[i]);
  // A broad fund already holds every stock in its true, small proportion.
  const fund = findBroadFund(series, volatilities, isCalm ? guess(above(CALM_VOLATILITY), follows) : plain);
  const broad = fund && broadness(series, volatilities, fund);
  const least = Math.max(CALM_VOLATILITY, Math.min(STOCK_VOLATILITY.least, fund ? volatilities[fund.series] : 1));
  const { stocks, correlations } = broad
    ? guess(
        above(least).map((say, i) => say * broad[i]),
        plain.stocks,
      )
    : plain;
  const apart = notWild.map(
    (say, i) => say * (broad?.[i] ?? 1) * Math.max(0, 1 - (correlations[i] / MOST_DIVERSIFYING_CORRELATION) ** 2),
  );
  const share = DIVERSIFIER_RISK / Math.max(1, sum(apart));
  const all = stocks.map((risk, i) => risk + share * apart[i]);
  const size = (parts: readonly number[]): number =>
    sum(parts.map((risk, i) => (risk > 0 ? risk / volatilities[i] : 0)));
  return {
    ...portfolio(all),
    scale: size(stocks) > 0 ? size(all) / size(stocks) : 1,
    breadth: Math.min(1, sum(stockLike)),
    broad,
  };
}

/** The user's market portfolio, from sizes in any unit. Cash and the assets left out of the fit take no part. */
export function givenReference(sample: Sample, sizes: Readonly<Record<string, number>>): Reference {
  const { series, assets, excluded, periods } = sample;
  const seriesOf = new Map(assets.map((asset) => [asset.name, asset.series]));
  const totals = series.map(() => 0);
  for (const [name, size] of Object.entries(sizes)) {
    const index = seriesOf.get(name);
    if (index !== undefined) totals[index] += series[index].steady ? 0 : size;
    else if (!excluded.some(({ asset }) => asset === name))
      throw new InputError(
        `The market weights name ${quote(name)}, which is not in the data. ${suggestNames(name, [...seriesOf.keys()])}`,
      );
  }
  if (sum(totals) === 0) throw new InputError('The market weights hold no risky asset of the fit. Give one a weight.');
  const weights = shares(totals);
  return { weights, returns: portfolioReturns(series, weights, periods), scale: 1, breadth: 1 };
}

/**
 * A head start, from 1 to 20, for an asset whose risk rises after it falls. That of stocks does, and that of gold and
 * long bonds does not, which tells them apart where no group is in the majority.
 */
function fearOfFalls({ returns, mean, std }: Series, periodsPerYear: number): number {
  const memory = 1 - 1 / Math.max(2, periodsPerYear / 12);
  const { correlation, count } = regressLaterSizes(returns, mean, std, memory, returns);
  const standardErrors = -correlation * Math.sqrt(count);
  return Math.exp(Math.max(0, Math.min(3, 2 * (standardErrors - 1))));
}

function shares(sizes: readonly number[]): number[] {
  const total = sum(sizes);
  return sizes.map((size) => (size > 0 ? size / total : 0));
}

function portfolioReturns(series: readonly Series[], weights: readonly number[], periods: number): Float64Array {
  const returns = new Float64Array(periods);
  Arena.using((arena) => {
    const [totals, held, risk] = arena.matrix(3, periods).rows;
    const members = new Members(arena, { totals, held, risk });
    series.forEach((one, i) => weights[i] !== 0 && members.add(one.returns, weights[i], one.std));
    members.readReturns(returns);
  });
  return moments(returns).std > 1e-12 ? returns : returns.fill(0);
}
