import { expect, it } from 'vitest';
import { run, scratchFolder } from './run.js';

const { save } = scratchFolder();
const HELD = [
  '--holdings',
  save('held.csv', 'Symbol,Currency,Value\nA,EUR,2400\nB,USD,1000\nCash,USD,500\nTotal,,9000'),
];

it('inspect shows the reading of a file that it refuses', () => {
  const { status, stdout, stderr } = run(['inspect', ...HELD]);
  expect(status).toBe(2);
  expect(stdout).toMatch(/name from "Symbol".*EUR at 1, no rate is known.*"Total" is 9,000.00/s);
  expect(stderr).toContain('--exchange-rates EUR=RATE');
});
