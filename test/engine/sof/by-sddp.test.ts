import { expect, test } from 'vitest';
import { solveSof } from '../../../src/engine/sof/solve.js';
import { Random } from '../../../src/numeric/random.js';
import { arbitraryProblem } from '../../support/random-problems.js';
import { inExtremeUnits } from '../../support/rescaled.js';
import { buildSof, type NodeSpec } from '../../support/sof-builder.js';
import { textbook } from '../../support/textbook.js';
import { wholeTreeOptimum } from '../../support/whole-tree.js';

const SDDP = { method: 'sddp' } as const;
const chain = (nodes: NodeSpec[], sense?: 'max') => buildSof({ sense, states: { x: 0 }, nodes });
const demands = (...values: number[]) => values.map((d) => ({ d }));

test.each(textbook.filter(({ name }) => name !== 'stock'))(
  '$name keeps its published optimum with rows, columns and costs in extreme units',
  async ({ document: original, optimum }) => {
    for (let seed = 0; seed < 3; seed++) {
      const { document, factor } = inExtremeUnits(original, seed);
      const { status, objective } = await solveSof(document, SDDP);
      expect(status).toBe('converged');
      expect(objective! / factor / optimum, `seed ${seed}`).toBeCloseTo(1, 3);
    }
  },
);

test('arbitrary problems in extreme units end as their whole trees do in plain ones', async () => {
  for (let seed = 0; seed < 20; seed++) {
    const optimum = await wholeTreeOptimum(arbitraryProblem(seed));
    const { document, factor } = inExtremeUnits(arbitraryProblem(seed), seed);
    const { status, objective } = await solveSof(document, SDDP);
    expect(status, `seed ${seed}`).toBe(
      Number.isFinite(optimum) ? 'converged' : optimum > 0 ? 'infeasible' : 'unbounded',
    );
    if (status === 'converged') expect(objective! / factor, `seed ${seed}`).toBeCloseTo(optimum, 4);
  }
});

test('a newsvendor whose numbers no units bring together has the optimum of its closed form', async () => {
  const random = new Random(5);
  const draw = () => 10 ** (16 * random.uniform() - 8);
  for (let k = 0; k < 30; k++) {
    const [price, penalty, share, low, high] = [draw(), draw(), draw(), draw(), draw()];
    const later = {
      objective: `${penalty}*late`,
      constraints: [`${share}*x_in + late >= d`],
      noise: demands(low, high),
    };
    // The cost is piecewise linear in the stock, so it is least at a kink.
    const costOf = (stock: number) =>
      (price * stock) / share + (penalty * (Math.max(0, low - stock) + Math.max(0, high - stock))) / 2;
    const { status, objective } = await solveSof(chain([{ objective: `${price}*x`, constraints: [] }, later]), SDDP);
    expect(status).toBe('converged');
    expect(objective! / Math.min(...[0, low, high].map(costOf)), `draw ${k}`).toBeCloseTo(1, 5);
  }
});

test('a coefficient that HiGHS cannot hold gives the optimum or an error', async () => {
  // x meets the second row at 2 a unit and q at 8, so the optimum is 2 · 5.
  const later = { objective: '8*p + 8*q', constraints: ['p + x_in >= 1', 'q + 1e-15*x_in >= 5'] };
  const ending = await solveSof(chain([{ objective: '2e-15*x', constraints: [] }, later]), SDDP).then(
    ({ status, objective }) => `${status} ${objective?.toFixed(4)}`,
    (error: Error) => error.message,
  );
  expect(ending).toMatch(/^converged 10\.0000$|too far apart/);
});

/** Buying ahead costs 1 and buying late costs 3, so each stage stocks the 7th of ten demands: 7 + 3 · 0.6. */
function stocking(sign: number) {
  const noise = demands(1, 2, 3, 4, 5, 6, 7, 8, 9, 10);
  const later = { objective: `${sign}*x + ${3 * sign}*late`, constraints: ['x_in + late >= d'], noise };
  return chain(
    [{ objective: `${sign}*x`, constraints: [] }, ...new Array(5).fill(later)],
    sign < 0 ? 'max' : undefined,
  );
}

test('a large linear tree goes to SDDP unless the options ask for DSA', async () => {
  const result = await solveSof(stocking(1));
  expect(result).toMatchObject({
    status: 'converged',
    method: 'sddp',
    methodReason: expect.stringMatching(/too large/),
  });
  expect(result.bounds).toMatchObject({ lower: expect.closeTo(44, 6), upper: expect.closeTo(44, 6) });
  expect((await solveSof(stocking(1), { keep: 'subgradients', iterations: 1 })).method).toBe('dsa');
});

test.each([1, -1])('a run that is cut short has bounds around the optimum, with costs times %i', async (sign) => {
  const { status, bounds, gap } = await solveSof(stocking(sign), { iterations: 1 });
  const { lower, upper, standardError } = bounds!;
  expect(status).toBe('iteration-limit');
  expect(lower).toBeLessThanOrEqual(44 * sign + 3 * standardError! + 1e-9);
  expect(upper).toBeGreaterThanOrEqual(44 * sign - 3 * standardError! - 1e-9);
  expect(gap).toBeCloseTo(upper! - lower! + 2 * standardError!, 9);
});

test('noisy costs do not pass for convergence: the gap is within the tolerance', async () => {
  // The stock is as above, and a cost of ±1000 in each stage has a mean of 0.
  const noise = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map((d) => ({ d, luck: d % 2 ? 1000 : -1000 }));
  const later = { objective: 'x + 3*late + luck', constraints: ['x_in + late >= d'], noise };
  const { status, objective, gap } = await solveSof(
    chain([{ objective: 'x', constraints: [] }, ...new Array(5).fill(later)]),
  );
  expect(status).toBe('converged');
  expect(objective).toBeCloseTo(44, 5);
  expect(gap).toBeLessThan(0.005 * 44);
});
