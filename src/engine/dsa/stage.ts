import type { Random } from '../../numeric/random.js';

/** One request for a stage's noise. The engine reuses the object. */
export interface Draw {
  readonly random: Random;
  /** Position in the batch, from 0: lets a sampler pair, stratify or enumerate its draws. */
  index: number;
  /** Draws in the batch. */
  batch: number;
  /** This draw's share of the batch mean. It arrives as 1 / batch; a sampler that enumerates sets a probability. */
  weight: number;
}

/** Draws ξ^t given ξ^1, …, ξ^{t-1}. It may reuse the object that it returns: one per stage is alive at a time. */
export type Sampler<Noise> = (history: readonly Noise[], draw: Draw) => Noise;

/**
 * The steps of one stage, reused at every node of that stage. SPDT is the general implementation; a stage with
 * structure can supply its own exact step instead.
 */
export interface Stepper<Noise> {
  /** The iterate x_{k-1}, at which the next stage is asked for a subgradient. */
  readonly point: Float64Array;
  /** The answer x̄, valid after `finish`. */
  readonly decision: Float64Array;
  /** An estimate of the node's optimal value, later stages included, valid after `finish`. */
  readonly value?: number;
  /** True after `start` if the node has its answer already and needs no draws of the next stage. */
  readonly settled?: boolean;
  /** Draws of the next stage for each step of this node, in place of the stage's batch. Valid after `start`. */
  readonly draws?: number;
  /** Begins a node: its noise, the previous stage's point u (empty at the first stage) and the steps planned. */
  start(noise: Noise, previous: Float64Array, iterations: number): void;
  /**
   * Takes step k = 1, 2, …. `recourse` is the mean subgradient of the later stages' value at `point`, over `batch`
   * draws; it is zero at the last stage. `recourseValue` is the mean of their `value`, or NaN if they report none.
   * Returns true when more steps would change nothing.
   */
  step(recourse: Float64Array, k: number, batch: number, recourseValue?: number): boolean;
  /** Forms the answer from the steps so far. More steps may follow. Absent where the last step is the answer. */
  finish?(): void;
  /** Adds `weight` times the node's ε-subgradient in u, Bᵀȳ, to `out`. Called after `finish`. */
  addSubgradient(weight: number, out: Float64Array): void;
}

/** A stage that brings its own step. */
export interface ExactStage<Noise> {
  readonly sample: Sampler<Noise>;
  readonly stepper: Stepper<Noise>;
}
