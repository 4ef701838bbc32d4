import { expect, test } from 'vitest';
import { allocate, evaluate, type FactorModel } from '../../../src/index.js';
import { independentModel } from '../models.js';

const [MEAN, STD, LIMIT] = [0.02, 0.05, 0.02];

/** With no reaction to shocks, the level of risk returns to 1 along a known path. */
const spell = (current: number): FactorModel => ({
  ...independentModel([1 + MEAN], [0.03]),
  ...{ version: 2, loadings: [[1]], factors: { current: [0], persistence: [0], shockStd: [0.04] } },
  clustering: { current, persistence: 0.5, reaction: 0, tailChance: 0, tailVariance: 1 },
});
const stdAt = (current: number, period: number) => STD * Math.sqrt(1 + (current - 1) * 0.5 ** period);

// The mean is so high that the investor always holds all that the limit allows.
const settings = { cost: 0, riskAversion: 1, maxVolatility: { perPeriod: LIMIT } };

test.each([
  [3, 0.25],
  [3, 3],
  [7, 0.25],
  [7, 3],
])("over %i stages from a risk level of %f, a limit meets each period's own risk", async (stages, current) => {
  const start = { holdings: [0], cash: 1 };
  const quick = { threads: 1, samples: 4, iterations: 2 };
  const { outlook } = await allocate(spell(current), start, { ...settings, stages, utility: 'log' }, quick);
  expect(outlook.mix.map(({ weights }) => weights[0])).toEqual(
    Array.from({ length: stages - 1 }, (_, period) => expect.closeTo(LIMIT / stdAt(current, period), 3)),
  );
});

test('a fixed plan is cut back when a calm spell ends', () => {
  const plan = { initial: [LIMIT / stdAt(0.25, 0)], initialCash: 0.2, trades: [[0], [0]] };
  const { value, standardError } = evaluate(spell(0.25), { assets: ['A'], plan, settings }, { threads: 1 });
  // Both periods hold the limit, so wealth is a product of independent growths. u(W) = W - W²/4.
  let [first, second, expected] = [1, 1, 0];
  for (const period of [0, 1]) {
    const growth = 1 + (MEAN * LIMIT) / stdAt(0.25, period);
    [first, second] = [first * growth, second * (growth ** 2 + LIMIT ** 2)];
    expected -= first - second / 4;
  }
  expect(standardError).toBeLessThan(1e-4);
  expect(Math.abs(value - expected)).toBeLessThan(4 * standardError + 1e-6);
});
