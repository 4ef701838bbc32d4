import { spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { InfeasibleError, InputError } from '../../dist/errors.js';
import { runJobs, threadsWorthStarting } from '../../dist/parallel/run-jobs.js';
import { simulateMarket } from '../../src/returns/simulate.js';
import { BIN, scratchFolder } from '../cli/run.js';
import { probeJob } from './probe-job.mjs';

const { save } = scratchFolder();

test('threads give the inline results, in order, and report each once', async () => {
  const table = simulateMarket({ assets: 6, weeks: 60 });
  table.returns[2].fill(NaN, 0, 20);
  const jobs = [0, 1, 2, 3].map((factors) => ({ table, fit: { factors }, busyMilliseconds: factors ? 0 : 100 }));
  const reported = [];
  const threaded = await runJobs(probeJob, jobs, { threads: 2, onResult: (result, i) => reported.push([i, result]) });
  expect(threaded).toStrictEqual(await runJobs(probeJob, jobs, { threads: 1 }));
  expect(threaded.map(({ model }) => model.factors.current.length)).toEqual([0, 1, 2, 3]);
  expect(reported.sort(([a], [b]) => a - b)).toEqual([...threaded.entries()]);
});

test('threads start only for work that repays them', async () => {
  const places = async (estimatedSeconds) => {
    const results = await runJobs(probeJob, [{ tellPlace: true }, { tellPlace: true }], {
      threads: 2,
      estimatedSeconds,
    });
    return new Set(results.map(({ threadId }) => threadId)).size;
  };
  expect([await places(0.1), await places(60)]).toEqual([1, 2]);
  expect(threadsWorthStarting(1, { threads: 8 })).toBe(1);
  expect(threadsWorthStarting(3, { threads: 8 })).toBe(3);
  expect(threadsWorthStarting(100, { threads: 64, estimatedSeconds: 2 })).toBe(4);
  expect(() => threadsWorthStarting(3, { threads: 0 })).toThrow(InputError);
});

describe.each([1, 2])('on %i thread(s)', (threads) => {
  const failure = (job) => runJobs(probeJob, [{}, job], { threads }).catch((error) => error);

  test('errors keep their class', async () => {
    const infeasible = await failure({ fail: 'infeasible' });
    expect(infeasible).toBeInstanceOf(InfeasibleError);
    expect(infeasible.conflicts).toEqual(['floor', 'cap']);
    const fault = await failure({ fail: 'fault' });
    expect(fault).not.toBeInstanceOf(InputError);
    expect(fault.message).toBe('our fault');
  });

  test('a bad job is an input error that names the field', async () => {
    const error = await failure({ fit: { factors: -1 } });
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/probe job: fit\.factors/);
  });

  test('a run can be stopped', async () => {
    const controller = new AbortController();
    let finished = 0;
    const onResult = () => void (finished++, controller.abort(new Error('enough')));
    const jobs = Array(50).fill({ busyMilliseconds: 20 });
    await expect(runJobs(probeJob, jobs, { threads, onResult, signal: controller.signal })).rejects.toThrow('enough');
    expect(finished).toBeLessThan(3);
  });
});

test('a thread that dies fails the run', async () => {
  await expect(runJobs(probeJob, [{}, { fail: 'crash' }], { threads: 2 })).rejects.toThrow(/crashed/);
});

test('only --redis loads BullMQ', () => {
  // Both packages are CommonJS, so whatever imports them leaves them in this cache.
  const spy = `import { createRequire } from 'node:module';
    process.on('exit', () => console.error('loaded', /bullmq|ioredis/.test(Object.keys(createRequire(import.meta.url).cache))));`;
  const args = ['--import', pathToFileURL(save('spy.mjs', spy)).href, BIN, 'backtest', 'data/simulated-prices.csv'];
  const log = (...flags) => spawnSync(process.execPath, [...args, '--window', '515', ...flags], { encoding: 'utf8' });
  expect(log()).toMatchObject({ status: 0, stderr: expect.stringContaining('loaded false') });
  expect(log('--redis', 'not a URL')).toMatchObject({ status: 2, stderr: expect.stringContaining('loaded true') });
});
