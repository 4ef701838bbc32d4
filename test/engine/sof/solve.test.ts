import { describe, expect, test } from 'vitest';
import {
  arbitraryProblem,
  families,
  inRandomUnits,
  randomProblem,
  type FamilyName,
} from '../../support/random-problems.js';
import { buildSof, type NodeSpec } from '../../support/sof-builder.js';
import { textbook } from '../../support/textbook.js';
import { inReferenceUnits, wholeTreeOptimum } from '../../support/whole-tree.js';
import { solveSof } from '../../../src/engine/sof/solve.js';

const WAYS = [{ keep: 'tree' }, { keep: 'subgradients' }, { method: 'sddp' }] as const;
const expectWithin = (share: number, value: number | undefined, expected: number) =>
  expect(Math.abs(value! - expected)).toBeLessThanOrEqual(share * Math.abs(expected));
const chain = (nodes: NodeSpec[], x = 0) => buildSof({ states: { x }, nodes });
const demands = (...values: number[]) => values.map((d) => ({ d }));

describe.each(textbook)('$name', ({ name, document, optimum, decision = {} }) => {
  test.each(name === 'stock' ? [{}] : [{}, { method: 'sddp' } as const])(
    'has its published optimum with %o',
    async (options) => {
      const result = await solveSof(document, options);
      expect(result.status).toBe('converged');
      expectWithin(1e-3, result.objective, optimum);
      expect(result.violation).toBeLessThan(1e-8);
      for (const [variable, value] of Object.entries(decision))
        expect(result.firstStage![variable]).toBeCloseTo(value, 2);
    },
  );
});

describe.each(Object.keys(families) as FamilyName[])('a simulated %s lattice in random units', (family) => {
  const tame = randomProblem(family, { states: 3, stages: 3, outcomes: 2, regimes: 2 }, 7);
  const { document, unitOf } = inRandomUnits(tame, 7);
  test.each(['tree', 'subgradients'] as const)('agrees with the whole tree, keeping %s', async (keep) => {
    const result = await solveSof(document, { keep });
    const optimum = await wholeTreeOptimum(tame);
    const share = keep === 'tree' ? 1e-4 : 5e-3;
    expect(result.status).toBe('converged');
    expectWithin(share, result.objective, optimum);
    expectWithin(share, await wholeTreeOptimum(tame, [inReferenceUnits(result.firstStage!, unitOf)], 1e-4), optimum);
  });
});

test('40 states in random units agree with the whole tree', async () => {
  const tame = randomProblem('inventory', { states: 40, stages: 3, outcomes: 3 }, 2);
  expectWithin(1e-4, (await solveSof(inRandomUnits(tame, 2).document)).objective, await wholeTreeOptimum(tame));
});

test('tie-breaking costs that outnumber the real ones do not stall the run', async () => {
  const dams = [0, 1, 2, 3, 4, 5];
  const stage = {
    objective: `300*bought + ${dams.map((i) => `0.001*spill${i}`).join(' + ')}`,
    constraints: [
      `bought + ${dams.map((i) => `flow${i}`).join(' + ')} == 100`,
      ...dams.flatMap((i) => [
        `v${i} + flow${i} + spill${i} - v${i}_in == ${i + 1}*d`,
        `v${i} <= 12`,
        `flow${i} <= 20`,
      ]),
    ],
    noise: demands(1, 3, 7),
  };
  const states = Object.fromEntries(dams.map((i) => [`v${i}`, 5]));
  const document = buildSof({ states, nodes: [stage, stage, stage] });
  const result = await solveSof(document, { iterations: 4000 });
  expectWithin(1e-4, result.objective, await wholeTreeOptimum(document));
  expect(result.gap).toBeLessThan(1e-4 * result.objective!);
});

test('an optimum that is a small difference of large terms is not taken for 0', async () => {
  // (x - 1000)² + u², multiplied out. Riccati's recursion gives the value.
  const stage = {
    objective: 'x*x - 2000*x + 1000000 + u*u + v*v',
    constraints: ['x - x_in - u + v == d'],
    noise: demands(-0.1, 0.1),
  };
  let [curvature, optimum] = [0, 0];
  for (let t = 0; t < 3; t++) optimum += 0.01 * (curvature = (1 + curvature) / (2 + curvature));
  const { objective, gap } = await solveSof(chain([stage, stage, stage], 1000));
  expectWithin(5e-3, objective, optimum);
  expect(gap).toBeLessThan(5e-3 * optimum);
});

test('a tree of 10¹¹ paths has the value of its closed form', async () => {
  // Buying ahead costs 1 and buying late costs 3, so each stage stocks the 7th of ten demands: 7 + 3 · 0.6.
  const later = {
    objective: 'x + 3*late',
    constraints: ['x_in + late >= d'],
    noise: demands(1, 2, 3, 4, 5, 6, 7, 8, 9, 10),
  };
  const result = await solveSof(chain([{ objective: 'x', constraints: [] }, ...new Array(11).fill(later)]), {
    method: 'dsa',
  });
  expect(result).toMatchObject({ status: 'converged', kept: 'subgradients' });
  expectWithin(1e-3, result.objective, 11 * 8.8);
});

test('a stock far above the size of the data is found, and not called infeasible', async () => {
  // Only the first stage can buy, and each later one keeps a tenth, so it must buy 10⁴.
  const shrink = { objective: '0', constraints: ['x == 0.1*x_in', 'x >= 1', 'y == x + d'], noise: demands(1, 2) };
  const document = chain([{ objective: 'x', constraints: ['x >= 1'] }, shrink, shrink, shrink, shrink]);
  const result = await solveSof(document, { keep: 'subgradients', iterations: 3000 });
  expect(result.status).toBe('converged');
  expectWithin(5e-3, result.objective, 1e4);
});

describe.each(WAYS)('with %o', (way) => {
  const buy = { objective: 'x', constraints: ['x <= 10'] };
  const pass = { objective: '0', constraints: ['x <= x_in'] };

  test('discounts, skipped stages and several first nodes agree with the whole tree', async () => {
    const meet = { objective: 'x + 5*late', constraints: ['x_in + late >= d'] };
    const document = buildSof({
      states: { x: 1 },
      first: { a: 0.3, b: 0.7 },
      nodes: [
        { ...meet, name: 'a', noise: demands(0, 4), next: { b: 0.5, c: 0.4 } },
        { ...meet, name: 'b', noise: demands(100, 300), next: { c: 0.9 } },
        {
          objective: '5*late + 0.1*x_in + 2',
          constraints: meet.constraints,
          name: 'c',
          noise: demands(2, 6),
          next: {},
        },
      ],
    });
    const result = await solveSof(document, way);
    expectWithin(1e-3, result.objective, await wholeTreeOptimum(document));
    expect(result.firstStageOutcomes!.map(({ probability }) => probability)).toEqual([0.15, 0.15, 0.35, 0.35]);
  });

  test.each([
    [
      'in one rare outcome',
      [
        buy,
        pass,
        {
          objective: '0',
          constraints: ['x_in >= d'],
          noise: [
            { d: 5, probability: 0.999 },
            { d: 11, probability: 0.001 },
          ],
        },
      ],
    ],
    ['by a hair', [buy, { objective: '0', constraints: ['x_in >= 10.01'] }]],
    ['in the first stage', [{ objective: 'x', constraints: ['x + y <= 1', 'x + 2*y >= 3'] }, pass]],
    ['in its bounds', [{ objective: 'x', constraints: ['x <= 1', 'x >= 2'] }]],
    [
      'though its cost has a ray',
      [
        { ...buy, objective: '-1*y' },
        { objective: '0', constraints: ['x_in >= 11'] },
      ],
    ],
  ])('a problem that is infeasible %s is reported so', async (_name, nodes) => {
    const result = await solveSof(chain(nodes), { ...way, timeLimit: 20 });
    expect([result.status, result.objective, result.firstStage]).toEqual(['infeasible', undefined, undefined]);
  });

  test.each([
    ['within a stage', [buy, { objective: '-1*y', constraints: ['y >= x_in'] }]],
    [
      'across stages',
      [
        { objective: 'x', constraints: [] },
        pass,
        { objective: '-1*d*y', constraints: ['y <= x_in'], noise: demands(0.5, 1.52) },
      ],
    ],
    ['behind a large cost', [{ objective: '1000000*x - 0.001*y', constraints: ['x >= 5', 'y >= x'] }, pass]],
  ])('a problem that is unbounded %s is reported so', async (_name, nodes) => {
    const result = await solveSof(chain(nodes), { ...way, timeLimit: 20 });
    expect([result.status, result.objective]).toEqual(['unbounded', undefined]);
  });

  test('a rare outcome that must be met decides the first stage', async () => {
    const noise = [
      { d: 1, probability: 0.9999 },
      { d: 9, probability: 0.0001 },
    ];
    const result = await solveSof(chain([buy, pass, { objective: '0', constraints: ['x_in >= d'], noise }]), way);
    expectWithin(1e-3, result.firstStage?.x, 9);
  });

  test('an optimum of 0 converges', async () => {
    const result = await solveSof(chain([buy, { objective: '-1*y', constraints: ['y <= x_in'] }]), way);
    expect(result.status).toBe('converged');
    expect(result.objective).toBeCloseTo(0, 5);
  });

  test('a run that is cut short is not called converged', async () => {
    const { document } = textbook[0];
    expect((await solveSof(document, { ...way, iterations: 1 })).status).toBe('iteration-limit');
    expect((await solveSof(document, { ...way, timeLimit: 0 })).status).toBe('time-limit');
    expect((await solveSof(document, { ...way, signal: AbortSignal.abort() })).status).toBe('cancelled');
  });
});

test.each(['tree', 'subgradients'] as const)(
  'arbitrary linear problems end as HiGHS says, keeping %s',
  async (keep) => {
    const endings = new Set();
    for (let seed = 0; seed < 30; seed++) {
      const document = arbitraryProblem(seed);
      const optimum = await wholeTreeOptimum(document);
      const { status, objective } = await solveSof(inRandomUnits(document, seed).document, { keep });
      expect(status).toBe(Number.isFinite(optimum) ? 'converged' : optimum > 0 ? 'infeasible' : 'unbounded');
      if (status === 'converged') expect(objective).toBeCloseTo(optimum, 2);
      endings.add(status);
    }
    expect(endings.size).toBe(3);
  },
);

test('a seed fixes the sampled paths', async () => {
  const run = async (seed: number) =>
    (await solveSof(textbook[3].document, { keep: 'subgradients', iterations: 9, seed })).gap;
  expect(await run(1)).toBe(await run(1));
  expect(await run(1)).not.toBe(await run(2));
});
