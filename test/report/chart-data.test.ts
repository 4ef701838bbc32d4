import { expect, it } from 'vitest';
import { shortLabels } from '../../src/report/labels.js';
import { thin } from '../../src/report/thin.js';

it('thins a line without losing its ends or its extremes', () => {
  const values = Array.from({ length: 5000 }, (_, t) => Math.sin(t))
    .with(1234, 9)
    .with(4321, -9);
  const kept = thin(values, 100);
  expect(kept.length).toBeLessThanOrEqual(102);
  expect(kept).toEqual(expect.arrayContaining([0, 1234, 4321, 4999]));
});

it('keeps shortened names apart', () => {
  const labels = shortLabels(['Vanguard Total Stock Index Fund', 'Vanguard Total Bond Index Fund', 'A']);
  expect(labels).toEqual(['Vanguard T… Fund (1)', 'Vanguard T… Fund (2)', 'A']);
});
