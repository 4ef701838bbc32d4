import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Redis } from 'ioredis';
import { afterAll, afterEach, beforeEach, expect, vi } from 'vitest';

export const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** Empties the Redis of .ci/redis before each test, and ends the test's processes after it. Call it at the top level. */
export function useRedis() {
  const redis = process.env.DSAFOLIO_TEST_REDIS;
  if (!redis) throw new Error('Run this test with .ci/redis, which starts a Redis for it.');
  const client = new Redis(redis);
  const children = [];
  beforeEach(() => client.flushdb());
  afterEach(async () => {
    for (const child of children.splice(0)) if (child.kill('SIGKILL')) await once(child, 'exit');
  });
  afterAll(() => client.disconnect());

  const start = (args, options = {}) => {
    const child = spawn(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'], ...options });
    const started = { child, log: '', started: () => started.log.match(/^Started/gm)?.length ?? 0 };
    child.stderr.on('data', (text) => (started.log += text));
    children.push(child);
    return started;
  };
  const startWorker = async (args, options?) => {
    const worker = start(args, options);
    await until(() => expect(worker.log).toContain('waiting for jobs'));
    return worker;
  };
  return { redis, client, start, startWorker };
}
