import { once } from 'node:events';
import { createServer } from 'node:net';
import { Queue } from 'bullmq';
import { expect, test } from 'vitest';
import { InfeasibleError, InputError } from '../../dist/errors.js';
import { outcomeKey, QUEUE_NAME } from '../../dist/parallel/protocol.js';
import { runJobs } from '../../dist/parallel/run-jobs.js';
import { simulateMarket } from '../../dist/returns/simulate.js';
import { probeJob } from '../parallel/probe-job.mjs';
import { until, useRedis } from './harness.js';

const { redis, client, startWorker } = useRedis();
const probeWorker = () => startWorker(['test/redis/probe-worker.mjs', redis]);

test('results equal the local ones, and shared data is stored once', async () => {
  const workers = await Promise.all([probeWorker(), probeWorker()]);
  const table = simulateMarket({ assets: 12, weeks: 120 });
  table.returns[3].fill(NaN, 0, 50);
  const echo = [NaN, -0, Infinity, undefined, Float64Array.of(0.1, NaN)];
  const jobs = [0, 1, 2, 3, 4, 0].map((factors) => ({ table, fit: { factors }, echo, busyMilliseconds: 200 }));
  const reported = [];
  const results = await runJobs(probeJob, jobs, { redis, onResult: (_, index) => reported.push(index) });
  expect(results).toStrictEqual(await runJobs(probeJob, jobs, { threads: 1 }));
  expect(reported.sort()).toEqual([0, 1, 2, 3, 4, 5]);
  expect(await client.keys('*:shared:*')).toHaveLength(1);
  expect(workers.map((worker) => worker.started() > 0)).toEqual([true, true]);
  for (const key of await client.keys(`${QUEUE_NAME}:*`)) expect(await client.ttl(key)).toBeGreaterThan(0);
});

test('errors keep their class, withdraw the other jobs, and are not remembered', async () => {
  const worker = await probeWorker();
  const failure = (jobs) => runJobs(probeJob, jobs, { redis }).catch((error) => error);
  const infeasible = await failure([{ fail: 'infeasible' }]);
  expect(infeasible).toBeInstanceOf(InfeasibleError);
  expect(infeasible.conflicts).toEqual(['floor', 'cap']);
  expect(await failure([{ fail: 'infeasible' }])).toBeInstanceOf(InfeasibleError);
  expect(worker.started()).toBe(2);
  expect((await failure([{ fail: 'crash' }])).message).toMatch(/crashed/);
  const slow = [1, 2, 3, 4].map((echo) => ({ echo, busyMilliseconds: 1000 }));
  expect(await failure([{ fail: 'input' }, ...slow])).toBeInstanceOf(InputError);
  expect(await client.llen(`bull:${QUEUE_NAME}:wait`)).toBe(0);
});

test("a killed worker's job is redone", async () => {
  const first = await probeWorker();
  const running = runJobs(probeJob, [{ busyMilliseconds: 1500, tellPlace: true }], { redis });
  await until(() => expect(first.started()).toBe(1));
  first.child.kill('SIGKILL');
  const second = await probeWorker();
  expect((await running)[0].pid).toBe(second.child.pid);
});

test('a job that outlives every worker ends the run, and can be tried again', async () => {
  const job = { busyMilliseconds: 1500, echo: 1 };
  const running = runJobs(probeJob, [job], { redis }).catch((error) => error);
  for (let death = 0; death < 4; death++) {
    const worker = await probeWorker();
    await until(() => expect(worker.started()).toBe(1));
    worker.child.kill('SIGKILL');
  }
  await probeWorker();
  expect((await running).message).toMatch(/workers gave up on a probe job/);
  expect(await runJobs(probeJob, [job], { redis })).toMatchObject([{ echo: 1 }]);
});

test('a solve much longer than the lock runs once', async () => {
  const workers = await Promise.all([probeWorker(), probeWorker()]);
  await runJobs(probeJob, [{ busyMilliseconds: 6000 }], { redis });
  expect(workers[0].started() + workers[1].started()).toBe(1);
});

test('a restarted coordinator resumes', async () => {
  const worker = await probeWorker();
  const jobs = [0, 1, 2, 3, 4].map((echo) => ({ echo, busyMilliseconds: 300 }));
  const controller = new AbortController();
  const stop = { signal: controller.signal, onResult: () => controller.abort() };
  await expect(runJobs(probeJob, jobs, { redis, ...stop })).rejects.toThrow(/abort/);
  const notes = [];
  const results = await runJobs(probeJob, jobs, { redis, onNote: (message) => notes.push(message) });
  expect(results.map(({ echo }) => echo)).toEqual([0, 1, 2, 3, 4]);
  expect(notes[0]).toMatch(/^Resuming/);
  expect(worker.started()).toBe(5);
});

test.each([
  ['everything', () => client.flushdb()],
  ['the shared data', async () => client.set((await client.keys('*:shared:*'))[0], 'damaged')],
])('a run waits for a worker, and recovers when Redis loses %s', async (_, damage) => {
  const notes = [];
  const echo = new Float64Array(1000).fill(0.5);
  const running = runJobs(probeJob, [{ echo }], { redis, onNote: (message) => notes.push(message) });
  await until(() => expect(notes[0]).toMatch(/Waiting for a worker/));
  await damage();
  await probeWorker();
  expect((await running)[0].echo).toEqual(echo);
});

test('a job in hand is delivered although Redis has forgotten it', async () => {
  const worker = await probeWorker();
  const running = runJobs(probeJob, [{ echo: 1, busyMilliseconds: 1000 }], { redis });
  await until(() => expect(worker.started()).toBe(1));
  await client.flushdb();
  expect(await running).toMatchObject([{ echo: 1 }]);
  expect(await runJobs(probeJob, [{ echo: 2 }], { redis })).toMatchObject([{ echo: 2 }]);
  expect(worker.log).not.toContain('is not a function');
});

test('a run outlasts dropped connections', async () => {
  const worker = await probeWorker();
  const running = runJobs(
    probeJob,
    [1, 2].map((echo) => ({ echo, busyMilliseconds: 500 })),
    { redis },
  );
  await until(() => expect(worker.started()).toBe(1));
  await client.call('CLIENT', 'KILL', 'TYPE', 'normal');
  expect(await running).toMatchObject([{ echo: 1 }, { echo: 2 }]);
});

test('a worker refuses jobs that it does not know or that fail validation', async () => {
  await probeWorker();
  const queue = new Queue(QUEUE_NAME, { connection: client });
  const refusals = [
    ['other', { job: '{}', shared: [] }, /knows no kind of job/],
    ['probe', { job: '{}', shared: [], module: 'other.js' }, /not queued by dsafolio/],
    ['probe', { job: '{"busyMilliseconds":"long"}', shared: [] }, /Bad probe job: busyMilliseconds/],
  ];
  for (const [name, data, message] of refusals) {
    const { id } = await queue.add(name, data);
    await until(async () => expect(await client.get(outcomeKey(id))).toMatch(message));
  }
  await queue.close();
});

test('a server that never answers is given up', async () => {
  const server = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const silent = `redis://127.0.0.1:${server.address().port}`;
  await expect(runJobs(probeJob, [{}], { redis: silent })).rejects.toThrow(/no answer in 3 s/);
  server.close();
});
