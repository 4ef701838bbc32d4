import { cones } from '../../src/engine/dsa/cones.js';
import type { StageBounds } from '../../src/engine/dsa/iteration-counts.js';
import type { ConicStage } from '../../src/engine/dsa/problem.js';
import { sets } from '../../src/engine/dsa/sets.js';

/** A three-stage problem with continuous noise whose value functions have closed forms. The state comes first in x. */
export interface KnownProblem {
  readonly name: string;
  readonly stages: readonly ConicStage<number>[];
  readonly bounds: readonly StageBounds[];
  readonly solution: readonly number[];
  /** h¹(x) + v²(x) */
  readonly trueCost: (x: ArrayLike<number>) => number;
  /** v² and v³, as functions of the state. */
  readonly values: readonly ((state: number) => number)[];
}

const GOLDEN = (1 + Math.sqrt(5)) / 2;

// Selling all that is asked for is best, so the revenue is ½ E min(x, d₂) + ½ E min(x, d₂ + d₃).
const salesValue = (x: number): number => -(x - x ** 2 / 2) / 2 - (x - x ** 3 / 6) / 2;

const sell = (price: number, M: number): ConicStage<number> => ({
  set: sets.box(2, 0, 1),
  cone: cones.product(cones.zero(1), cones.nonNegative(1)),
  sample: (_history, { random }) => random.uniform(),
  // stock + sold = stock before, and sold ≤ demand.
  data: (demand) => ({
    c: [0, -price],
    A: [
      [1, 1],
      [0, -1],
    ],
    B: [
      [1, 0],
      [0, 0],
    ],
    b: [0, -demand],
  }),
  constants: { M, normA: GOLDEN },
});

/** Fill part of a store at 0.44 a unit; sell at 1 and then at 0.5, to demands uniform on (0, 1). */
export const sales: KnownProblem = {
  name: 'convex',
  stages: [
    { set: sets.box(2, 0, 1), cone: cones.zero(1), data: { c: [0.44, 0], A: [[1, 1]], b: [1] }, constants: { M: 1 } },
    sell(1, 0.5),
    sell(0.5, 0),
  ],
  bounds: [
    { normA: Math.SQRT2, dualNorm: 0, omega: 1, M: 1 },
    { normA: GOLDEN, dualNorm: 1, omega: 1, M: 0.5 },
    { normA: GOLDEN, dualNorm: 0.5, omega: 1 },
  ],
  solution: [0.8, 0.2],
  trueCost: (x) => 0.44 * x[0] + salesValue(x[0]),
  values: [salesValue, (x) => -(x - x ** 2 / 2) / 2],
};

// Riccati's recursion: P₃ = 1/2 and P₂ = (1 + P₃) / (2 + P₃). The noise has variance 1/3.
const lastValue = (state: number): number => (0.5 * (state ** 2 + 1 / 3)) / 2;
const middleValue = (state: number): number => (0.6 * (state ** 2 + 1 / 3)) / 2 + lastValue(0);

const steer = (t: number): ConicStage<number> => ({
  set: sets.box(2, -2, 2),
  cone: cones.zero(1),
  sample: (_history, { random }) => (t === 0 ? 1.3 : 2 * random.uniform() - 1),
  data: (push) => ({ curvature: [1, 1], A: [[1, -1]], B: t === 0 ? undefined : [[1, 0]], b: [push] }),
  constants: { mu: 1, normA: Math.SQRT2 },
});

/** state = state before + control + a push uniform on (-1, 1), at a cost of ½ (state² + control²). */
export const steering: KnownProblem = {
  name: 'strongly convex',
  stages: [0, 1, 2].map(steer),
  bounds: [
    { normA: Math.SQRT2, dualNorm: 0.8, mu: 1, M: 1.8 },
    { normA: Math.SQRT2, dualNorm: 1.8, mu: 1, M: 1.5 },
    { normA: Math.SQRT2, dualNorm: 1.5, mu: 1 },
  ],
  solution: [0.5, -0.8],
  trueCost: (x) => (x[0] ** 2 + x[1] ** 2) / 2 + middleValue(x[0]),
  values: [middleValue, lastValue],
};
