// Times the fit, then checks its forecasts out of sample, with and without shrinkage.
// Usage: npx tsx scripts/bench/models.ts FOLDER
import { join } from 'node:path';
import { mean, sampleStandardDeviation } from 'simple-statistics';
import { allocate, fitModel, readData, type ReturnTable } from '../../dist/index.js';
import { markdownTable } from '../../dist/report/parts/markdown.js';
import { formatPercent } from '../../dist/text/numbers.js';
import { simulateMarket } from '../../dist/returns/simulate.js';

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Give the folder that holds the panels.');

const PANELS = {
  'Dow Jones': 'dow-28-weekly-returns.csv',
  'S&P 500': 'sp500-457-weekly-prices.csv',
  Nasdaq: 'nasdaq-2196-weekly-prices.csv',
};
const WINDOW = 130;
const HOLD = 26;

function timeFit(name: string, table: ReturnTable): string[] {
  const started = performance.now();
  const { factors } = fitModel(table).diagnostics;
  const seconds = (performance.now() - started) / 1000;
  return [name, ...[table.assets.length, table.returns[0].length, factors].map(String), seconds.toFixed(2)];
}

/** Fits on each window in turn, and keeps the best long-only weights over the next periods, free of cost. */
async function outOfSample(table: ReturnTable, shrink: boolean): Promise<string[]> {
  const { assets, returns, periodsPerYear } = table;
  const forecasts: { mean: number; volatility: number; largest: number }[] = [];
  const earned: number[] = [];
  for (let end = WINDOW; end + HOLD <= returns[0].length; end += HOLD) {
    const past = { ...table, dates: null, returns: returns.map((series) => series.subarray(end - WINDOW, end)) };
    const { model } = fitModel(past, { shrink, dynamics: 'iid' });
    const { holdings, forecast } = await allocate(model, { wealth: 1 }, { stages: 2 });
    forecasts.push({ mean: forecast.expectedReturn, volatility: forecast.volatility, largest: Math.max(...holdings) });
    const held = model.assets.map((name) => returns[assets.indexOf(name)]);
    for (let t = end; t < end + HOLD; t++)
      earned.push(holdings.reduce((total, weight, i) => total + weight * (held[i][t] || 0), 0));
  }
  return [
    mean(forecasts.map((one) => one.mean)) * periodsPerYear,
    mean(earned) * periodsPerYear,
    mean(forecasts.map((one) => one.volatility)) * Math.sqrt(periodsPerYear),
    sampleStandardDeviation(earned) * Math.sqrt(periodsPerYear),
    mean(forecasts.map((one) => one.largest)),
  ].map((share) => formatPercent(share, 0));
}

const times: string[][] = [];
const checks: string[][] = [];
const tables = await Promise.all(Object.values(PANELS).map((file) => readData([join(folder, file)])));
const names = Object.keys(PANELS);
tables.forEach((table, i) => times.push(timeFit(names[i], table)));
const large = simulateMarket({ assets: 2000, weeks: 5000 });
times.push(timeFit('Simulated', large));
large.returns.forEach((series, asset) => series.fill(NaN, 0, 2 * asset));
times.push(timeFit('Simulated, with late listings', large));
console.log(markdownTable(['Data', 'Assets', 'Periods', 'Factors', 'Seconds'], times));

for (const [i, table] of tables.entries())
  for (const shrink of [true, false])
    checks.push([names[i], shrink ? 'shrunk' : 'sample', ...(await outOfSample(table, shrink))]);
const measures = ['Forecast return', 'Realised return', 'Forecast volatility', 'Realised volatility', 'Largest weight'];
console.log(`\n${markdownTable(['Panel', 'Means', ...measures], checks, 2)}`);
