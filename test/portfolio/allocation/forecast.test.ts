import { expect, test } from 'vitest';
import { allocate, efficientFrontier, type FactorModel, type ReturnModel } from '../../../src/index.js';
import { bootstrapModel, independentModel } from '../models.js';

/** The forecast for 50% and 30% of 1,000, bought from cash at a cost of 8. */
async function forecastOf(model: ReturnModel, settings = {}) {
  const pinned = { stages: 2, cost: 0.01, minWeight: [0.5, 0.3], maxWeight: [0.5, 0.3], ...settings };
  return (await allocate(model, { holdings: [0, 0], cash: 1000 }, pinned, { threads: 1, samples: 4 })).forecast;
}
const [a, b, cash] = [500 / 992, 300 / 992, 192 / 992];
const close = (value: number) => expect.closeTo(value, 7);

test("the forecast has the model's moments, in today's spell and on the wealth that costs leave", async () => {
  const model: FactorModel = {
    ...independentModel([1.01, 1.004], [0.03, 0.02]),
    ...{ version: 2, loadings: [[1], [0.5]], factors: { current: [0.01], persistence: [0.4], shockStd: [0.04] } },
    clustering: { current: 2, persistence: 0.8, reaction: 0.1, tailChance: 0, tailVariance: 1 },
  };
  const common = (x: number, y: number) => 2 * (0.04 * (x + 0.5 * y)) ** 2;
  const variance = (x: number, y: number) => common(x, y) + 2 * ((0.03 * x) ** 2 + (0.02 * y) ** 2);
  const [mean, std] = [0.014 * a + 0.006 * b + 0.002 * cash, Math.sqrt(variance(a, b))];
  expect(await forecastOf(model, { cashRate: '0.2%/period', cvarLevel: 0.99 })).toEqual({
    periodsPerYear: 12,
    expectedReturn: close(mean),
    volatility: close(std),
    annualReturn: close(12 * mean),
    annualVolatility: close(Math.sqrt(12) * std),
    // The worst hundredth of a normal lies 2.665214 deviations below the mean, on average.
    cvar: close(2.665214 * std - mean),
    cvarLevel: 0.99,
    annualTrackingError: close(Math.sqrt(12 * variance(a - 0.5, b - 0.5))),
    riskShares: [
      { source: 'factor 1', share: close(common(a, b) / std ** 2) },
      { source: 'residual', share: close(1 - common(a, b) / std ** 2) },
    ],
  });
});

test("a history's CVaR is the mean of its worst rows, the last of them in part", async () => {
  const model = bootstrapModel(5, 2, 10);
  const [first, second, third] = model.deviations
    .map(([x, y]) => a * (model.intercept[0] + x - 1) + b * (model.intercept[1] + y - 1))
    .sort((x, y) => x - y);
  const { cvar } = await forecastOf(model, { cvarLevel: 0.75 });
  expect(cvar).toEqual(close(-(first + second + third / 2) / 2.5));
});

test('the frontier of one asset is the line from cash to it', async () => {
  const { points } = await efficientFrontier(independentModel([1.01], [0.05]), { cashRate: '0.2%/period' });
  expect([points[0].weights[0], points.at(-1)!.weights[0]]).toEqual([close(0), close(1)]);
  for (const { weights, annualReturn, annualVolatility } of points) {
    expect(annualReturn).toEqual(close(12 * (0.002 + 0.008 * weights[0])));
    expect(annualVolatility).toEqual(close(Math.sqrt(12) * 0.05 * weights[0]));
  }
});
