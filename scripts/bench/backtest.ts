// Times backtests, then runs each public panel with the defaults and with a year's horizon.
// Usage: npx tsx scripts/bench/backtest.ts FOLDER [speed|results]
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Backtest } from '../../src/studies/backtest/result.js';
import { markdownTable } from '../../src/report/parts/markdown.js';
import { formatPercent } from '../../src/text/numbers.js';

const [folder, part] = process.argv.slice(2);
if (!folder) throw new Error('Give the folder that holds the panels.');
const BIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

const TIMED = [
  { file: 'dow-28-weekly-returns.csv', flags: ['--window', '363', '--every', '2'], target: 30 },
  { file: 'sp500-457-weekly-prices.csv', flags: ['--window', '190'], target: 60 },
  { file: 'sp500-457-weekly-prices.csv', flags: ['--window', '190', '--horizon', '1y'], target: 30 },
];
const PANELS = [
  { name: '13 funds, monthly', file: 'funds-13-daily-prices.csv', flags: ['--resample', 'monthly'] },
  { name: 'Dow 28', file: 'dow-28-weekly-returns.csv', flags: [] },
  { name: 'US 20', file: 'stocks-20-daily-prices-gaps.csv', flags: ['--resample', 'weekly'] },
  { name: 'S&P 457', file: 'sp500-457-weekly-prices.csv', flags: [] },
  { name: 'The same, window 190', file: 'sp500-457-weekly-prices.csv', flags: ['--window', '190'] },
];

function run(file: string, flags: readonly string[]): { result: Backtest; seconds: string } {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [BIN, 'backtest', join(folder, file), ...flags, '--json'],
    {
      encoding: 'utf8',
      maxBuffer: 1 << 28,
    },
  );
  if (status !== 0) throw new Error(stderr);
  return { result: JSON.parse(stdout) as Backtest, seconds: ((performance.now() - started) / 1000).toFixed(1) };
}

function speed(): void {
  const rows = TIMED.map(({ file, flags, target }) => {
    const { result, seconds } = run(file, flags);
    const size = [result.assets.length, result.strategies[0].rebalances.length].map(String);
    return [flags.join(' '), ...size, run(file, [...flags, '--threads', '1']).seconds, seconds, String(target)];
  });
  console.log(markdownTable(['Flags', 'Assets', 'Rebalances', 'One thread, s', 'All threads, s', 'Target, s'], rows));
}

/** The plan's measures, equal weights' in brackets, and the plan's leads in utility as a sure return. */
function summary({ strategies, comparisons }: Backtest): string[] {
  const [plan, equal] = ['dsa', 'equal-weight'].map((name) => strategies.find((one) => one.name === name)!.measures);
  const measures = (['annualReturn', 'annualVolatility', 'annualTurnover'] as const).map(
    (measure) => `${formatPercent(plan[measure], 0)} (${formatPercent(equal[measure], 0)})`,
  );
  const leads = ['equal-weight', 'single-period'].map((rival) => {
    const { value, interval } = comparisons.find(({ against }) => against === rival)!.differences.certaintyEquivalent;
    const [lead, low, high] = [value, ...interval!].map((share) => (100 * share).toFixed(1));
    return `${lead} (${low}…${high})`;
  });
  return [...measures, ...leads];
}

function results(): void {
  console.log('\n|Panel|Horizon|Return|Volatility|Turnover|Lead over equal weights|Over single-period|');
  console.log('|-|-|-:|-:|-:|-:|-:|');
  for (const { name, file, flags } of PANELS)
    for (const horizon of [[], ['--horizon', '1y']]) {
      const { result } = run(file, [...flags, ...horizon, '--threads', '1']);
      console.log(`|${[horizon.length ? '' : name, horizon[1] ?? 'none', ...summary(result)].join('|')}|`);
    }
}

for (const [name, print] of Object.entries({ speed, results })) if (!part || part === name) print();
