import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { expect, test } from 'vitest';
import { BIN, run, runJson, scratchFolder } from '../cli/run.js';
import { until, useRedis } from './harness.js';

const { redis, client, start, startWorker } = useRedis();
const { path, save } = scratchFolder();
mkdirSync(path('elsewhere'));
const worker = () => startWorker([BIN, 'worker', '--redis', redis, '--threads', '1'], { cwd: path('elsewhere') });

const PRICES = readFileSync('data/simulated-prices.csv', 'utf8');
const backtest = ['backtest', '-', '--window', 490, '--every', 5, '--vary', 'risk-aversion=2,5'];
save('prices.csv', PRICES);
const grid = save('grid.json', {
  format: 'dsafolio-experiment',
  version: 1,
  data: 'prices.csv',
  wealth: 1000,
  grid: { assets: [3, 6] },
  methods: ['dsa', { method: 'dsa-paper', iterations: 5 }, { method: 'sddp', iterations: 2 }],
  seeds: [1],
});
const experiment = (folder) => ['experiment', grid, '--out', path(folder)];
const untimed = ({ runs }) =>
  runs.map((one) => ({ ...one, points: one.points.map((point) => ({ ...point, seconds: 0 })) }));

// The data comes on standard input, so no worker could have read it from a disk.
test('a backtest through two workers equals the local one', async () => {
  const workers = await Promise.all([worker(), worker()]);
  expect(runJson([...backtest, '--redis', redis], PRICES)).toEqual(runJson([...backtest, '--threads', 1], PRICES));
  await until(() => expect(workers.map((one) => one.started() > 0)).toEqual([true, true]));
  expect(readdirSync(path('elsewhere'))).toEqual([]);
});

test('an experiment equals the local one, and --fresh makes its runs again', async () => {
  const one = await worker();
  const local = untimed(runJson([...experiment('local'), '--threads', 1]));
  expect(local.map(({ points }) => points.length > 0)).toEqual(Array(6).fill(true));
  expect(untimed(runJson([...experiment('remote'), '--redis', redis]))).toEqual(local);
  expect(untimed(runJson([...experiment('remote'), '--redis', redis, '--fresh']))).toEqual(local);
  await until(() => expect(one.started()).toBe(12));
});

test('a killed coordinator resumes, and no job is run twice', async () => {
  const first = start([BIN, ...experiment('killed'), '--redis', redis]);
  await until(() => expect(first.log).toContain('Waiting for a worker'));
  first.child.kill('SIGKILL');
  const one = await worker();
  await until(() => expect(one.log).toContain('Finished'));
  const { status, stderr } = run([...experiment('resumed'), '--redis', redis]);
  expect([status, stderr]).toEqual([0, expect.stringContaining('Resuming')]);
  await until(() => expect(one.log.match(/^Finished/gm)).toHaveLength(6));
  expect(one.started()).toBe(6);
});

test('jobs hold no paths', async () => {
  const coordinator = start([BIN, ...experiment('paths'), '--redis', redis]);
  await until(() => expect(coordinator.log).toContain('Waiting for a worker'));
  const ids = await client.lrange((await client.keys('bull:*:wait'))[0], 0, -1);
  const jobs = await Promise.all(ids.map(async (id) => client.hget((await client.keys(`bull:*:${id}`))[0], 'data')));
  expect(jobs).toEqual(Array(6).fill(expect.stringContaining('intercept')));
  expect(jobs.join()).not.toMatch(/prices\.csv|file:|\.js\b/);
});

test('a wrong password, a missing one and a bad database are named, and no password is printed', () => {
  const { host, password } = new URL(redis);
  for (const [url, message] of [
    [`redis://:not-the-one@${host}`, /WRONGPASS/],
    [`redis://${host}`, /NOAUTH/],
    [`${redis}/99`, /DB index/],
  ]) {
    const { status, stderr } = run(['worker', '--redis', url]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(stderr).not.toMatch(new RegExp(`not-the-one|${password}`));
  }
});

test('the worker command stops cleanly when asked', async () => {
  const { child } = await worker();
  child.kill('SIGTERM');
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('a worker on another database does not hide that none is here', async () => {
  await startWorker([BIN, 'worker', '--redis', `${redis}/3`, '--threads', '1']);
  const coordinator = start([BIN, ...experiment('apart'), '--redis', redis]);
  await until(() => expect(coordinator.log).toContain('Waiting for a worker'));
});

test('a worker that is stopping ends even if Redis then goes away', async () => {
  const url = new URL(redis);
  const [port, sockets] = [Number(url.port), []];
  const relay = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    for (const socket of [near, far]) sockets.push(socket.on('error', () => {}));
    near.pipe(far).pipe(near);
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  url.port = String(relay.address().port);
  const one = await startWorker([BIN, 'worker', '--redis', url.href, '--threads', '1']);
  start([BIN, 'backtest', path('prices.csv'), '--window', '100', '--horizon', '1y', '--redis', redis]);
  await until(() => expect(one.started()).toBe(1));
  one.child.kill('SIGTERM');
  await until(() => expect(one.log).toContain('Stopping'));
  relay.close();
  for (const socket of sockets) socket.destroy();
  expect(await once(one.child, 'exit')).toEqual([0, null]);
  expect(one.log).toContain('left to another worker');
});

test('a full Redis and a user without INFO get their own remedies', async () => {
  await client.call('ACL', 'SETUSER', 'limited', 'on', '>secret', '~*', '&*', '+@all', '-info');
  const limited = `redis://limited:secret@${new URL(redis).host}`;
  for (const command of [['worker'], experiment('limited')])
    expect(run([...command, '--redis', limited]).stderr).toMatch(/info.*Allow this user/i);
  await client.config('SET', 'maxmemory', '1');
  try {
    expect(run([...experiment('full'), '--redis', redis]).stderr).toMatch(/OOM.*raise its maxmemory/);
  } finally {
    await client.config('SET', 'maxmemory', '0');
  }
});
