import { cumulativeStdNormalProbability } from 'simple-statistics';
import { expect, test } from 'vitest';
import { Random } from '../../src/numeric/random.js';

test('normal draws have the moments and the tails of the standard normal', () => {
  const draws = new Float64Array(2_000_000);
  new Random(1).fillNormal(draws);
  const moment = (power: number) => draws.reduce((sum, x) => sum + x ** power, 0) / draws.length;
  expect(Math.abs(moment(1))).toBeLessThan(0.003);
  expect(moment(2)).toBeCloseTo(1, 2);
  expect(moment(4)).toBeCloseTo(3, 1);
  const shareBelow = (level: number) => draws.filter((x) => x < level).length / draws.length;
  for (const level of [-2, -1, 0.5, 1.5])
    expect(shareBelow(level)).toBeCloseTo(cumulativeStdNormalProbability(level), 2);
  // Φ(-3.7) = 1.078e-4, which lies in the ziggurat's tail.
  expect(shareBelow(-3.7) / 1.078e-4).toBeGreaterThan(0.8);
  expect(shareBelow(-3.7) / 1.078e-4).toBeLessThan(1.2);
});

test('a stream depends only on its seed and labels, and neighbours are uncorrelated', () => {
  const used = new Random(9);
  used.normal();
  used.reseed(5, 1, 2, 3);
  expect(used.uniform()).toBe(new Random(5, 1, 2, 3).uniform());
  expect(new Random(2 ** 32 + 5).uniform()).not.toBe(new Random(5).uniform());
  let product = 0;
  for (let label = 0; label < 40_000; label++) {
    product += new Random(5, 0, 0, label).normal() * new Random(5, 0, 0, label + 1).normal();
  }
  expect(Math.abs(product / 40_000)).toBeLessThan(0.02);
});
