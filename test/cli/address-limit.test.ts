import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { BIN, runJson } from './run.js';

const limited = (...args: string[]) =>
  spawnSync('sh', ['-c', 'ulimit -v 16000000; exec "$@"', 'sh', process.execPath, ...args], { encoding: 'utf8' });

test.runIf(process.platform === 'linux')('with 16 GB of address space the command gives the same answer', () => {
  const args = ['allocate', 'data/simulated-prices.csv', '--wealth', '1000', '--resamples', '0'];
  expect(JSON.parse(limited(BIN, ...args, '--json').stdout).holdings).toEqual(runJson(args).holdings);
});

test.runIf(process.platform === 'linux')('and the library names the limit', () => {
  const script = `import('./dist/numeric/arena.js').then(({ Arena }) => [1, 2, 3].map(() => Arena.acquire()))`;
  expect(limited('-e', script).stderr).toMatch(/InputError.*ulimit -v/);
});

test.runIf(process.platform === 'linux')('with 2.5 GB the threads that do not fit are not started', () => {
  const script = `import('./dist/parallel/run-jobs.js').then((jobs) => console.log(jobs.threadsWorthStarting(9, { threads: 4 })))`;
  const { stdout } = spawnSync('sh', ['-c', 'ulimit -v 2500000; exec "$@"', 'sh', process.execPath, '-e', script]);
  expect(String(stdout)).toMatch(/1/);
});
