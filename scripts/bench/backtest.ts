// Times backtests, runs one on each public panel, then sets a year's horizon against the default.
// Usage: npx tsx scripts/bench/backtest.ts FOLDER [speed|results|horizon]
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Backtest } from '../../src/studies/backtest/result.js';
import { differencesTable, measuresTable } from '../../src/report/backtest/tables.js';
import { markdownTable } from '../../src/report/parts/markdown.js';

const [folder, part] = process.argv.slice(2);
if (!folder) throw new Error('Give the folder that holds the panels.');
const BIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

const TIMED = [
  { file: 'dow-28-weekly-returns.csv', flags: ['--window', '363', '--every', '2'], target: 30 },
  { file: 'sp500-457-weekly-prices.csv', flags: ['--window', '190'], target: 60 },
  { file: 'sp500-457-weekly-prices.csv', flags: ['--window', '190', '--horizon', '1y'], target: 30 },
];
const PANELS = [
  { name: 'Dow Jones, 28', file: 'dow-28-weekly-returns.csv', flags: [] },
  { name: 'US stocks, 20', file: 'stocks-20-daily-prices-gaps.csv', flags: ['--resample', 'weekly'] },
  { name: 'S&P 500, 457', file: 'sp500-457-weekly-prices.csv', flags: [] },
  { name: 'The same, window 190', file: 'sp500-457-weekly-prices.csv', flags: ['--window', '190'] },
  { name: 'OR-Library, 1318', file: 'orlib-1318-weekly-prices-dirty.csv', flags: [] },
  { name: 'Nasdaq, 2196', file: 'nasdaq-2196-weekly-prices.csv', flags: [] },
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

function results(): void {
  const runs = PANELS.map(({ name, file, flags }) => ({ name, ...run(file, flags) }));
  const labels = measuresTable(runs[0].result).map(([label]) => label);
  const measures = runs.flatMap(({ name, result }) => {
    const table = measuresTable(result);
    return result.strategies.map((_, k) => [k === 0 ? name : '', ...table.map((row) => row[k + 1])]);
  });
  console.log(`\n${markdownTable(['Panel', 'Strategy', ...labels.slice(1)], measures, 2)}`);
  const leads = runs.map(({ name, result }) => [
    name,
    String(result.strategies[0].returns.length),
    ...differencesTable(result).at(-1)!.slice(1),
  ]);
  const rivals = runs[0].result.comparisons.map(({ against }) => `dsa minus ${against}`);
  console.log(`\n${markdownTable(['Panel', 'Weeks', ...rivals], leads)}`);
}

function horizon(): void {
  const runs = PANELS.flatMap(({ name, file, flags }) =>
    [[], ['--horizon', '1y']].map((ahead) => {
      const { result, seconds } = run(file, [...flags, ...ahead]);
      const column = 1 + result.strategies.findIndex((strategy) => strategy.name === 'dsa');
      const table = measuresTable(result).slice(1);
      const cells = [ahead.length ? '' : name, ahead[1] ?? 'two periods', ...table.map((row) => row[column]), seconds];
      return { labels: table.map(([label]) => label), cells };
    }),
  );
  const rows = runs.map(({ cells }) => cells);
  console.log(`\n${markdownTable(['Panel', 'Horizon', ...runs[0].labels, 'Seconds'], rows, 2)}`);
}

for (const [name, print] of Object.entries({ speed, results, horizon })) if (!part || part === name) print();
