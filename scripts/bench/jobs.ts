// Times whole commands on one thread and on two. It needs no data but the sample.
// Usage: npx tsx scripts/bench/jobs.ts
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { markdownTable } from '../../src/report/markdown.js';

const out = mkdtempSync(join(tmpdir(), 'dsafolio-'));
const backtest = ['backtest', 'data/simulated-prices.csv'];
const COMMANDS = {
  'Experiment: instance 4, two seeds': [
    ...['experiment', 'paper', '--instances', '4', '--replications', '2'],
    ...['--fresh', '--out', out],
  ],
  'Grid of four backtests': [...backtest, '--every', '4', '--vary', 'risk-aversion=2,3,5,10'],
  'One backtest': backtest,
};

function seconds(args: readonly string[], threads: number): number {
  const started = performance.now();
  execFileSync(process.execPath, ['dist/cli/main.js', ...args, '--threads', String(threads)], {
    cwd: new URL('../..', import.meta.url),
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  return (performance.now() - started) / 1000;
}

try {
  const rows = Object.entries(COMMANDS).map(([name, args]) => {
    const [one, two] = [1, 2].map((threads) => seconds(args, threads));
    return [name, one.toFixed(1), two.toFixed(1), (one / two).toFixed(2)];
  });
  console.log(markdownTable(['Command', 'One thread, s', 'Two threads, s', 'Speed-up'], rows));
} finally {
  rmSync(out, { recursive: true });
}
