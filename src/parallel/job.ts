/**
 * A kind of work that can run here, on a thread or on another machine.
 *
 * Jobs and results are plain data: objects, arrays, strings, numbers (NaN too), booleans, null, undefined and
 * Float64Array. Put large data that many jobs share, such as a return table, in a top-level field of each job:
 * it then crosses the network once.
 */
export interface JobKind<Job, Result> {
  /** Names the kind on the queue. */
  readonly name: string;
  /** `import.meta.url` of the module that exports this kind, for threads to load. It never leaves the machine. */
  readonly module: string;
  /** Checks a job wherever it runs. Throws an InputError, or a zod error, for a bad one. */
  parse(data: unknown): Job;
  /** Depends on the job alone, touches no files and starts no threads. */
  run(job: Job): Result | Promise<Result>;
}

export type AnyJobKind = JobKind<unknown, unknown>;

/** Where jobs run. The results are the same wherever that is. */
export interface JobPlacement {
  /** The most threads to use. Default: one per core. */
  readonly threads?: number;
  /** A `redis://` or `rediss://` URL: the jobs go to `dsafolio worker` processes in place of this one. */
  readonly redis?: string;
}

export interface RunOptions<Result> extends JobPlacement {
  /** A rough time for all the jobs on one thread. Threads start only if they would repay it; without it, always. */
  readonly estimatedSeconds?: number;
  /** A rough cost of each job, in any unit. Threads take the longest first, so that they end together. */
  readonly costs?: readonly number[];
  /** Runs every job again, even where Redis holds its result. */
  readonly fresh?: boolean;
  /** Called as each job finishes, in no fixed order. */
  readonly onResult?: (result: Result, index: number) => void;
  /** Remarks for a person who is waiting, such as that no worker has connected. */
  readonly onNote?: (message: string) => void;
  /** Stops the run. A job on this thread finishes first. */
  readonly signal?: AbortSignal;
}
