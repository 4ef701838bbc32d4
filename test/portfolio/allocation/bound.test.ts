import { expect, test } from 'vitest';
import { allocate } from '../../../src/portfolio/allocation/allocate.js';
import { definePortfolio } from '../../../src/portfolio/problem/problem.js';
import { HELD } from '../cases.js';
import { frictionlessProblem } from '../closed-form.js';
import { bootstrapModel, factorModel } from '../models.js';
import { solveWholeTree } from '../whole-tree.js';

const QUICK = { threads: 1, evaluation: { samples: 4 } };
const seeds = (count: number) => Array.from({ length: count }, (_, k) => k + 1);

const dependent = factorModel(2, 3, 1, 0.6);
const frictionless = { cost: 0, riskAversion: 2, allowShort: true };
const start = { holdings: [0, 0, 0], cash: 1 };
const { objective, best } = frictionlessProblem(dependent, 2);

// A limit that holds 95% of the time fails more than 11 times in 100 with a chance of 0.4%.
test.each([2, 20, undefined])(
  'covers the true loss under dependent returns, with iterations = %s',
  async (iterations) => {
    let misses = 0;
    for (const seed of seeds(100)) {
      const { holdings, gap } = await allocate(dependent, start, frictionless, { ...QUICK, seed, iterations });
      if (gap!.value < objective(holdings) - objective(best)) misses++;
    }
    expect(misses).toBeLessThanOrEqual(11);
  },
);

test('covers the true loss under costs and a cap, after two iterations', async () => {
  const model = bootstrapModel(4, 4, 6);
  const settings = { cost: 0.004, riskAversion: 3, maxWeight: 0.4 };
  const portfolio = definePortfolio(model, HELD, settings);
  const optimum = solveWholeTree(portfolio, 3).value;
  let misses = 0;
  for (const seed of seeds(30)) {
    const { holdings, gap } = await allocate(model, HELD, settings, { ...QUICK, seed, iterations: 2 });
    const today = holdings.map((money) => money / 1000);
    if (gap!.value / 1000 < solveWholeTree(portfolio, 3, today).value - optimum - 1e-7) misses++;
  }
  expect(misses).toBeLessThanOrEqual(4);
});

test('by default stops near the closed-form optimum, with a limit that is small against the gain', async () => {
  const { holdings, gap, status } = await allocate(dependent, start, frictionless, QUICK);
  const gain = objective(start.holdings) - objective(best);
  expect(status).toBe('converged');
  expect(objective(holdings) - objective(best)).toBeLessThan(0.005 * gain);
  expect(gap!.value).toBeLessThan(0.02 * gain);
});

test('stays stable with far more free assets than draws', async () => {
  const wide = factorModel(2, 120, 1, 1, 0.02);
  const truth = frictionlessProblem(wide, 2);
  const cash = { holdings: wide.assets.map(() => 0), cash: 1 };
  const { holdings, gap } = await allocate(wide, cash, frictionless, { ...QUICK, iterations: 100 });
  const loss = truth.objective(holdings) - truth.objective(truth.best);
  expect(loss).toBeLessThan(0.02 * (truth.objective(cash.holdings) - truth.objective(truth.best)));
  expect(gap!.value).toBeGreaterThan(loss);
});

test('the planning gain is the difference of the two true objectives', async () => {
  const single = await allocate(dependent, start, { ...frictionless, stages: 2 }, QUICK);
  const { holdings, planningGain } = await allocate(dependent, start, frictionless, QUICK);
  const truth = objective(single.holdings) - objective(holdings);
  expect(Math.abs(planningGain.value - truth)).toBeLessThan(4 * planningGain.standardError);
});

test.each([
  [{ stages: 4 }, /more than three stages/],
  [{ objective: 'terminal', allowShort: true }, /terminal utility/],
  [{ cashFlows: [900] }, /peak of the quadratic utility/],
] as const)('with %j there is none, and the result says why', async (settings, reason) => {
  const { gap, noGapReason } = await allocate(factorModel(1, 4), HELD, settings, QUICK);
  expect(gap).toBeNull();
  expect(noGapReason).toMatch(reason);
});
