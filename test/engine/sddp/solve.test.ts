import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/numeric/random.js';
import { chain, type Lattice, type LatticeNode, type LinearStage } from '../../../src/engine/sddp/problem.js';
import { solveSddp, type SddpSolution } from '../../../src/engine/sddp/solve.js';
import { solveWholeTree } from './whole-tree.js';

const NO_ROWS = { A: [], B: [], rowLower: [], rowUpper: [] };

/** Buy any amount at 1; sell at `price` up to a demand of 10, 20, 30 or 40. */
function newsvendor(price: number, demands = [10, 20, 30, 40]): Lattice {
  return chain([
    { stage: { cost: [1], lower: [0], upper: [Infinity], ...NO_ROWS }, state: [0] },
    {
      name: 'selling',
      stage: {
        cost: [-price],
        lower: [0],
        upper: [0],
        A: [[0, 0, 1]],
        B: [[0, 0, -1]],
        rowLower: [-Infinity],
        rowUpper: [0],
      },
      outcomes: demands.map((demand) => ({ probability: 1 / demands.length, upper: [demand] })),
      state: [],
    },
  ]);
}

/** Three stages of two Markov states, with everything random, some free variables and no promise of recourse. */
function randomLattice(seed: number): Lattice {
  const random = new Random(seed);
  const draw = (size = 1) => Math.round(100 * size * (2 * random.uniform() - 1)) / 100;
  const matrix = (columns: number) =>
    [0, 1, 2].flatMap((i) => Array.from({ length: columns }, (_, j) => [i, j, draw()] as const));
  const stage = (): LinearStage => ({
    cost: [draw(), draw(), draw(), draw()],
    constant: draw(),
    lower: [0, -3, 0, seed % 3 ? -5 : -Infinity],
    upper: [seed % 2 ? 4 : Infinity, 3, 6, 5],
    A: matrix(4),
    B: matrix(2),
    rowLower: [draw() - 0.5, -Infinity, -2],
    rowUpper: [Infinity, draw() + 0.5, draw()],
  });
  const arcs = (t: number) => (t < 3 ? [0.3, 0.6].map((probability, k) => ({ node: 2 * t + k, probability })) : []);
  const nodes = [0, 0, 1, 1, 2, 2].map((t): LatticeNode => ({
    stage: stage(),
    outcomes: [{ probability: 0.4 }, { probability: 0.6, ...stage() }],
    state: [0, 1],
    next: arcs(t + 1),
  }));
  return { nodes, first: arcs(0), initialState: [draw(), draw()] };
}

describe('solveSddp', () => {
  it('orders the critical fractile, though the first cut leaves the order unbounded', async () => {
    // P(demand > x) = 1/3 gives x = 30, and 30 - 3 · (10 + 20 + 30 + 30) / 4 = -37.5.
    const result = (await solveSddp(newsvendor(3))) as SddpSolution;
    expect(result.status).toBe('converged');
    expect(result.first[0].decision[0]).toBeCloseTo(30, 7);
    expect(result.lowerBound).toBeCloseTo(-37.5, 7);
    expect(result.upperBound).toEqual({ value: expect.closeTo(-37.5, 7), standardError: 0 });
  });

  it('agrees with the whole-tree LP on value, infeasibility and unboundedness', async () => {
    const seen = new Set<string>();
    // Lattice 180 is unbounded in one scenario and infeasible in another.
    for (const seed of [...Array.from({ length: 20 }, (_, k) => k + 1), 180]) {
      const lattice = randomLattice(seed);
      const expected = solveWholeTree(lattice);
      const result = await solveSddp(lattice, { seed, forwardPaths: 6 });
      seen.add(expected.status);
      expect(result.status, `seed ${seed}`).toBe(expected.status === 'optimal' ? 'converged' : expected.status);
      if (result.status === 'converged') expect(result.lowerBound, `seed ${seed}`).toBeCloseTo(expected.value, 5);
    }
    expect([...seen]).toEqual(expect.arrayContaining(['optimal', 'infeasible']));
  });

  it('reports a profit without limit', async () => {
    expect(await solveSddp(newsvendor(3, [10, Infinity]))).toMatchObject({ status: 'unbounded', node: 'node 1' });
  });

  it('takes a convex cost of the state through its tangents', async () => {
    // E (x - d)² for d = 1 or 3 is least at x = 2, where it is 1.
    const outcomes = [1, 3].map((d) => ({
      probability: 0.5,
      stateCost: (u: Float64Array, slope: Float64Array) => ((slope[0] += 2 * (u[0] - d)), (u[0] - d) ** 2),
    }));
    const result = await solveSddp(
      chain([
        { stage: { cost: [0], lower: [-Infinity], upper: [Infinity], ...NO_ROWS }, state: [0] },
        { stage: { cost: [], lower: [], upper: [], ...NO_ROWS }, outcomes, state: [] },
      ]),
    );
    expect(result).toMatchObject({ status: 'converged', lowerBound: expect.closeTo(1, 6) });
  });

  it('says how it ended, and reports rising lower bounds', async () => {
    const bounds: number[] = [];
    const onProgress = ({ lowerBound }) => bounds.push(lowerBound);
    const result = await solveSddp(newsvendor(3), { iterations: 7, tolerance: 0, onProgress });
    expect(result).toMatchObject({ status: 'iteration-limit', iterations: 7 });
    expect(bounds).toEqual(bounds.toSorted((a, b) => a - b));
    expect((await solveSddp(newsvendor(3), { timeLimit: 0 })).status).toBe('time-limit');
    expect((await solveSddp(newsvendor(3), { signal: AbortSignal.abort() })).status).toBe('cancelled');
  });

  it('names the fault in a malformed lattice', async () => {
    const good = newsvendor(3);
    const withLast = (change: Partial<LatticeNode>) =>
      solveSddp({ ...good, nodes: [good.nodes[0], { ...good.nodes[1], ...change }] });
    await expect(withLast({ next: [{ node: 1, probability: 1 }] })).rejects.toThrow(/"selling" lies on a cycle/);
    await expect(withLast({ next: [{ node: 2, probability: 1 }] })).rejects.toThrow(/leads to node 2/);
    await expect(withLast({ outcomes: [{ probability: 1, lower: [Infinity] }] })).rejects.toThrow(/outcome 1: lower/);
    await expect(solveSddp({ ...good, first: [0, 1].map((node) => ({ node, probability: 0.5 })) })).rejects.toThrow(
      /different lengths/,
    );
    await expect(withLast({ outcomes: [{ probability: 0.5 }] })).rejects.toThrow(/sum to 1/);
    await expect(withLast({ outcomes: [{ probability: 1, cost: [NaN] }] })).rejects.toThrow(/outcome 1: cost/);
  });
});
