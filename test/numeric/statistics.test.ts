import { expect, test } from 'vitest';
import { mean, median, moments, quantileInPlace, standardError, sum } from '../../src/numeric/statistics.js';

test.each([Array, Float64Array, Int32Array])('statistics of a %o', (kind) => {
  const values = (kind as typeof Float64Array).from([10, 1, 2, 7]);
  expect([sum(values), mean(values), median(values)]).toEqual([20, 5, 4.5]);
  expect([...values]).toEqual([10, 1, 2, 7]);
  expect(standardError(values)).toBeCloseTo(Math.sqrt(54 / 3 / 4), 12);
  expect([0, 0.5, 1].map((share) => quantileInPlace(values, share))).toEqual([1, 7, 10]);
});

test('moments skip gaps, and no values give NaN', () => {
  expect(moments([1, NaN, 5])).toEqual({ count: 2, mean: 3, std: 2 });
  expect(moments([NaN])).toEqual({ count: 0, mean: NaN, std: NaN });
  expect([sum([]), mean([]), median([])]).toEqual([0, NaN, NaN]);
});
