import { expect, it } from 'vitest';
import { shortLabels } from '../../src/report/parts/labels.js';
import { thin } from '../../src/report/parts/thin.js';

it('thins a line without losing its ends or its extremes', () => {
  const values = Array.from({ length: 5000 }, (_, t) => Math.sin(t))
    .with(1234, 9)
    .with(4321, -9);
  const kept = thin(values, 100);
  expect(kept.length).toBeLessThanOrEqual(102);
  expect(kept).toEqual(expect.arrayContaining([0, 1234, 4321, 4999]));
});

it('keeps shortened names apart', () => {
  const funds = ['Total Market Index of Stocks', 'Total Market Index of Bonds', 'Emerging Markets Equity', 'A'];
  expect(shortLabels(funds)).toEqual(['To…Index of Stocks', 'To… Index of Bonds', 'Emerging Markets …', 'A']);
  expect(new Set(shortLabels(['1', '2'].map((middle) => 'x'.repeat(20) + middle + 'x'.repeat(20)))).size).toBe(2);
});
