import { InputError } from '../../errors.js';

/** The constants of one stage in the paper's complexity theorem, for runs that start at y_0 = 0. */
export interface StageBounds {
  /** A bound on ‖A‖. */
  readonly normA: number;
  /** A bound on ‖y*‖. */
  readonly dualNorm: number;
  /** Ω_X. The strongly convex counts do not use it. */
  readonly omega?: number;
  /** A bound on the root mean square subgradient of F plus the later stages' value. The last stage has none. */
  readonly M?: number;
  /** α_X. Default 1. */
  readonly alpha?: number;
  /** μ_h. Giving it for every stage selects the strongly convex counts. */
  readonly mu?: number;
}

type Count = (bounds: Required<StageBounds>, T: number, epsilon: number) => number;

const { max, sqrt } = Math;

// The two lemmas and the theorem of the paper's section 4, parts a) and b).
const convex: Record<'first' | 'middle' | 'last', Count> = {
  first: ({ normA: A, dualNorm: y, omega, M, alpha }, T, e) =>
    max(
      (2 * sqrt(2) * T * A * 2 * omega ** 2) / (sqrt(alpha) * e) +
        ((8 * sqrt(3) * T * M * omega) / (sqrt(alpha) * e)) ** 2,
      (6 * T * A * (sqrt(2 * alpha) * y + 2 * omega) + 27 * (T - 1) * sqrt(alpha) * A) / (alpha * T * e) +
        ((6 * sqrt(3) * M * (sqrt(2) * A + sqrt(alpha))) / (alpha * e)) ** 2,
    ),
  middle: ({ normA: A, dualNorm: y, omega, M, alpha }, T, e) =>
    ((4 * sqrt(2) * T * A * omega) / (sqrt(alpha) * e)) ** (2 / 3) +
    ((2 * T * (A * y ** 2 + 4 * sqrt(3) * M * omega)) / (sqrt(alpha) * e)) ** 2,
  last: ({ normA: A, dualNorm: y, omega, alpha }, T, e) =>
    (T * sqrt(2) * A * (2 * omega ** 2 + y ** 2)) / (sqrt(alpha) * e),
};

const stronglyConvex: typeof convex = {
  first: ({ normA: A, dualNorm: y, M, alpha, mu }, T, e) =>
    max(
      (24 * T * M ** 2) / (alpha * mu * e),
      (4 * sqrt(3) * A * sqrt(y)) / sqrt(alpha * mu * e) +
        ((24 * sqrt(6) * A * M) / (alpha * mu * e)) ** (2 / 3) +
        (12 * A * sqrt(T - 1)) / sqrt(alpha * mu * T * e),
    ),
  middle: ({ normA: A, dualNorm: y, M, alpha, mu }, T, e) =>
    (8 * T * A ** 2 * y ** 2 + 24 * T * M ** 2) / (alpha * mu * e),
  last: ({ normA: A, dualNorm: y, alpha, mu }, T, e) => (sqrt(8 * T) * A * y) / sqrt(alpha * mu * e),
};

/** N_1(ε), …, N_T(ε): the steps with which the paper proves an expected error and violation of at most ε. */
export function paperIterations(epsilon: number, stages: readonly StageBounds[]): number[] {
  if (!(epsilon > 0)) throw new InputError(`epsilon is ${epsilon}. Give a number above 0.`);
  const T = stages.length;
  const strong = stages.every(({ mu }) => mu !== undefined);
  return stages.map(({ normA, dualNorm, alpha = 1, ...given }, t) => {
    const { omega = strong ? 0 : NaN, M = t === T - 1 ? 0 : NaN, mu = 1 } = given;
    const bounds = { normA, dualNorm, alpha, omega, M, mu };
    for (const [name, value] of Object.entries(bounds)) {
      const mayBeZero = name !== 'alpha' && name !== 'mu';
      if (Number.isFinite(value) && (value > 0 || (mayBeZero && value === 0))) continue;
      throw new InputError(`Stage ${t + 1}: give ${name} as a finite number${mayBeZero ? ', 0 or more' : ' above 0'}.`);
    }
    const position = t === 0 ? 'first' : t === T - 1 ? 'last' : 'middle';
    return max(1, Math.ceil((strong ? stronglyConvex : convex)[position](bounds, T, epsilon)));
  });
}
