import { expect, it, onTestFinished } from 'vitest';
import { solveDsa } from '../../../src/engine/dsa/solve.js';
import { marketOf } from '../../../src/returns/models/model.js';
import { bestFixedPlan, exactValue } from '../../../src/studies/experiments/best-fixed-plan.js';
import { Arena } from '../../../src/numeric/arena.js';
import { Random } from '../../../src/numeric/random.js';
import { Ledger } from '../../../src/portfolio/problem/ledger.js';
import { CarryMatrix, LimitRows, StageMatrix } from '../../../src/portfolio/methods/paper/constraints.js';
import { equalWeightPlan } from '../../../src/portfolio/planning/equal-weight.js';
import { solveAsPrinted } from '../../../src/portfolio/methods/paper/solve.js';
import { conicStages } from '../../../src/portfolio/methods/paper/stages.js';
import { definePortfolio } from '../../../src/portfolio/problem/problem.js';
import { independent } from '../../studies/experiments/fixtures.js';

const { model } = independent([1.15, 0.9], 0.1, 1);
const limited = definePortfolio(
  model,
  { wealth: 1 },
  { buyCost: 0.01, sellCost: 0.02, maxWeight: 0.4, cashRate: { perPeriod: 0.01 } },
);

it('carries a stage into the next as the ledger does', () => {
  const B = new CarryMatrix(limited, 3);
  B.excess.set([0.1, -0.2]);
  const carried = new Float64Array(3);
  B.addProduct(1, Float64Array.of(5, 3, 2, 1, 0, 0, 0.5), carried);
  const position = { holdings: Float64Array.of(5, 3), cash: 2 };
  const ledger = new Ledger(limited);
  ledger.trade(position, [-1, 0.5]);
  ledger.advance(position, [0.1, -0.2]);
  expect([...carried]).toEqual([...position.holdings, position.cash].map((x) => expect.closeTo(x, 12)));
});

it('has operators whose transposes are their adjoints', () => {
  const random = new Random(1);
  const A = new StageMatrix(2, 7, 3, new LimitRows(limited));
  for (const operator of [A, new CarryMatrix(limited, A.rows)]) {
    const [x, y] = [7, A.rows].map((size) => Float64Array.from({ length: size }, () => random.normal()));
    const [Ax, Aty] = [new Float64Array(A.rows), new Float64Array(7)];
    operator.addProduct(2, x, Ax);
    operator.addTransposedProduct(2, y, Aty);
    expect(Ax.reduce((sum, v, i) => sum + v * y[i], 0)).toBeCloseTo(
      Aty.reduce((sum, v, j) => sum + v * x[j], 0),
      12,
    );
  }
});

it('nears an optimum that has a closed form', async () => {
  const { portfolio } = independent([2], 1, 1);
  const arena = Arena.acquire();
  onTestFinished(() => arena.release());
  const stages = conicStages(portfolio, marketOf(arena, portfolio.model, 0));
  const { decision } = await solveDsa({ stages }, { setting: 'paper', iterations: [5000, 300] });
  // x = m / (2(m² + σ²)) with m = μ - 1, which is a quarter of the wealth of 1. The run starts at a half.
  expect(Math.abs(decision[0] - 0.25)).toBeLessThan(0.02);
});

it('gains more of the way to the best fixed plan as its iterations grow', async () => {
  const { problem, portfolio } = independent([1.15, 0.9, 1], 0.1, 2);
  const start = exactValue(problem, equalWeightPlan(portfolio));
  const shareAfter = async (iterations: number) =>
    (start - exactValue(problem, (await solveAsPrinted(portfolio, { seed: 1, iterations })).plan)) /
    (start - bestFixedPlan(problem).value);
  const [early, late] = [await shareAfter(5), await shareAfter(100)];
  expect(early).toBeGreaterThan(0);
  expect(late).toBeGreaterThan(early);
  // The paper's own runs went about 80% of the way.
  expect(late).toBeGreaterThan(0.65);
  expect(late).toBeLessThan(1);
});

it('refuses an endless run, and keeps the start if a time limit ends its first iteration', async () => {
  const { portfolio } = independent([1.15, 0.9], 0.1, 6);
  await expect(solveAsPrinted(portfolio, { seed: 1 })).rejects.toThrow(/too many to wait for/);
  const stopped = await solveAsPrinted(portfolio, { seed: 1, timeLimit: 0.05 });
  expect(stopped).toMatchObject({ status: 'time-limit', iterations: 0, plan: equalWeightPlan(portfolio) });
});
