import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { InputError } from '../errors.js';
import { VERSION } from '../version.js';
import { connect, remedyFor, type Connection } from './connection.js';
import type { JobKind, RunOptions } from './job.js';
import { parseJob, unwrap } from './outcome.js';
import { KEEP_SECONDS, outcomeKey, packJobs, QUEUE_NAME, readOutcome, sharedKey, type Envelope } from './protocol.js';

const POLL_MILLISECONDS = 100;
const POLLS_PER_CHECK = 20;
/** How long Redis may stay away, or silent, before the run gives up. */
const PATIENCE_SECONDS = 30;

/** Queues the jobs for workers and gathers their results. Results that an earlier run left in Redis are used again. */
export async function runThroughRedis<Job, Result>(
  kind: JobKind<Job, Result>,
  jobs: readonly Job[],
  url: string,
  options: RunOptions<Result>,
): Promise<Result[]> {
  for (const job of jobs) parseJob(kind, job);
  const connection = await connect(url);
  const queue = new Queue<Envelope>(QUEUE_NAME, { connection: connection.client });
  // A lost connection is reported by the command that waits on it.
  queue.on('error', () => {});
  try {
    return await new Run(kind.name, jobs, connection, queue, options).finish();
  } finally {
    connection.client.disconnect();
    await queue.close().catch(() => {});
  }
}

class Run<Result> {
  /** The jobs without a result, by id. Equal jobs share an id, and are run once. */
  private readonly pending: Map<string, { envelope: Envelope; indices: number[] }> = new Map();
  private readonly shared: ReadonlyMap<string, string>;
  private readonly results: Result[];
  private hadWorkers: boolean = true;

  constructor(
    private readonly kindName: string,
    jobs: readonly unknown[],
    private readonly connection: Connection,
    private readonly queue: Queue<Envelope>,
    private readonly options: RunOptions<Result>,
  ) {
    const { tickets, shared } = packJobs(kindName, jobs);
    tickets.forEach(({ id, envelope }, index) =>
      this.pending.set(id, { envelope, indices: [...(this.pending.get(id)?.indices ?? []), index] }),
    );
    this.shared = shared;
    this.results = new Array<Result>(jobs.length);
  }

  async finish(): Promise<Result[]> {
    const total = this.pending.size;
    if (this.options.fresh) await this.ask(this.connection.client.del([...this.pending.keys()].map(outcomeKey)));
    await this.collect({ retryFailures: true });
    if (this.pending.size < total)
      this.options.onNote?.(`Resuming: Redis holds the results of ${total - this.pending.size} of ${total} jobs.`);
    for (const { id } of await this.abandonedJobs()) await this.ask(this.queue.remove(id));
    await this.submit();
    for (let poll = 1; this.pending.size > 0; poll++) {
      await sleep(POLL_MILLISECONDS);
      this.options.signal?.throwIfAborted();
      await this.collect({ retryFailures: false });
      if (poll % POLLS_PER_CHECK === 0 && this.pending.size > 0) await this.checkQueue();
    }
    return this.results;
  }

  /** Sends the shared data that Redis lacks, and the pending jobs. The queue ignores a job that it holds already. */
  private async submit(): Promise<void> {
    if (this.pending.size === 0) return;
    const { client } = this.connection;
    for (const [hash, text] of this.shared) {
      if (await this.ask(client.expire(sharedKey(hash), KEEP_SECONDS))) continue;
      // Allow a slow link a second for each 100 kB.
      await this.ask(client.set(sharedKey(hash), text, 'EX', KEEP_SECONDS), PATIENCE_SECONDS + text.length / 1e5);
    }
    const opts = { removeOnComplete: true, removeOnFail: { age: KEEP_SECONDS } };
    const jobs = [...this.pending].map(([jobId, job]) => ({
      name: this.kindName,
      data: job.envelope,
      opts: { ...opts, jobId },
    }));
    await this.ask(this.queue.addBulk(jobs));
  }

  private async collect({ retryFailures }: { retryFailures: boolean }): Promise<void> {
    const { client } = this.connection;
    const waiting = [...this.pending];
    const texts = await this.ask(client.mget(waiting.map(([id]) => outcomeKey(id))));
    for (const [position, [id, { indices }]] of waiting.entries()) {
      const text = texts[position];
      if (text === null) continue;
      const outcome = readOutcome(text);
      if (outcome && 'result' in outcome) {
        this.pending.delete(id);
        for (const index of indices) {
          this.results[index] = structuredClone(outcome.result) as Result;
          this.options.onResult?.(this.results[index], index);
        }
        continue;
      }
      await this.ask(client.del(outcomeKey(id)));
      if (!outcome || retryFailures) continue;
      await this.withdraw();
      unwrap(outcome);
    }
  }

  private async checkQueue(): Promise<void> {
    const [abandoned] = await this.abandonedJobs();
    if (abandoned) {
      await this.withdraw();
      throw new InputError(
        `The workers gave up on a ${this.kindName} job (${abandoned.reason}). ` +
          'Check their messages and their memory, then run the same command to resume.',
      );
    }
    // Jobs go missing if Redis restarts without saving.
    if ((await this.ask(this.queue.getJobCountByTypes('waiting', 'active'))) < this.pending.size) await this.submit();
    // The list has the clients of every database. Hosted servers may forbid it, or leave the database out.
    const here = String(this.connection.client.options.db);
    const workers = await this.ask(this.queue.getWorkers().catch((): Record<string, string>[] => [{}]));
    const hasWorkers = workers.some(({ db = here }) => db === here);
    if (this.hadWorkers && !hasWorkers)
      this.options.onNote?.(
        `Waiting for a worker: start \`dsafolio worker --redis URL\` (version ${VERSION}) on ${this.connection.address}.`,
      );
    this.hadWorkers = hasWorkers;
  }

  /** Pending jobs that the queue has stopped handing out, as when every worker that took one died. */
  private async abandonedJobs(): Promise<{ id: string; reason: string }[]> {
    const failed = await this.ask(this.queue.getFailed());
    return failed.flatMap((job) =>
      job?.id && this.pending.has(job.id) ? [{ id: job.id, reason: job.failedReason }] : [],
    );
  }

  /** Takes the jobs that have not started off the queue, as the run has failed. */
  private async withdraw(): Promise<void> {
    await this.ask(Promise.all([...this.pending.keys()].map((id) => this.queue.remove(id))));
  }

  /** Awaits a reply. The client would wait for a lost server for ever. */
  private async ask<Reply>(reply: Promise<Reply>, seconds: number = PATIENCE_SECONDS): Promise<Reply> {
    const { signal } = this.options;
    let giveUp = (): void => {};
    const silence = new Promise<never>((_, reject) => {
      giveUp = () => reject(new Error(`no answer in ${Math.round(seconds)} s`));
    });
    const timer = setTimeout(giveUp, 1000 * seconds);
    signal?.addEventListener('abort', giveUp);
    try {
      return await Promise.race([reply, silence]);
    } catch (error) {
      signal?.throwIfAborted();
      const { address, explain } = this.connection;
      const remedy = remedyFor(explain(error)) ?? 'Mend it.';
      throw new InputError(
        `Redis at ${address} failed (${explain(error)}). ${remedy} Then run the same command to resume.`,
      );
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
    }
  }
}
