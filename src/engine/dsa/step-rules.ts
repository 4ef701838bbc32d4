import type { PaperConstants, StepRule } from './problem.js';

/** The parameters of step k. The fourth, θ_k, is w_{k-1} / w_k. */
export interface StepSizes {
  w: number;
  tau: number;
  eta: number;
}

export type RuleConstants = Record<Exclude<keyof PaperConstants, 'rule'>, number>;

type Formula = (k: number, N: number, constants: RuleConstants, out: StepSizes) => void;

const { max, sqrt } = Math;

/** The four corollaries of the paper's sections 2.3 and 3.1, in their order. */
export const stepRules: Record<StepRule, Formula> = {
  convex(_k, N, { M, omega, normA, alpha }, out) {
    out.w = 1;
    out.tau = max((M * sqrt(3 * N)) / (omega * sqrt(alpha)), (sqrt(2) * normA) / sqrt(alpha));
    out.eta = (sqrt(2) * normA) / sqrt(alpha);
  },
  'convex-bounded-dual'(_k, N, { M, omega, normA, alpha }, out) {
    out.w = 1;
    out.tau = max((M * sqrt(3 * N)) / (omega * sqrt(alpha)), (sqrt(2) * normA) / sqrt(alpha * N));
    out.eta = (sqrt(2 * N) * normA) / sqrt(alpha);
  },
  'strongly-convex'(k, _N, { normA, alpha, mu }, out) {
    out.w = k;
    out.tau = ((k - 1) / 2) * mu;
    out.eta = (4 * normA ** 2) / (k * alpha * mu);
  },
  'strongly-convex-bounded-dual'(k, N, { normA, alpha, mu }, out) {
    out.w = k;
    out.tau = ((k - 1) / 2) * mu;
    out.eta = (4 * normA ** 2 * N) / (k * alpha * mu);
  },
};

/** The rule of the paper's theorems: the middle stages must keep their duals bounded. */
export function ruleFor(isMiddle: boolean, stronglyConvex: boolean): StepRule {
  if (stronglyConvex) return isMiddle ? 'strongly-convex-bounded-dual' : 'strongly-convex';
  return isMiddle ? 'convex-bounded-dual' : 'convex';
}
