import type { Arena } from '../../numeric/arena.js';
import type { Market } from '../../returns/models/market.js';
import { marketOf } from '../../returns/models/model.js';
import type { Portfolio } from '../problem/problem.js';
import { widthOf } from '../limits/trade-set.js';
import { buildMetric, type Metric } from '../problem/metric.js';

/** A later stage that cannot meet a limit pays this many price scales for each unit of the breach. */
export const LATER_PENALTY = 5;

const TYPICAL_TRADE = 0.04;

/** What all stages of one problem share. */
export interface Setup {
  readonly portfolio: Portfolio;
  readonly market: Market;
  readonly metric: Metric;
  /** The most that moving one unit of wealth can earn or cost in a period: the scale of every multiplier. */
  readonly priceScale: number;
  readonly highestCost: number;
}

export function createSetup(arena: Arena, portfolio: Portfolio): Setup {
  const { model, cashRate, borrowRate, buyCost, sellCost, shortFee, riskAversion } = portfolio;
  const market = marketOf(arena, model, cashRate, widthOf(portfolio));
  const metric = buildMetric(market);
  const largest = (values: Float64Array): number => values.reduce((a, b) => Math.max(a, b), 0);
  const highestCost = Math.max(largest(buyCost), largest(sellCost)) + largest(shortFee) + borrowRate - cashRate;
  const std = largest(metric.std);
  const riskPremium = riskAversion * std * std;
  const slip = 1.5 * largest(portfolio.impact) * Math.sqrt(TYPICAL_TRADE);
  const priceScale =
    arena.largestMagnitude(market.today.mean) + market.persistence * std + highestCost + slip + riskPremium + 1e-6;
  return { portfolio, market, metric, priceScale, highestCost };
}
