// Follows an index after tax, and measures what harvesting losses adds.
// Usage: npx tsx scripts/bench/harvest.ts FOLDER [stocks|funds]
import { join } from 'node:path';
import { sampleStandardDeviation } from 'simple-statistics';
import { readData, type PortfolioSettings } from '../../dist/index.js';
import { decide } from '../../dist/portfolio/allocation/decide.js';
import type { Portfolio } from '../../dist/portfolio/problem/problem.js';
import { markdownTable } from '../../dist/report/parts/markdown.js';
import { bootstrapFor, compare, type Difference } from '../../dist/studies/backtest/bootstrap.js';
import { strategyJob } from '../../dist/studies/backtest/job.js';
import { gaugeFor } from '../../dist/studies/backtest/measures.js';
import { optimiser } from '../../dist/studies/backtest/optimisers.js';
import { termsOf, testPeriods, type Setup, type StrategyName } from '../../dist/studies/backtest/setup.js';
import { openFits } from '../../dist/studies/backtest/shared-fits.js';
import { trackOf, type Track } from '../../dist/studies/backtest/track.js';
import { packed, unpacked } from '../../dist/portfolio/tax/lots.js';

const [folder, part] = process.argv.slice(2);
if (!folder) throw new Error('Give the folder that holds the panels.');

const COMMON: PortfolioSettings = { taxRate: 0.238, shortTermRate: 0.408, horizon: '10y', rebalance: 'quarterly' };
const STOCKS: PortfolioSettings = { target: 'equal-weight' };
const FUNDS: PortfolioSettings = {
  target: { SPY: 0.4, EFA: 0.15, EEM: 0.05, AGG: 0.4 },
  yield: { annual: { AGG: 0.03, TLT: 0.03, SHY: 0.02, BIL: 0.02, VNQ: 0.04, GLD: 0, '*': 0.02 } },
  incomeTaxRate: { SPY: 0.238, VOO: 0.238, QQQ: 0.238, EFA: 0.238, EEM: 0.238, '*': 0.408 },
};
const CASES = [
  { part: 'stocks', file: 'sp500-457-weekly-prices.csv', window: 52, settings: { ...STOCKS, riskAversion: 2 } },
  { part: 'stocks', file: 'sp500-457-weekly-prices.csv', window: 52, settings: { ...STOCKS, riskAversion: 15 } },
  { part: 'funds', file: 'funds-13-daily-prices.csv', window: 504, settings: { ...FUNDS, riskAversion: 2 } },
  { part: 'funds', file: 'funds-13-daily-prices.csv', window: 504, settings: { ...FUNDS, riskAversion: 15 } },
];

/** The same plan, shown every lot with a loss as if it had none. It still puts off gains, but has nothing to harvest. */
function withoutLosses(portfolio: Portfolio): Portfolio {
  const book = portfolio.book!.copy();
  book.lots = book.lots.map((lots, i) =>
    packed(unpacked(lots).map((lot) => ({ ...lot, basis: Math.min(lot.basis, book.prices[i] - book.reinvested[i]) }))),
  );
  return { ...portfolio, book };
}

function deferringOnly(setup: Setup): Promise<Track> {
  const choose = (portfolio: Portfolio): ReturnType<typeof decide> => decide(portfolio, { iterations: 1 });
  return trackOf(setup, termsOf(setup), optimiser(setup, openFits(setup.fit, undefined, false), choose, withoutLosses));
}

/** A year, between returns before tax. */
function trackingError(track: Track, index: Track, periodsPerYear: number): number {
  const untaxed = ({ returns, tax, wealth }: Track, t: number): number => returns[t] + tax!.paid[t] / wealth[t];
  const gaps = track.returns.map((_, t) => untaxed(track, t) - untaxed(index, t));
  return Math.sqrt(periodsPerYear) * sampleStandardDeviation(gaps);
}

const points = (share: number, decimals = 2): string => (100 * share).toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
const lead = ({ value, interval }: Difference): string =>
  `${points(value)} (${interval!.map((end) => points(end)).join('…')})`;

const [gains, trades]: string[][][] = [[], []];
for (const { part: name, file, window, settings } of CASES.filter((one) => !part || one.part === part)) {
  const table = await readData(join(folder, file));
  for (const losses of ['credit', 'carry'] as const) {
    const schedule = { window, every: Math.round(table.periodsPerYear / 4), expanding: false };
    const setup: Setup = { table, ...schedule, wealth: 1e6, fit: {}, settings: { ...COMMON, ...settings, losses } };
    const run = async (strategy: StrategyName): Promise<Track> => strategyJob.run({ ...setup, strategy, solver: {} });
    const tracks = [await run('dsa'), await deferringOnly(setup), await run('dsa-ignoring-tax')];
    const index = await run(name === 'stocks' ? 'equal-weight' : 'target');
    const [terms, periods] = [termsOf(setup), testPeriods(setup)];
    const gauges = tracks.map((track) => gaugeFor(track, terms));
    const { measures, differences } = compare(gauges, periods, bootstrapFor(periods, setup.every), 1);
    const label = `${name}, ${settings.riskAversion}, ${losses}`;
    gains.push([label, ...differences.flatMap((one) => [lead(one.annualReturnSold!), lead(one.annualReturn)])]);
    const columns = [
      measures.map(({ annualTax }) => points(annualTax!)),
      measures.map(({ annualHarvest }) => points(annualHarvest!, 1)),
      measures.map(({ annualDisallowed }) => points(annualDisallowed!)),
      measures.map(({ annualTurnover }) => points(annualTurnover, 0)),
      tracks.map((track) => points(trackingError(track, index, table.periodsPerYear), 1)),
    ];
    trades.push([label, ...columns.map((figures) => figures.join(' / '))]);
  }
}
const CASE = 'Panel, risk aversion, losses';
console.log(markdownTable([CASE, 'Harvesting, all sold', 'Unsold', 'Over ignoring tax, all sold', 'Unsold'], gains));
console.log('\nThe plan / the plan that only defers / the plan that ignores tax, in % a year:\n');
console.log(markdownTable([CASE, 'Tax paid', 'Losses harvested', 'Disallowed', 'Turnover', 'Tracking error'], trades));
