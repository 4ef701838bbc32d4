import type { Outcome } from '../../engine/dsa/outer-loop.js';
import type { Plan } from '../problem/plan.js';
import type { Portfolio } from '../problem/problem.js';

export type MethodName = 'dsa' | 'dsa-paper' | 'sddp';

export interface MethodProgress {
  readonly iteration: number;
  /** The most iterations that the run may take. */
  readonly iterations: number;
  /** Solver time so far, without the time spent in the callback. */
  readonly seconds: number;
  /** The plan that the method would return if it stopped now. */
  readonly plan: () => Plan;
}

export interface MethodOptions {
  readonly seed: number;
  /** Outer iterations, in place of the method's own choice. */
  readonly iterations?: number;
  /** Seconds of solver time. */
  readonly timeLimit?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: MethodProgress) => void;
}

export interface SddpBounds {
  /** A lower bound for the sampled problem only. */
  readonly lower: number;
  /** The policy's cost on the sampled problem: simulated, or exact where its standard error is 0. */
  readonly upper: number;
  readonly upperStandardError: number;
}

export interface MethodResult extends Outcome {
  /** In units of the starting wealth. */
  readonly plan: Plan;
  /** SDDP only, unless its run ended while some scenario was still infeasible. */
  readonly bounds?: SddpBounds;
  readonly warnings: readonly string[];
}

/** A way to solve the portfolio problem. */
export type Method = (portfolio: Portfolio, options: MethodOptions) => Promise<MethodResult>;
