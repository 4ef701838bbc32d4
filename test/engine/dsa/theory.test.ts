import { describe, expect, test } from 'vitest';
import { sales, steering, type KnownProblem } from '../../support/known-optima.js';
import { cones } from '../../../src/engine/dsa/cones.js';
import { paperIterations } from '../../../src/engine/dsa/iteration-counts.js';
import { sets } from '../../../src/engine/dsa/sets.js';
import { solveDsa } from '../../../src/engine/dsa/solve.js';
import { stepRules } from '../../../src/engine/dsa/step-rules.js';

/** The mean of Bᵀȳ over draws of stage t (from 0), behind a first stage that only holds the state still. */
async function meanSubgradient(problem: KnownProblem, t: number, state: number, counts: number[], draws: number) {
  const point = Float64Array.of(state, 0);
  let mean = NaN;
  const step = (recourse: Float64Array) => ((mean = recourse[0]), true);
  const holder = {
    sample: () => 0,
    stepper: { point, decision: point, start() {}, step, finish() {}, addSubgradient() {} },
  };
  const batch = [draws, ...counts.map(() => 1)];
  await solveDsa(
    { stages: [holder, ...problem.stages.slice(t)] },
    { setting: 'paper', iterations: [1, ...counts], batch },
  );
  return mean;
}

/** The least ε with v(u′) ≥ v(u) + g (u′ - u) - ε on a grid of the unit interval. */
function leastEpsilon(value: (u: number) => number, u: number, g: number) {
  return Math.max(...Array.from({ length: 101 }, (_, i) => value(u) + g * (i / 100 - u) - value(i / 100)));
}

describe.each([sales, steering])('$name', (problem) => {
  test("the last stage's Bᵀȳ is an ε/T-subgradient after the paper's N_T(ε) steps", async () => {
    for (const epsilon of [0.3, 0.03]) {
      const N = paperIterations(epsilon, problem.bounds)[2];
      for (const u of [0.1, 0.7]) {
        const g = await meanSubgradient(problem, 2, u, [N], 400);
        expect(leastEpsilon(problem.values[1], u, g)).toBeLessThan(epsilon / 3);
      }
    }
  });

  test("the middle stage's Bᵀȳ is an ε-subgradient, with an ε that falls as it takes more steps", async () => {
    const epsilonAfter = async (N: number) =>
      leastEpsilon(problem.values[0], 0.6, await meanSubgradient(problem, 1, 0.6, [N, 30], 100));
    const [rough, fine] = [await epsilonAfter(2), await epsilonAfter(200)];
    expect(fine).toBeLessThan(0.01);
    expect(fine).toBeLessThan(rough / 5);
  });

  test.each([
    ['paper', [150, 100, 40]],
    ['tuned', [400, 20, 40]],
  ] as const)('the %s setting nears the closed-form optimum', async (setting, iterations) => {
    const { decision, violation } = await solveDsa(problem, { setting, iterations });
    expect(Math.abs(problem.trueCost(decision) - problem.trueCost(problem.solution))).toBeLessThan(0.015);
    expect(violation).toBeLessThan(0.01);
  });
});

test('the four step rules are the formulas of the corollaries', () => {
  const sizes = Object.values(stepRules).map((rule) => {
    const out = { w: 0, tau: 0, eta: 0 };
    rule(3, 12, { M: 2, omega: 3, normA: 5, alpha: 4, mu: 7 }, out);
    return [out.w, out.tau, out.eta];
  });
  const byHand = [
    [1, 5 / Math.SQRT2, 5 / Math.SQRT2],
    [1, 2, 5 * Math.sqrt(6)],
    [3, 7, 25 / 21],
    [3, 7, 100 / 7],
  ];
  sizes.flat().forEach((size, i) => expect(size).toBeCloseTo(byHand.flat()[i], 12));
});

test('four printed steps match SPDT worked by hand', async () => {
  // min x with x ≥ 1 on [0, 4], from x = 2, with τ = η = 2: (x, y) goes to (1.5, 0), then (1, 0), then (0.5, 0.25).
  const stage = {
    set: sets.box(1, 0, 4),
    cone: cones.nonNegative(1),
    data: { c: [1], A: [[1]], b: [1] },
    constants: { normA: Math.SQRT2 },
  };
  // Then ỹ = 0.5, so x = 0.5 - (1 - 0.5) / 2 = 0.25.
  const { decision } = await solveDsa({ stages: [stage] }, { setting: 'paper', iterations: 4 });
  expect(decision[0]).toBeCloseTo((1.5 + 1 + 0.5 + 0.25) / 4, 12);
});

test("N_t(ε) is the theorem's, and needs 1/ε⁴ scenarios, or 1/ε² if strongly convex", () => {
  const unit = { normA: 1, dualNorm: 1, omega: 1, M: 1 };
  // By hand from the paper's three-stage formulas, at ε = 1.
  expect(paperIterations(1, [unit, unit, unit])).toEqual([1745, 2270, 13]);
  expect(
    paperIterations(
      1,
      [unit, unit, unit].map((stage) => ({ ...stage, mu: 1 })),
    ),
  ).toEqual([72, 96, 5]);
  for (const [{ bounds }, power] of [
    [sales, 4],
    [steering, 2],
  ] as const) {
    const [coarse, fine] = [1e-4, 1e-5].map((epsilon) => paperIterations(epsilon, bounds));
    expect(Math.log10((fine[0] * fine[1]) / (coarse[0] * coarse[1]))).toBeCloseTo(power, 2);
  }
  expect(() => paperIterations(1, [{ normA: 1, dualNorm: 1, omega: 1 }, unit])).toThrow('Stage 1: give M');
});
