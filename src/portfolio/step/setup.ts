import type { Arena } from '../../numeric/arena.js';
import { widthOf } from '../limits/trade-set.js';
import { Ledger } from '../problem/ledger.js';
import { marketsOf, type Markets } from '../problem/markets.js';
import type { Portfolio } from '../problem/problem.js';
import { Setting } from '../kernels.generated.js';

/** A later stage that cannot meet a limit pays this many price scales for each unit of the breach. */
export const LATER_PENALTY = 5;

const TYPICAL_TRADE = 0.04;

/** What all stages of one problem share. */
export interface Setup extends Markets {
  readonly portfolio: Portfolio;
  readonly ledger: Ledger;
  /** The most that moving one unit of wealth can earn or cost in a period: the scale of every multiplier. */
  readonly priceScale: number;
  readonly highestCost: number;
}

export function createSetup(arena: Arena, portfolio: Portfolio): Setup {
  const { cashRate, borrowRate, costs, shortFee, riskAversion } = portfolio;
  const { market, metric, forecast } = marketsOf(arena, portfolio, widthOf(portfolio));
  const largest = (values: Float64Array): number => values.reduce((a, b) => Math.max(a, b), 0);
  const highestCost = Math.max(largest(costs.up), largest(costs.down)) + largest(shortFee) + borrowRate - cashRate;
  const std = largest(metric.std);
  const riskPremium = riskAversion * std * std;
  const slip = costs.impact ? 1.5 * largest(costs.impact) * Math.sqrt(TYPICAL_TRADE) : 0;
  const priceScale =
    arena.largestMagnitude(market.today.mean) + market.persistence * std + highestCost + slip + riskPremium + 1e-6;
  return { portfolio, ledger: new Ledger(portfolio), market, metric, forecast, priceScale, highestCost };
}

export function settingOf({ market, metric, portfolio, priceScale, highestCost }: Setup): Setting {
  const { periods, cashRate, borrowRate, riskAversion, cashFlows } = portfolio;
  return new Setting(market.arena, {
    ...{ market, rows: metric.rows, diagonal: metric.diagonal, isExact: metric.exact, priceScale, highestCost },
    ...{ periods, cashRate, borrowRate, riskAversion, cashFlows: market.arena.vector(cashFlows) },
  });
}
