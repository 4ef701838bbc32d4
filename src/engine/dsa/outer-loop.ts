import { InputError } from '../../errors.js';
import { yieldToEvents } from '../../host.js';
import type { Recursion } from './recursion.js';
import type { Stepper } from './stage.js';

/** How a run ended. Only `converged` says that a stopping test was met. */
export type Status = 'converged' | 'iteration-limit' | 'time-limit' | 'cancelled';

export interface Progress {
  /** Outer iterations done. */
  readonly iteration: number;
  /** Solver time so far, without the time spent in `onProgress`. */
  readonly seconds: number;
  /** The first-stage answer so far. The engine reuses the array. */
  readonly decision: Float64Array;
}

export interface RunControl {
  readonly onProgress?: (progress: Progress) => void;
  readonly signal?: AbortSignal;
  /** Seconds of solver time. */
  readonly timeLimit?: number;
}

export interface OuterLoop extends RunControl {
  readonly iterations: number;
  /** Draws of the second stage for outer step k = 1, 2, …. */
  readonly batch: (k: number) => number;
  /** Replaces the recursion's own batch mean, say to spread it over threads. False if interrupted. */
  readonly sampleRecourse?: (k: number, x: Float64Array, batch: number, out: Float64Array) => boolean;
  /** A stopping test, asked after outer step k. */
  readonly converged?: (k: number) => boolean;
}

export interface Outcome {
  readonly status: Status;
  readonly iterations: number;
  readonly seconds: number;
}

export function checkControl({ seed = 0, timeLimit = 0 }: { seed?: number; timeLimit?: number }): void {
  if (!Number.isSafeInteger(seed)) throw new InputError(`seed is ${seed}. Give a whole number.`);
  if (!(timeLimit >= 0)) throw new InputError(`timeLimit is ${timeLimit}. Give seconds, 0 or more.`);
}

const NODES_PER_CLOCK_READ = 64;
const SECONDS_PER_YIELD = 0.05;

/** DSA(1, 0): the first stage's loop, with progress, cancellation and a time limit. The answer is `first.decision`. */
export async function runOuterLoop<Noise>(
  recursion: Recursion<Noise>,
  first: Stepper<Noise>,
  loop: OuterLoop,
): Promise<Outcome> {
  const { iterations, onProgress, signal, timeLimit = Infinity } = loop;
  const sampleRecourse = loop.sampleRecourse ?? ((_k, x, batch, out) => recursion.sampleRecourse(0, x, batch, out));
  let origin = performance.now();
  const seconds = (): number => (performance.now() - origin) / 1000;
  let asked = 0;
  recursion.interrupted = () => ++asked % NODES_PER_CLOCK_READ === 0 && seconds() > timeLimit;

  const G = new Float64Array(first.point.length);
  let status: Status | undefined;
  let done = 0;
  let lastYield = 0;
  recursion.startRoot();
  while (status === undefined) {
    if (signal?.aborted) status = 'cancelled';
    else if (done >= iterations) status = 'iteration-limit';
    else if (seconds() > timeLimit || !sampleRecourse(done + 1, first.point, loop.batch(done + 1), G)) {
      status = 'time-limit';
    } else {
      done++;
      const value = loop.sampleRecourse ? NaN : recursion.recourseValues[0];
      if (first.step(G, done, loop.batch(done), value) || loop.converged?.(done)) status = 'converged';
      if (onProgress) {
        first.finish?.();
        const paused = performance.now();
        onProgress({ iteration: done, seconds: seconds(), decision: first.decision });
        origin += performance.now() - paused;
      }
      // An abort raised by a timer or a key press can only arrive while the event loop runs.
      if (signal && seconds() > lastYield + SECONDS_PER_YIELD) {
        await yieldToEvents();
        lastYield = seconds();
      }
    }
  }
  recursion.interrupted = () => false;
  first.finish?.();
  return { status, iterations: done, seconds: seconds() };
}
