import { describe, expect, test } from 'vitest';
import { evaluate } from '../../../src/portfolio/allocation/evaluate-saved.js';
import { allocate } from '../../../src/portfolio/allocation/allocate.js';
import { definePortfolio } from '../../../src/portfolio/problem/problem.js';
import type { BootstrapModel } from '../../../src/returns/models/model.js';
import { HELD } from '../cases.js';
import { frictionlessProblem } from '../closed-form.js';
import { bootstrapModel, factorModel, independentModel } from '../models.js';
import { solveWholeTree } from '../whole-tree.js';

const mean = [1.05, 0.98];
const std = [0.1, 0.2];
const model = independentModel(mean, std);
const trades = [
  [10, -5],
  [-20, 4],
  [3, 0],
];
const saved = {
  assets: model.assets,
  plan: { initial: [60, 30], initialCash: 10, trades },
  settings: { cost: 0.01, allowShort: true },
};

/** Independent returns and fixed trades: each holding's first two moments follow a recursion. b = 1 / 300. */
function exactFv() {
  let [first, second, cash, fv] = [[60, 30], [3600, 900], 10, 0];
  for (const row of trades) {
    second = second.map((m2, i) => (m2 + 2 * first[i] * row[i] + row[i] ** 2) * (mean[i] ** 2 + std[i] ** 2));
    first = first.map((m1, i) => (m1 + row[i]) * mean[i]);
    cash -= row[0] + row[1] + 0.01 * (Math.abs(row[0]) + Math.abs(row[1]));
    const wealth = first[0] + first[1] + cash;
    fv -= wealth - (wealth ** 2 + second[0] - first[0] ** 2 + second[1] - first[1] ** 2) / 300;
  }
  return fv;
}

describe.each([
  ['tree', 12, false],
  ['tree', 40, true],
  ['paths', 200, false],
  ['paths', 200, true],
] as const)('FV on %s of %i, variance reduced: %s', (estimator, samples, reduceVariance) => {
  test('is unbiased, and its standard error is the spread between seeds', () => {
    const runs = Array.from({ length: 200 }, (_, seed) =>
      evaluate(model, saved, { estimator, samples, reduceVariance, seed, threads: 1 }),
    );
    const average = (of: (run: (typeof runs)[0]) => number) => runs.reduce((sum, run) => sum + of(run), 0) / 200;
    const claimed = Math.sqrt(average((run) => run.standardError ** 2));
    expect(Math.abs(average((run) => run.value) - exactFv())).toBeLessThan((3.5 * claimed) / Math.sqrt(200));
    const seen = Math.sqrt(average((run) => (run.value - exactFv()) ** 2));
    expect(seen / claimed).toBeGreaterThan(0.8);
    expect(seen / claimed).toBeLessThan(1.25);
  });
});

test('a fixed trade that a scenario makes infeasible is cut back', () => {
  const sure: BootstrapModel = { ...bootstrapModel(1, 2, 1), intercept: [0.5, 1.1], deviations: [[0, 0]] };
  const plan = {
    initial: [100, 0],
    initialCash: 0,
    trades: [
      [0, 0],
      [-100, 100],
    ],
  };
  // Only 50 is left to sell. It brings 49.5, which buys 49.5 / 1.01 of the second asset.
  const u = (wealth: number) => wealth - wealth ** 2 / 300;
  const { value } = evaluate(sure, { assets: sure.assets, plan, settings: { cost: 0.01 } });
  expect(value).toBeCloseTo(-u(50) - u((1.1 * 49.5) / 1.01), 9);
});

test('solving again at each stage reaches the closed form under dependent returns, and beats the fixed plan', async () => {
  const dependent = factorModel(2, 3, 1, 0.6);
  const result = await allocate(dependent, { holdings: [0, 0, 0], cash: 1 }, { cost: 0, allowShort: true });
  const again = evaluate(dependent, result, { policy: 'resolve', samples: 4000 });
  const truth = frictionlessProblem(dependent, 2).objective(result.holdings);
  expect(Math.abs(again.value - truth)).toBeLessThan(4 * again.standardError);
  expect(again.value).toBeLessThan(result.fv.value - 4 * result.fv.standardError);
});

test('solving again at each stage reaches the whole-tree optimum under limits', async () => {
  const history = bootstrapModel(3, 4, 6);
  const settings = { cost: 0.002, riskAversion: 3, maxWeight: 0.35 };
  const result = await allocate(history, HELD, settings);
  const again = evaluate(history, result, { policy: 'resolve', samples: 4000 });
  const optimum = 1000 * solveWholeTree(definePortfolio(history, HELD, settings), settings).value;
  expect(Math.abs(again.value - optimum)).toBeLessThan(4 * again.standardError + 0.01);
});

test("a plan's assets are matched to the model's by name", () => {
  const flip = (row: readonly number[]) => row.toReversed();
  const flipped = {
    ...saved,
    assets: model.assets.toReversed(),
    plan: { ...saved.plan, initial: flip(saved.plan.initial), trades: trades.map(flip) },
  };
  expect(evaluate(model, flipped)).toEqual(evaluate(model, saved));
});

test('a tree too large to finish is refused at once', () => {
  expect(() => evaluate(model, saved, { estimator: 'tree', samples: 1e6 })).toThrow(/would take .* --estimator paths/);
});
