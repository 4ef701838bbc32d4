import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { JobKind, RunOptions } from './job.js';
import { unwrap, type Outcome } from './outcome.js';
import type { ThreadTask } from './serve-jobs.js';

/** Threads that each run one whole job at a time. Pool packages load files of their own, which a bundle lacks. */
export class JobPool {
  private readonly threads: Set<Worker> = new Set();
  private readonly idle: Worker[];
  private readonly closed: AbortController = new AbortController();

  private constructor(
    private readonly script: URL | string,
    threads: number,
  ) {
    this.idle = Array.from({ length: threads }, () => this.startThread());
  }

  static async start(threads: number): Promise<JobPool> {
    const here: string | undefined = import.meta.url;
    const isBundled = !here?.endsWith('/parallel/pool.js');
    return new JobPool(
      isBundled ? (await import('./bundled-thread.js')).BUNDLED_THREAD : new URL('./thread.js', here),
      threads,
    );
  }

  /** Callers run no more jobs at once than there are threads. A thread that has died is replaced. */
  async run<Result>({ module, name }: JobKind<unknown, Result>, data: unknown): Promise<Outcome<Result>> {
    this.closed.signal.throwIfAborted();
    const next = this.idle.pop();
    const thread = next && this.threads.has(next) ? next : this.startThread();
    const done = new AbortController();
    const died = once(thread, 'exit', done).then(([status]) =>
      Promise.reject(new Error(`A thread ended with status ${status}.`)),
    );
    const answer = Promise.race([once(thread, 'message', done), died]);
    try {
      thread.postMessage({ module, name, data } satisfies ThreadTask);
      const [outcome] = await answer;
      this.idle.push(thread);
      return outcome;
    } finally {
      answer.catch(() => {});
      done.abort();
    }
  }

  /** Ends the threads, and any jobs that are still running. */
  async close(): Promise<void> {
    this.closed.abort();
    await Promise.all([...this.threads].map((thread) => thread.terminate()));
  }

  private startThread(): Worker {
    // Flags such as --input-type describe the caller's entry script, and would stop a thread from loading its own.
    const thread = new Worker(this.script, { eval: typeof this.script === 'string', execArgv: [] });
    const forget = (): boolean => this.threads.delete(thread);
    this.threads.add(thread.on('error', forget).on('exit', forget));
    return thread;
  }
}

export async function runOnThreads<Job, Result>(
  kind: JobKind<Job, Result>,
  jobs: readonly Job[],
  threads: number,
  { costs, onResult, signal }: RunOptions<Result>,
): Promise<Result[]> {
  const pool = await JobPool.start(threads);
  const results = new Array<Result>(jobs.length);
  const order = [...jobs.keys()].sort((a, b) => (costs ? costs[b] - costs[a] : 0));
  let next = 0;
  let stopped = false;
  const takeJobs = async (): Promise<void> => {
    while (next < jobs.length) {
      const index = order[next++];
      const outcome = await pool.run(kind, jobs[index]);
      if (stopped) return;
      results[index] = unwrap(outcome);
      onResult?.(results[index], index);
    }
  };
  let abort = (): void => {};
  try {
    await new Promise((resolve, reject) => {
      abort = () => reject(signal?.reason);
      signal?.addEventListener('abort', abort);
      if (signal?.aborted) abort();
      Promise.all(Array.from({ length: threads }, takeJobs)).then(resolve, reject);
    });
    return results;
  } finally {
    stopped = true;
    signal?.removeEventListener('abort', abort);
    await pool.close();
  }
}
