import fc from 'fast-check';
import { expect, it } from 'vitest';
import { evaluatePlan } from '../../../src/portfolio/evaluation/evaluate.js';
import {
  bestFixedPlan,
  exactValue,
  type IndependentProblem,
} from '../../../src/studies/experiments/best-fixed-plan.js';
import {
  drawIndependent,
  independentModel,
  PAPER_INSTANCES,
  settingsOf,
} from '../../../src/studies/experiments/paper-instances.js';
import { Random } from '../../../src/numeric/random.js';
import { equalWeightPlan } from '../../../src/portfolio/planning/equal-weight.js';
import type { Plan } from '../../../src/portfolio/problem/plan.js';
import { definePortfolio } from '../../../src/portfolio/problem/problem.js';
import { solveTuned } from '../../../src/portfolio/methods/optimise.js';
import { independent } from './fixtures.js';

/** Only means and variances matter, so returns of μ ± σ, all written out, give the same FV. */
function byEnumeration({ mean, std, periods, cost, b }: IndependentProblem, plan: Plan) {
  const from = (t: number, held: readonly number[], cash: number): number => {
    if (t === periods) return 0;
    const left = plan.trades[t].reduce((money, trade) => money - trade - cost * Math.abs(trade), cash);
    let total = 0;
    for (let signs = 0; signs < 2 ** mean.length; signs++) {
      const next = held.map((x, i) => (x + plan.trades[t][i]) * (mean[i] + ((signs >> i) & 1 ? std[i] : -std[i])));
      const wealth = next.reduce((sum, x) => sum + x, left);
      total += b * wealth ** 2 - wealth + from(t + 1, next, left);
    }
    return total / 2 ** mean.length;
  };
  return from(0, plan.initial, plan.initialCash);
}

it('agrees with a written-out tree, and no feasible plan near or far beats its optimum', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 3 }), (seed, periods) => {
      const random = new Random(seed);
      const { problem } = independent(
        [0, 0].map(() => 0.8 + 0.4 * random.uniform()),
        0.1,
        periods,
      );
      const best = bestFixedPlan(problem);
      expect(best.gap).toBeLessThan(1e-6);
      for (const away of [0, 0.001, 0.05, 1]) {
        const mix = (x: number, other: number) => x + away * (other - x);
        const initial = best.plan.initial.map((x) => mix(x, random.uniform() / 2));
        const trades = best.plan.trades.map((row) => row.map((x) => mix(x, (2 * random.uniform() - 1) / 30)));
        const plan = { initial, initialCash: 1 - initial[0] - initial[1], trades };
        expect(exactValue(problem, plan)).toBeCloseTo(byEnumeration(problem, plan), 12);
        expect(byEnumeration(problem, plan)).toBeGreaterThanOrEqual(best.value - best.gap - 1e-12);
      }
    }),
    { seed: 1, numRuns: 25 },
  );
});

it('finds the closed form of one asset over one period', () => {
  // Minimising E[-W + W²/3] with W = 1 + x(R - 1) gives x = m / (2(m² + σ²)), where m = μ - 1.
  const { plan } = bestFixedPlan(independent([1.05], 0.3, 1).problem);
  expect(plan.initial[0]).toBeCloseTo(0.05 / (2 * (0.05 ** 2 + 0.3 ** 2)), 4);
});

function instance(number: number, seed: number) {
  const printed = PAPER_INSTANCES[number - 1];
  const problem = drawIndependent(printed, seed);
  const portfolio = definePortfolio(independentModel(problem), { wealth: printed.wealth }, settingsOf(printed));
  return { problem, portfolio, start: exactValue(problem, equalWeightPlan(portfolio)) };
}

it.each([
  [5, -670.66],
  [6, -1325.05],
])('starts instance %i within 1%% of the FV that the paper prints', (number, printed) => {
  const { portfolio, start } = instance(number, 1);
  expect(Math.abs((portfolio.wealth * start) / printed - 1)).toBeLessThan(0.01);
});

it('agrees with the evaluator', () => {
  const { problem, portfolio } = instance(7, 2);
  const { plan } = bestFixedPlan(problem);
  const { value, standardError } = evaluatePlan(portfolio, plan, { estimator: 'paths', samples: 20_000 });
  expect(Math.abs(value - 3 * exactValue(problem, plan))).toBeLessThan(4 * standardError);
});

it.each([
  [4, 0.99, 4],
  [5, 0.99, 1],
  [7, 0.97, 4],
  [8, 0.97, 4],
])('is met by tuned DSA on instance %i, to %f of the gain', async (number, target, draws) => {
  for (let seed = 1; seed <= draws; seed++) {
    const { problem, portfolio, start } = instance(number, seed);
    const { plan } = await solveTuned(portfolio, { seed });
    const share = (start - exactValue(problem, plan)) / (start - bestFixedPlan(problem).value);
    expect(share).toBeGreaterThan(target);
    expect(share).toBeLessThan(1.00001);
  }
});
