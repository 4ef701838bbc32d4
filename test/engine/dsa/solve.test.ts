import { describe, expect, test } from 'vitest';
import { steering } from '../../support/known-optima.js';
import { randomProblem } from '../../support/random-problems.js';
import { wholeTreeOptimum } from '../../support/whole-tree.js';
import { cones } from '../../../src/engine/dsa/cones.js';
import type { ConicStage } from '../../../src/engine/dsa/problem.js';
import { sets } from '../../../src/engine/dsa/sets.js';
import { solveDsa } from '../../../src/engine/dsa/solve.js';
import { sampledStages } from './sampled.js';

describe('against the whole tree', () => {
  test.each([
    ['inventory', 3, 'tuned', [200, 30, 60]],
    ['pursuit', 3, 'tuned', [200, 20, 60]],
    ['control', 4, 'tuned', [100, 12, 12, 30]],
    ['pursuit', 2, 'paper', [3000, 100]],
  ] as const)('%s, %i stages, %s', async (family, stageCount, setting, iterations) => {
    const file = randomProblem(family, { states: 2, stages: stageCount, outcomes: 3 }, 1);
    const { stages, named } = sampledStages(file, () => ({ M: 1, omega: 5 }));
    const { decision, objective, violation } = await solveDsa({ stages }, { setting, iterations });
    const optimum = await wholeTreeOptimum(file);
    expect(violation).toBeLessThan(0.02);
    expect(Math.abs(objective! / optimum - 1)).toBeLessThan(0.05);
    expect((await wholeTreeOptimum(file, [named(decision)], 0.02)) / optimum).toBeLessThan(1.01);
  });
});

describe.each(['paper', 'tuned'] as const)('%s setting', (setting) => {
  const alone = async (stage: ConicStage<unknown>) =>
    (await solveDsa({ stages: [stage] }, { setting, iterations: 20_000 })).decision;
  const expectNear = (x: Float64Array, expected: number[]) =>
    expected.forEach((value, j) => expect(Math.abs(x[j] - value)).toBeLessThan(0.02));

  test('takes a general F over a simplex with the entropy prox', async () => {
    const target = [0.6, 0.3, 0.1];
    const F = (x, subgradient) =>
      target.reduce((sum, t, j) => ((subgradient[j] = Math.sign(x[j] - t)), sum + Math.abs(x[j] - t)), 0);
    expectNear(await alone({ set: sets.simplex(3, { prox: 'entropy' }), data: { F }, constants: { M: 1 } }), target);
  });

  test("takes the caller's own operator over a ball", async () => {
    const A = {
      ...{ rows: 1, columns: 2 },
      addProduct: (scale, x, out) => void (out[0] += scale * x[0]),
      addTransposedProduct: (scale, y, out) => void (out[0] += scale * y[0]),
    };
    expectNear(await alone({ set: sets.ball(2, 5), cone: cones.zero(1), data: { c: [1, 1], A, b: [3] } }), [3, -4]);
  });

  test("takes the caller's own simple h", async () => {
    // |x₁| + |x₂| with x₁ + 2 x₂ ≥ 2.
    const h = {
      value: (x) => Math.abs(x[0]) + Math.abs(x[1]),
      prox: (x, slope, tau) =>
        x.forEach(
          (p, j) => (x[j] = Math.sign(p - slope[j] / tau) * Math.max(0, Math.abs(p - slope[j] / tau) - 1 / tau)),
        ),
    };
    expectNear(await alone({ set: sets.box(2), cone: cones.nonNegative(1), data: { h, A: [[1, 2]], b: [2] } }), [0, 1]);
  });

  test('gives the same numbers for the same seed only', async () => {
    const run = async (seed: number) => (await solveDsa(steering, { setting, iterations: 10, seed })).decision;
    expect(await run(5)).toEqual(await run(5));
    expect(await run(5)).not.toEqual(await run(6));
  });

  test('shows an infeasible later stage in stageViolations', async () => {
    const impossible = { set: sets.box(1, 0, 1), cone: cones.nonNegative(1), data: { A: [[1]], b: [3] } };
    const stages = [{ set: sets.box(1, 0, 1), data: { c: [1] }, constants: { M: 1 } }, impossible];
    const { stageViolations } = await solveDsa({ stages }, { setting, iterations: [500, 100] });
    expect(stageViolations[1]).toBeCloseTo(2, 1);
  });
});

test.each([0.01, 1, 1000])(
  'the tuned steps find a newsvendor of scale %d, with no bound on the order',
  async (scale) => {
    const stages: ConicStage<number>[] = [
      { set: sets.box(1, 0), data: { c: [1 / scale] } },
      {
        set: sets.box(1, 0),
        cone: cones.nonNegative(2),
        sample: (_history, { random, index, batch }) => (scale * (index + random.uniform())) / batch,
        data: (demand) => ({ c: [-4 / scale], A: [[-1], [-50]], B: [[-1], [0]], b: [0, -50 * demand] }),
      },
    ];
    const { decision, objective } = await solveDsa({ stages }, { iterations: [300, 200], batch: 4 });
    expect(decision[0] / scale).toBeCloseTo(0.75, 1);
    expect(objective).toBeCloseTo(-1.125, 1);
  },
);

test('a sampler sees the noise of its own ancestors', async () => {
  const seen: string[] = [];
  let count = 0;
  const stage = { set: sets.box(1, 0, 1), data: {}, sample: (history) => (seen.push(history.join()), count++) };
  const { scenarios } = await solveDsa({ stages: [stage, stage, { ...stage, data: { c: [1] } }] }, { iterations: 2 });
  expect(seen).toEqual(['', '0', '0,1', '0,1', '0', '0,4', '0,4']);
  expect(scenarios).toBe(6);
});

describe('the status', () => {
  test('says that the steps ran out, after a progress report for each', async () => {
    const heard: number[] = [];
    const result = await solveDsa(steering, { iterations: 3, onProgress: ({ iteration }) => heard.push(iteration) });
    expect([result.status, heard]).toEqual(['iteration-limit', [1, 2, 3]]);
  });

  test('says that a timer cancelled the run', async () => {
    const result = await solveDsa(steering, { iterations: [1e12, 5, 5], signal: AbortSignal.timeout(20) });
    expect(result.status).toBe('cancelled');
    expect(result.decision.every(Number.isFinite)).toBe(true);
  });

  test('says that time ran out, even inside one outer step', async () => {
    const result = await solveDsa(steering, { iterations: [5, 1e12, 5], timeLimit: 0.02 });
    expect(result).toMatchObject({ status: 'time-limit', iterations: 0, objective: undefined });
  });
});

test.each([
  [{ data: { c: [1, 2] } }, {}, 'Stage 1: c has 2 entries'],
  [{ data: () => ({ c: [NaN] }) }, {}, 'not a finite number'],
  [{ data: { curvature: [-1] } }, {}, 'not convex'],
  [{ data: { A: [[1]] } }, {}, 'A is 1 × 1, but the cone has 0 rows'],
  [{ data: { F: () => 0 } }, { setting: 'paper' }, 'need constants.M'],
  [{ data: {} }, { iterations: [1, 2] }, 'a list of 1'],
  [{ data: {} }, { seed: 0.5 }, 'seed is 0.5'],
])('bad input %# is refused by name', async (stage, options, message) => {
  await expect(solveDsa({ stages: [{ set: sets.box(1, 0, 1), ...stage }] }, options)).rejects.toThrow(message);
});
