import { expect, it } from 'vitest';
import { run, runJson, scratchFolder } from './run.js';

const { save } = scratchFolder();
const returns = Array.from({ length: 30 }, (_, at) => `${0.02 * Math.sin(at)},${0.03 * Math.cos(2 * at)}`);
const DATA = [save('returns.csv', ['A,B', ...returns].join('\n')), '--periods-per-year', 52];
const HELD = [
  '--holdings',
  save('held.csv', 'Symbol,Currency,Value\nA,EUR,2400\nB,USD,1000\nCash,USD,500\nTotal,,9000'),
];
const OVERRULED = ['--exchange-rates', 'EUR=1.25', '--ignore-totals'];

it('inspect shows the reading of a file that it refuses', () => {
  const { status, stdout, stderr } = run(['inspect', ...HELD]);
  expect(status).toBe(2);
  expect(stdout).toMatch(/name from "Symbol".*EUR at 1, no rate is known.*"Total" is 9,000.00/s);
  expect(stderr).toContain('--exchange-rates EUR=RATE');
});

it('inspect and allocate find the same wealth and cash', () => {
  const { holdings } = runJson(['inspect', ...DATA, ...HELD, ...OVERRULED]);
  expect(holdings).toMatchObject({ values: [3000, 1000], cash: 500, reading: { wealth: 4500 } });
  const { stderr } = run(['allocate', ...DATA, ...HELD, ...OVERRULED, '--resamples', 0]);
  expect(stderr).toContain('wealth 4,500.00, of which 4,000.00 in 2 assets and 500.00 in cash');
});
