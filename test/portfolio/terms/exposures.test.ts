import { expect, test } from 'vitest';
import { allocate, listTrades } from '../../../src/index.js';
import { independentModel } from '../models.js';

const [mean, std, duration] = [
  [0.01, 0.004],
  [0.08, 0.05],
  [2, 9],
];
const model = {
  ...independentModel(
    mean.map((m) => 1 + m),
    std,
  ),
  lastPrices: [37, 61],
};
const exposures = [{ name: 'duration', scores: { A: 2, B: 9 }, max: 2 }];
const settings = { stages: 2, cost: 0, utility: 'exponential', riskAversion: 4, exposures } as const;
const exposureOf = (holdings: readonly number[]) => (duration[0] * holdings[0] + duration[1] * holdings[1]) / 1e4;

test('a limit on a score gives the Lagrangian answer, in every method, the orders and a conflict', async () => {
  // z = (mean - y·score) / (G·variance), with the y that meets the limit.
  const at = (y: number) => mean.map((m, i) => (1e4 * (m - y * duration[i])) / (4 * std[i] ** 2));
  const best = at((exposureOf(at(0)) - 2) / (exposureOf(at(0)) - exposureOf(at(1))));
  const result = await allocate(model, { wealth: 1e4 }, settings);
  best.forEach((money, i) => expect(result.holdings[i]).toBeCloseTo(money, 1));
  expect(result.binding).toEqual([{ limit: 'exposure "duration" max 2' }]);
  expect(
    exposureOf(
      listTrades(result, model)
        .orders.toSorted((a, b) => a.price! - b.price!)
        .map(({ value }) => value),
    ),
  ).toBeLessThanOrEqual(2);

  const sddp = await allocate(model, { wealth: 1e4 }, settings, { method: 'sddp' });
  best.forEach((money, i) => expect(Math.abs(sddp.holdings[i] - money)).toBeLessThan(100));
  const paper = await allocate(model, { wealth: 1e4 }, settings, { method: 'dsa-paper' });
  expect(exposureOf(paper.holdings)).toBeLessThan(2 + 1e-9);

  await expect(allocate(model, { wealth: 1e4 }, { ...settings, minWeight: 0.3 })).rejects.toMatchObject({
    conflicts: ['exposure "duration" max 2', 'min weight 0.3'],
  });
});
