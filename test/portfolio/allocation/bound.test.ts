import { inverse, Matrix } from 'ml-matrix';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Arena } from '../../../src/numeric/arena.js';
import { allocate } from '../../../src/portfolio/allocation/allocate.js';
import { createPlanner } from '../../../src/portfolio/methods/create-planner.js';
import { DecisionScorer, singlePeriod } from '../../../src/portfolio/planning/decision-scorer.js';
import type { Bound } from '../../../src/portfolio/planning/planner.js';
import { StageSolver } from '../../../src/portfolio/step/stage-solver.js';
import { definePortfolio, type Portfolio } from '../../../src/portfolio/problem/problem.js';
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

function scorerOf(portfolio: Portfolio): DecisionScorer {
  const arena = Arena.acquire();
  onTestFinished(() => arena.release());
  return new DecisionScorer(createPlanner(arena, portfolio));
}

/** Until the test ends, the real solver runs to the tolerance that `loosened` gives. */
function loosenSolves(loosened: (tolerance: number, isToday: boolean) => number): void {
  const { minimise } = StageSolver.prototype;
  const spy = vi.spyOn(StageSolver.prototype, 'minimise');
  spy.mockImplementation(function (this: StageSolver, objective, tolerance) {
    minimise.call(this, objective, loosened(tolerance, this.exactStep['period'] === 0));
  });
  onTestFinished(() => spy.mockRestore());
}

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
  const optimum = solveWholeTree(portfolio, settings).value;
  let misses = 0;
  for (const seed of seeds(30)) {
    const { holdings, gap } = await allocate(model, HELD, settings, { ...QUICK, seed, iterations: 2 });
    const today = holdings.map((money) => money / 1000);
    if (gap!.value / 1000 < solveWholeTree(portfolio, settings, today).value - optimum - 1e-7) misses++;
  }
  expect(misses).toBeLessThanOrEqual(4);
});

// Just short of a cap that binds, the loss is nearly linear and the tangent leaves no room to spare. Only the
// allowance for sampling error then keeps the limit from missing half of the time.
test('misses about one time in twenty where the tangent is tight', () => {
  const model = { ...bootstrapModel(2, 2, 6), intercept: [1.012, 0.995] };
  const settings = { cost: 0.004, riskAversion: 1, maxWeight: 0.4 };
  const portfolio = definePortfolio(model, { holdings: [0.3, 0], cash: 0.7 }, settings);
  const today = [0.39, 0];
  const loss = solveWholeTree(portfolio, settings, today).value - solveWholeTree(portfolio, settings).value;
  const scorer = scorerOf(portfolio);
  const limits = seeds(400).map((seed) => (scorer.bound(Float64Array.from(today), seed, 0, 64) as Bound).value);
  const misses = limits.filter((limit) => limit < loss).length;
  // At 5%, a count outside this range has a chance under 1%.
  expect(misses).toBeLessThanOrEqual(33);
  expect(misses).toBeGreaterThanOrEqual(8);
});

// Loose solves bias the slopes. The run settles where the biased slope is flat, so the tangent sees almost no loss.
test.each(seeds(3))('covers the true loss when later solves stop after one step, with seed %i', async (seed) => {
  // Residual risk this small lies under the metric's floor, so one step is far from exact.
  const model = { ...factorModel(3, 3, 1, 0.3, 0.001), intercept: [1.0002, 1.0009, 1.0004] };
  const truth = frictionlessProblem(model, 2);
  loosenSolves((tolerance, isToday) => (isToday ? tolerance : Infinity));
  const { holdings } = await allocate(model, start, frictionless, { ...QUICK, seed, iterations: 60 });
  const scorer = scorerOf(definePortfolio(model, start, frictionless));
  const bound = scorer.bound(Float64Array.from(holdings), seed, 0, 8192) as Bound;
  const loss = truth.objective(holdings) - truth.objective(truth.best);
  expect(bound.value).toBeGreaterThan(loss);
  expect(bound.value - bound.inexactness).toBeLessThan(loss);
});

// The decision is the loose solve's own answer, so no rival from that solve gains anything on it.
test('covers the true loss when the solve of the tangent model stops early', () => {
  const model = bootstrapModel(1, 24, 40);
  const cash = { holdings: model.assets.map(() => 0), cash: 1 };
  loosenSolves((tolerance) => 50 * tolerance);
  const scorer = scorerOf(definePortfolio(model, cash, { ...frictionless, stages: 2 }));
  const holdings = singlePeriod(scorer['planner'].setup);
  const bound = scorer.bound(holdings, 1, 0, 64) as Bound;

  // u(W) = W - W²/3 peaks at 3/2. With M = E rrᵀ, the best z is M⁻¹·E r / 2, and a miss of d loses dᵀMd / 3.
  const excess = new Matrix(model.deviations.map((row) => row.map((x, i) => x + model.intercept[i] - 1)));
  const M = excess.transpose().mmul(excess).div(excess.rows);
  const ideal = inverse(M).mmul(Matrix.columnVector(excess.mean('column')).div(2));
  const miss = Matrix.columnVector([...holdings]).sub(ideal);
  const loss = miss.dot(M.mmul(miss)) / 3;
  expect(bound.value).toBeGreaterThan(loss);
  expect(bound.value - bound.inexactness).toBeLessThan(loss);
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
  [{ stages: 12, maxWeight: 0.3, tradeLimit: 1, utility: 'power' }, /no trade can meet all the limits/],
  [{ objective: 'terminal', allowShort: true }, /terminal utility/],
  [{ cashFlows: [900], riskAversionAt: 'start' }, /peak of the quadratic utility/],
] as const)('with %j there is none, and the result says why', async (settings, reason) => {
  const { gap, noGapReason } = await allocate(factorModel(1, 4), HELD, settings, QUICK);
  expect(gap).toBeNull();
  expect(noGapReason).toMatch(reason);
});
