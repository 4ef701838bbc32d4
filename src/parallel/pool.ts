import type { Tinypool } from 'tinypool';
import type { JobKind, RunOptions } from './job.js';
import { unwrap, type Outcome } from './outcome.js';
import type { ThreadTask } from './thread.js';

/** Threads that each run one whole job at a time. */
export class JobPool {
  private constructor(private readonly pool: Tinypool) {}

  static async start(threads: number): Promise<JobPool> {
    const { Tinypool } = await import('tinypool');
    const filename = new URL('./thread.js', import.meta.url).href;
    // Flags such as --input-type describe the caller's entry script, and would stop a thread from loading its own.
    return new JobPool(new Tinypool({ filename, minThreads: threads, maxThreads: threads, execArgv: [] }));
  }

  run<Result>({ module, name }: JobKind<unknown, Result>, data: unknown): Promise<Outcome<Result>> {
    return this.pool.run({ module, name, data } satisfies ThreadTask);
  }

  /** Ends the threads, and any jobs that are still running. */
  close(): Promise<void> {
    return this.pool.destroy();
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
