import { expect, test } from 'vitest';
import { readData } from '../../src/input/read-data.js';
import { expectReturns, file } from './files.js';

test('blank weekends and holidays in one file compound a coin’s returns into the next trading day', async () => {
  const rows = Array.from({ length: 19 }, (_, at) => {
    const isClosed = at % 7 >= 5 || at === 14;
    return `2024-1-${at + 1},${isClosed ? '' : `${at % 2 ? 1 : -1}%`},1%`;
  });
  const table = await readData(file(`date,A,COIN\n${rows.join('\n')}`));
  expect(table.periodsPerYear).toBe(252);
  const days = [1, 1, 1, 1, 1, 3, 1, 1, 1, 1, 4, 1, 1, 1];
  expectReturns(
    table.returns[1],
    days.map((count) => 1.01 ** count - 1),
  );
});

test('a row for today after month ends is no month', async () => {
  const table = await readData(
    file('date,A\n2024-01-31,100\n2024-02-29,110\n2024-03-28,99\n2024-04-30,99\n2024-05-02,98'),
  );
  expectReturns(table.returns[0], [0.1, -0.1, 0]);
  expect(table.lastPrices).toEqual([98]);
});

const withRf = (others: number[], rf: number[]) =>
  readData(file(`date,A,RF\n${rf.map((rate, at) => `2023-0${at + 1}-01,${others[at]},${rate}`).join('\n')}`));
const [PRICES, RETURNS, YIELDS] = [
  [100, 104, 99, 103],
  [0.02, -0.03, 0.04, -0.01],
  [5, 5.05, 5.1, 5.1],
];

test.each([[PRICES], [RETURNS]])('yields named RF accrue, beside %j', async (others) => {
  const table = await withRf(others, YIELDS);
  expect(table.returns[1].at(-1)).toBeCloseTo(1.051 ** (31 / 365.25) - 1, 5);
  expect(table.warnings.join()).toContain('annual yields');
});

test('RF stays a share beside prices, and a month’s rate beside returns, if it moves as one', async () => {
  expect((await withRf(PRICES, [20, 22, 19, 21])).returns[1][0]).toBeCloseTo(0.1, 12);
  expect((await withRf(RETURNS, [0.004, 0.004, 0.0041, 0.0041])).returns[1][0]).toBe(0.004);
});
