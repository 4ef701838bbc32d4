import type { Cone } from './cones.js';
import type { Matrix } from './operators.js';
import type { ConvexSet } from './sets.js';
import type { ExactStage, Sampler } from './stage.js';

/** A convex function that is simple: its prox-mapping over the stage's set is at hand. */
export interface SimpleFunction {
  value(x: Float64Array): number;
  /** Replaces p, held in `x`, by the minimiser over X of h(x) + ⟨slope, x⟩ + tau · P_X(p, x). */
  prox(x: Float64Array, slope: Float64Array, tau: number): void;
}

/** A general convex function. It returns F(x) and writes a subgradient to `subgradient`, which arrives as zeros. */
export type ConvexFunction = (x: Float64Array, subgradient: Float64Array) => number;

/**
 * The paper's ξ^t. With u the previous stage's decision, the stage is
 *
 *     minimise h(x) + F(x) + (the later stages' expected value)  over x in X  with  A x - b - B u in K,
 *
 * where h(x) = constant + ⟨c, x⟩ + ½ Σ curvature_i x_i². Whatever is left out is zero.
 */
export interface StageData {
  readonly c?: ArrayLike<number>;
  readonly curvature?: ArrayLike<number>;
  readonly constant?: number;
  /** A simple term of the caller's own, in place of `curvature`. */
  readonly h?: SimpleFunction;
  readonly F?: ConvexFunction;
  readonly A?: Matrix;
  readonly B?: Matrix;
  readonly b?: ArrayLike<number>;
}

/** The paper's four step rules. The `bounded-dual` ones are those it gives to the middle stages. */
export type StepRule = 'convex' | 'convex-bounded-dual' | 'strongly-convex' | 'strongly-convex-bounded-dual';

/** What the printed step rules need to know. The tuned setting reads none of it. */
export interface PaperConstants {
  /** M: a bound on the root mean square of the subgradient of F plus the later stages' value. */
  readonly M?: number;
  /** Ω_X. Default: the set's own, if that is finite. */
  readonly omega?: number;
  /** ‖A‖. Default: measured at each node. */
  readonly normA?: number;
  /** α_X, the modulus of the set's prox-function. Default 1. */
  readonly alpha?: number;
  /** μ_h, the modulus of strong convexity of h. Giving it selects the strongly convex rules. */
  readonly mu?: number;
  /** Default: the rule that the paper's theorems give to a stage in this position. */
  readonly rule?: StepRule;
}

/** A stage in the paper's form, solved by SPDT steps. */
export interface ConicStage<Noise> {
  readonly set: ConvexSet;
  /** Default: no constraints. */
  readonly cone?: Cone;
  /** Leave it out for a stage with no noise of its own: its entry in the history is then undefined. */
  readonly sample?: Sampler<Noise>;
  /** The data, or how they follow from the noise. The function may reuse the object and arrays that it returns. */
  readonly data: StageData | ((noise: Noise) => StageData);
  /** x_0. Default: the set's center. */
  readonly start?: ArrayLike<number>;
  readonly constants?: PaperConstants;
}

export type Stage<Noise> = ConicStage<Noise> | ExactStage<Noise>;

export interface Problem<Noise> {
  readonly stages: readonly Stage<Noise>[];
}
