import { expect, it } from 'vitest';
import { intervalOf } from '../../../src/studies/experiments/interval.js';
import { compare, summarise } from '../../../src/studies/experiments/summary.js';
import { madeUpResults } from './fixtures.js';

// Student's t at 97.5%, from the usual tables.
it.each([
  [2, 12.706],
  [5, 2.776],
  [6, 2.571],
  [10, 2.262],
  [31, 2.042],
])('gives %i replications the margin of t = %f', (count, t) => {
  const values = Array.from({ length: count }, (_, k) => k);
  // The sample variance of 0, 1, …, n - 1 is n(n + 1) / 12.
  expect(intervalOf(values).margin! / Math.sqrt((count + 1) / 12)).toBeCloseTo(t, 2);
});

it('races two methods to the FV of the weaker, and ignores a lucky dip', () => {
  const [{ series }] = summarise(madeUpResults());
  expect(series.map(({ share }) => share)).toEqual([0.5, 0.9]);
  expect(compare(series[0], series[1])).toEqual({
    difference: { mean: -4 },
    verdict: 'better',
    race: { seconds: 4, rivalSeconds: 2, ratio: 0.5 },
  });
});

it('compares no times across machines', () => {
  const results = madeUpResults();
  results.runs[1].machine = 'another';
  const [{ series }] = summarise(results);
  expect(compare(series[0], series[1])).toEqual({ difference: { mean: -4 }, verdict: 'better' });
});

it('does not call a large difference level because its interval is wide', () => {
  const results = madeUpResults();
  const [first, rival] = results.runs;
  results.runs.push({ ...first, seed: 2 }, { ...rival, seed: 2, points: first.points });
  const [{ series }] = summarise(results);
  expect(compare(series[0], series[1])).toMatchObject({ difference: { mean: -2 }, verdict: 'unclear' });
});
