import { InputError } from '../../errors.js';
import type { ReturnTable } from '../../input/table.js';
import type { MethodName } from '../../portfolio/methods/method.js';
import { ANY, checked, POSITIVE, wholeRange } from '../../portfolio/settings/per-asset.js';
import { definePortfolio, type Portfolio } from '../../portfolio/problem/problem.js';
import type { PortfolioSettings } from '../../portfolio/settings/table.js';
import type { FitOptions } from '../../returns/fit/fit-options.js';
import type { ReturnModel } from '../../returns/models/model.js';
import { counted, periodName } from '../../text/wording.js';

export type StrategyName = MethodName | 'single-period' | 'equal-weight' | 'hold';

/** When a backtest fits and trades, in rows of returns. */
export interface Schedule {
  /** Rows before the first trade, and rows in each fit. Default: two years' (at least 60), or half of the data if less. */
  readonly window: number;
  /** Rows from one rebalance to the next. Default 1. */
  readonly every: number;
  /** Fit on all past rows in place of the last `window`. */
  readonly expanding: boolean;
}

/** What every strategy of one backtest is given. */
export interface Setup extends Schedule {
  readonly table: ReturnTable;
  /** The starting cash, in the money of the settings' trade limits and cash flows. */
  readonly wealth: number;
  /** Here `cashFlows` lists the periods of the whole test. */
  readonly settings: PortfolioSettings;
  readonly fit: FitOptions;
}

const LEAST_WINDOW = 3;

export function defaultWindow({ returns, periodsPerYear }: ReturnTable): number {
  const usual = Math.max(60, Math.round(2 * periodsPerYear));
  return Math.max(LEAST_WINDOW, Math.min(usual, Math.floor(returns[0].length / 2)));
}

export function testPeriods({ table, window }: Setup): number {
  return table.returns[0].length - window;
}

export function rebalanceCount(setup: Setup): number {
  return Math.ceil(testPeriods(setup) / setup.every);
}

/** Names the moment at which the test's `period`-th return has just ended. */
export function momentName({ table, window }: Setup, period: number): string {
  return periodName(table.dates, window + period - 1);
}

/** Checks a setup, and returns its costs, rates and utility for all of the table's assets. */
export function termsOf(setup: Setup): Portfolio {
  const { table, window, every, wealth } = setup;
  const { cashFlows = [], ...settings } = setup.settings;
  checked('window', window, wholeRange(LEAST_WINDOW));
  checked('every', every, wholeRange(1));
  const periods = testPeriods(setup);
  if (periods < 1) {
    throw new InputError(
      `A window of ${window} leaves nothing to test: the data has ${counted(window + periods, 'return')}. ` +
        'Give a shorter --window or a longer history.',
    );
  }
  if (cashFlows.length > periods)
    throw new InputError(
      `cashFlows lists ${cashFlows.length} amounts for a test of ${periods} periods. Drop the rest.`,
    );
  cashFlows.forEach((flow, period) => checked(`cashFlows[${period}]`, flow, ANY));
  return definePortfolio(namesOnly(table), { wealth: checked('wealth', wealth, POSITIVE) }, settings);
}

function namesOnly({ assets, periodsPerYear }: ReturnTable): ReturnModel {
  const intercept = assets.map(() => 1);
  return { format: 'dsafolio-model', version: 1, kind: 'bootstrap', assets, periodsPerYear, intercept, deviations: [] };
}

/** The rows that a fit may use once `period` returns of the test have ended. Strategies see no other data. */
export function pastAt({ table, window, expanding }: Setup, period: number): ReturnTable {
  const [start, end] = [expanding ? 0 : period, window + period];
  return {
    assets: table.assets,
    returns: table.returns.map((returns) => returns.subarray(start, end)),
    dates: table.dates && table.dates.slice(start, end),
    periodsPerYear: table.periodsPerYear,
    values: table.values,
    lastPrices: null,
    summary: '',
    warnings: [],
  };
}
