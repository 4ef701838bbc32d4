import { InputError } from '../errors.js';
import { cores, threadsThatFit, yieldToEvents } from '../host.js';
import type { JobKind, RunOptions } from './job.js';
import { runOne } from './outcome.js';

/** A thread must load and compile the code again, so a pool has to save at least this much. */
const POOL_START_SECONDS = 0.5;

/** Runs jobs here, on threads or through Redis, and returns their results in order. The first failure ends the run. */
export async function runJobs<Job, Result>(
  kind: JobKind<Job, Result>,
  jobs: readonly Job[],
  options: RunOptions<Result> = {},
): Promise<Result[]> {
  const { signal, onResult } = options;
  signal?.throwIfAborted();
  if (options.redis !== undefined && jobs.length > 0) {
    const { runThroughRedis } = await import('./coordinator.js');
    return runThroughRedis(kind, jobs, options.redis, options);
  }
  const threads = threadsWorthStarting(jobs.length, options);
  // Plain threads cannot load TypeScript, so code that runs from its source stays on this one.
  if (threads > 1 && ![kind.module, import.meta.url].some((url) => /\.[cm]?ts$/.test(url))) {
    const { runOnThreads } = await import('./pool.js');
    if (runOnThreads) return runOnThreads(kind, jobs, threads, options);
  }
  const results: Result[] = [];
  for (const [index, job] of jobs.entries()) {
    results.push(await runOne(kind, job));
    onResult?.(results[index], index);
    if (signal) await yieldToEvents();
    signal?.throwIfAborted();
  }
  return results;
}

export function threadsWorthStarting(
  jobCount: number,
  { threads = cores(), estimatedSeconds = Infinity }: Pick<RunOptions<unknown>, 'threads' | 'estimatedSeconds'>,
): number {
  if (!Number.isInteger(threads) || threads < 1)
    throw new InputError(`The number of threads is ${threads}. Give a whole number of 1 or more.`);
  const usable = Math.min(threadsThatFit(threads), jobCount, Math.ceil(estimatedSeconds / POOL_START_SECONDS));
  return usable > 1 && estimatedSeconds * (1 - 1 / usable) > POOL_START_SECONDS ? usable : 1;
}
