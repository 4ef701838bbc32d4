import { expect, it } from 'vitest';
import { Arena } from '../../src/numeric/arena.js';
import { Random } from '../../src/numeric/random.js';
import { compound, isStagewiseDependent, marketOf, nextMean, nextVariance } from '../../src/returns/models/model.js';
import { bootstrapModel, factorModel, independentModel } from '../portfolio/models.js';

const PATHS = 30_000;
const average = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
const covariance = (x: number[], y: number[]) => average(x.map((v, s) => v * y[s])) - average(x) * average(y);

/** For each asset, samples of the product of `count` gross returns that follow `skipped` others. */
function products(model, count: number, skipped = 0): number[][] {
  return Arena.using((arena) => {
    const market = marketOf(arena, model, 0.01);
    const [states, random] = [[market.createState(), market.createState()], new Random(5)];
    const samples = model.assets.map(() => new Array(PATHS).fill(1));
    for (let path = 0; path < PATHS; path++) {
      for (let t = 0; t < skipped + count; t++) {
        market.draw(t === 0 ? market.today : states[(t + 1) % 2], random, states[t % 2]);
        if (t >= skipped) samples.forEach((one, i) => (one[path] *= 1.01 + states[t % 2].excess.data[i]));
      }
    }
    return samples;
  });
}

function persistent(phi: number) {
  const model = factorModel(3, 2, 1, phi, 0.02);
  return { ...model, factors: { current: [0.02], persistence: [phi], shockStd: [0.015] } };
}

it.each([
  ['independent factors', factorModel(1, 2, 2, 0), 12],
  ['a bootstrap', bootstrapModel(2, 2, 40), 12],
  ['a persistent factor', persistent(0.6), 3],
  ['a reverting factor', persistent(-0.5), 3],
  ['a random walk', persistent(1), 3],
])('matches a simulation of the short periods, for %s', (_, model, k) => {
  const longer = compound(model, 12 / k);
  const [short, long] = [products(model, k), products(longer, 1)];
  short.forEach((samples, i) => {
    expect(Math.abs(nextMean(longer)[i] - average(samples))).toBeLessThan(0.004);
    expect(Math.abs(Math.sqrt(nextVariance(longer)[i] / covariance(samples, samples)) - 1)).toBeLessThan(0.06);
  });
  const correlation = ([x, y]: number[][]) => covariance(x, y) / Math.sqrt(covariance(x, x) * covariance(y, y));
  expect(Math.abs(correlation(long) - correlation(short))).toBeLessThan(0.06);
});

it('follows the path of the conditional mean', () => {
  const [model, k] = [persistent(0.6), 3];
  expect(average(products(compound(model, 4), 1, 1)[0])).toBeCloseTo(average(products(model, k, k)[0]), 2);
  const [{ factors }, sum] = [compound(model, 4) as typeof model, (from) => 0.02 * 0.6 ** from * (1 + 0.6 + 0.36)];
  expect(factors.current[0] * factors.persistence[0]).toBeCloseTo(sum(1), 12);
  expect(factors.current[0] * factors.persistence[0] ** 2).toBeCloseTo(sum(4), 12);
  expect(isStagewiseDependent(compound(persistent(0.1), 1))).toBe(false);
});

it.each([factorModel(1, 3, 2, 0), bootstrapModel(2, 3, 40)])(
  'has exact moments for a part of a period: $kind',
  (one) => {
    const [model, k] = [{ ...one, periodsPerYear: 52 }, 52 / 12];
    const monthly = compound(model, 12);
    nextMean(model).forEach((m, i) => {
      expect(nextMean(monthly)[i]).toBeCloseTo(m ** k, 12);
      expect(nextVariance(monthly)[i]).toBeCloseTo((m * m + nextVariance(model)[i]) ** k - m ** (2 * k), 9);
    });
    expect(compound(model, 12)).toEqual(monthly);
  },
);

it('keeps compounded returns positive and their mean in place, and leaves other models alone', () => {
  const wild = independentModel([1.01], [0.25]);
  const [yearly] = products(compound(wild, 1), 1);
  expect(Math.min(...yearly)).toBeCloseTo(0.01 * 1.01 ** 12, 12);
  expect(Math.max(...yearly)).toBeCloseTo(1.99 * 1.01 ** 12, 12);
  expect(Math.min(...products(independentModel([1.01], [0.9]), 1)[0])).toBeLessThan(0);

  const history = { ...bootstrapModel(1, 1), intercept: [1], deviations: [[-1], [0.5], [0.3], [0.2], [0]] };
  expect(Math.min(...products(compound(history, 4), 1)[0])).toBeGreaterThan(0);
  expect(() => compound(independentModel([1], [50]), 1)).toThrow(/returns of A are too extreme/);
});
