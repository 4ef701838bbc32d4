import { setTimeout as sleep } from 'node:timers/promises';
import { Worker, type Job } from 'bullmq';
import type { Redis } from 'ioredis';
import { InputError } from '../errors.js';
import { cores, threadsThatFit } from '../host.js';
import { VERSION } from '../version.js';
import { contentHash, decode, encode } from './codec.js';
import { connect, remedyFor } from './connection.js';
import type { AnyJobKind } from './job.js';
import { toFailure, type Outcome } from './outcome.js';
import { JobPool } from './pool.js';
import { envelopeSchema, KEEP_SECONDS, outcomeKey, QUEUE_NAME, readOutcome, sharedKey, unpackJob } from './protocol.js';

/** A job that has outlived this many workers is probably what kills them. */
const MOST_LOST_WORKERS = 3;
const MOST_CACHED = 4;

export interface WorkerOptions {
  readonly redis: string;
  /** Jobs at a time. Default: one per core. */
  readonly threads?: number;
  /** A job goes to another worker when its own has been silent for this long. Default 10. */
  readonly lockSeconds?: number;
  readonly onNote?: (message: string) => void;
}

export interface RunningWorker {
  /** Takes no more jobs, and resolves when those in hand are done. */
  close(): Promise<void>;
}

/** Takes jobs of the given kinds from Redis. They run on threads, so that this one is free to renew their locks. */
export async function startWorker(kinds: readonly AnyJobKind[], options: WorkerOptions): Promise<RunningWorker> {
  const { lockSeconds = 10, onNote: note = () => {} } = options;
  const threads = threadsThatFit(options.threads ?? cores());
  const { client, address, explain } = await connect(options.redis);
  const pool = await JobPool.start(threads);
  const sharedData = new SharedData(client);

  /** Undefined where the job's shared data is gone. Its coordinator, if it still has one, will send both again. */
  const attempt = async ({ name, data }: Job<unknown>): Promise<Outcome<unknown> | undefined> => {
    const kind = kinds.find((known) => known.name === name);
    if (!kind) throw new InputError(`The worker knows no kind of job named ${JSON.stringify(name)}.`);
    const envelope = envelopeSchema.safeParse(data).data;
    if (!envelope) throw new InputError(`The ${name} job was not queued by dsafolio ${VERSION}.`);
    const values = await Promise.all(envelope.shared.map(([, hash]) => sharedData.fetch(hash)));
    return values.includes(undefined) ? undefined : pool.run(kind, unpackJob(envelope, values));
  };

  const handle = async (job: Job<unknown>): Promise<void> => {
    const key = outcomeKey(String(job.id));
    if ('result' in (readOutcome((await client.get(key)) ?? '') ?? {})) return;
    const label = `${job.name} ${job.id?.slice(0, 8)}`;
    const started = performance.now();
    note(`Started ${label}.`);
    let outcome: Outcome<unknown> | undefined;
    let text: string;
    try {
      outcome = await attempt(job);
      text = encode(outcome);
    } catch (error) {
      outcome = { failure: toFailure(error) };
      text = encode(outcome);
    }
    if (!outcome) return note(`Dropped ${label}: its data is no longer in Redis.`);
    await client.set(key, text, 'EX', KEEP_SECONDS);
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    note('failure' in outcome ? `Failed ${label}: ${outcome.failure.message}` : `Finished ${label} in ${seconds} s.`);
  };

  const worker = new Worker(QUEUE_NAME, handle, {
    connection: client,
    concurrency: threads,
    lockDuration: 1000 * lockSeconds,
    lockRenewTime: 250 * lockSeconds,
    stalledInterval: 200 * lockSeconds,
    maxStalledCount: MOST_LOST_WORKERS,
  });
  let lastTrouble = '';
  worker.on('error', (error) => {
    const trouble = explain(error);
    if (trouble !== lastTrouble)
      note(`Trouble with Redis at ${address} (${trouble}). ${remedyFor(trouble) ?? 'Trying again.'}`);
    lastTrouble = trouble;
  });
  client.on('ready', () => {
    lastTrouble = '';
    note(`Connected to ${address} again.`);
  });
  const close = async (force: boolean): Promise<void> => {
    const closed = new AbortController();
    const lost = untilSilent(client, lockSeconds, closed.signal).then(() => {
      if (!closed.signal.aborted)
        note(`Redis at ${address} does not answer, so the jobs in hand are left to another worker.`);
    });
    await Promise.race([worker.close(force), lost]);
    closed.abort();
    client.disconnect();
    await pool.close();
  };
  try {
    await worker.waitUntilReady();
  } catch (error) {
    await close(true);
    const reason = explain(error);
    throw new InputError(
      `Cannot use Redis at ${address} (${reason}). ${remedyFor(reason) ?? 'Check that it is running.'}`,
    );
  }
  note(`dsafolio ${VERSION} worker: waiting for jobs from ${address}, ${threads} at a time.`);
  // Without Redis the jobs in hand cannot be delivered, so there is nothing to wait for.
  return { close: () => close(client.status !== 'ready') };
}

/** Resolves once Redis leaves a ping unanswered for so long that a job's lock has run out, or at `signal`. */
async function untilSilent(client: Redis, seconds: number, signal: AbortSignal): Promise<void> {
  const pause = (milliseconds: number): Promise<false> =>
    sleep(milliseconds, false as const, { signal }).catch(() => false);
  // A refusal is an answer too.
  const answers = (): Promise<boolean> =>
    client.ping().then(
      () => true,
      () => client.status === 'ready',
    );
  while (!signal.aborted && (await Promise.race([answers(), pause(1000 * seconds)]))) await pause(100 * seconds);
}

/** Shared data by content hash, fetched once while it is among the latest few in use. */
class SharedData {
  private readonly cache: Map<string, Promise<unknown>> = new Map();

  constructor(private readonly client: Redis) {}

  async fetch(hash: string): Promise<unknown> {
    const loading = this.cache.get(hash) ?? this.load(hash);
    this.cache.delete(hash);
    this.cache.set(hash, loading);
    for (const old of [...this.cache.keys()].slice(0, -MOST_CACHED)) this.cache.delete(old);
    let value: unknown;
    try {
      return (value = await loading);
    } finally {
      if (value === undefined) this.cache.delete(hash);
    }
  }

  private async load(hash: string): Promise<unknown> {
    const text = await this.client.get(sharedKey(hash));
    if (text !== null && contentHash(text) === hash) return decode(text);
    if (text !== null) await this.client.del(sharedKey(hash));
    return undefined;
  }
}
