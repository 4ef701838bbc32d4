import { expect, it } from 'vitest';
import { run, runJson, scratchFolder } from './run.js';

const { save } = scratchFolder();
const PRICES = 'date,A,B\n2024-01-15,100,\n2024-01-16,110,\n2024-01-17,132,50\n';

it('prints one JSON document, with null for what is not known', () => {
  expect(runJson(['inspect', save('prices.csv', PRICES)])).toMatchObject({
    assets: ['A', 'B'],
    values: 'prices',
    periods: 2,
    lastDate: '2024-01-17',
    periodsPerYear: 252,
    observations: [2, 0],
    mean: [expect.closeTo(0.15, 12), null],
    lastPrices: [132, 50],
    outliers: [],
    warnings: [],
  });
});

it('joins standard input with a file, and says in one line what it inferred', () => {
  const { stdout, stderr } = run(['inspect', '-', save('C.csv', 'Date,Close\n2024-01-16,8\n2024-01-17,10\n')], PRICES);
  expect(stderr).toBe(
    '3 assets, 2 daily returns (252 a year), 2024-01-16 to 2024-01-17; read as prices, field "Close"\n',
  );
  expect(stdout).toMatch(/^A +2 +2024-01-16 +2024-01-17 .* 10\.0% +20\.0% +132$/m);
  expect(stdout).not.toContain('NaN');
});

it('refuses to read standard input twice', () => {
  expect(run(['inspect', '-', '-'], PRICES)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Only one file'),
  });
});

it('exits with 2 on an ambiguous file, and reads it with the flag that the message names', () => {
  const path = save('ambiguous.csv', 'date,A,B\n01/02/2024,100,1\n01/03/2024,110,2\n');
  const { status, stdout, stderr } = run(['inspect', path, '--json']);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain('--date-order dmy');
  expect(runJson(['inspect', path, '--date-order', 'dmy', '--skip-assets', 'B'])).toMatchObject({
    assets: ['A'],
    lastDate: '2024-03-01',
  });
});
