import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { allocate } from '../../../src/portfolio/allocation/allocate.js';
import { fitModel } from '../../../src/returns/fit/fit.js';
import { backtest } from '../../../src/studies/backtest/backtest.js';
import { openFits } from '../../../src/studies/backtest/shared-fits.js';
import { simulated, strategy, tableOf } from './tables.js';

const table = simulated(3, 42);
const rows = (start: number, end: number) => ({ ...table, returns: table.returns.map((one) => one.slice(start, end)) });
const quarterly = { horizon: '6m', rebalance: 'quarterly' } as const;

it("books rates and flows by the row, and trades once in a plan's period", async () => {
  const flat = tableOf({ A: [0.01, -0.01, 0.02, -0.02, 0.01, -0.01, 0.02, -0.02, 0.01, 0] });
  const settings = {
    ...quarterly,
    maxWeight: 0,
    cashRate: '3.0301%/period',
    withdraw: '30/period',
    inflation: '2%/month',
  };
  const result = await backtest(flat, { window: 4, wealth: 1000, settings });
  const { wealth, rebalances, measures } = strategy(result, 'dsa');
  let money = 1000;
  for (let row = 1; row <= 6; row++)
    expect(1000 * wealth[row]).toBeCloseTo((money = 1.01 * money - 10 * 1.02 ** row), 8);
  expect(rebalances.map(({ period }) => period)).toEqual([0, 3]);
  expect(measures.certaintyEquivalent).toBeCloseTo(0.12, 8);
  expect(measures.utility).toBeCloseTo(1 - 1 / 1.01, 10);
});

it("plans as allocate would on the day, at that day's prices", async () => {
  const settings = { ...quarterly, riskAversion: 12, deposit: '20/month', inflation: '1%/month' };
  const result = await backtest(table, { window: 36, wealth: 1000, settings, iterations: 2 });
  for (const [name, horizon] of [
    ['dsa', '6m'],
    ['single-period', '3m'],
  ]) {
    const [first, second] = strategy(result, name).rebalances;
    const invested = 1000 * (1 - first.costs);
    const holdings = table.returns.map((one, i) =>
      one.slice(36, 39).reduce((x, r) => x * (1 + r), invested * first.weights[i]),
    );
    const start = { holdings, cash: invested * first.cash + 20 * (1.01 + 1.01 ** 2 + 1.01 ** 3) };
    const then = { ...settings, horizon, deposit: { monthly: 20 * 1.01 ** 3 } };
    const advice = await allocate(fitModel(rows(3, 39)).model, start, then, { threads: 1, samples: 4, iterations: 2 });
    const total = advice.holdings.reduce((a, b) => a + b, advice.cash);
    expect([...second.weights]).toEqual(advice.holdings.map((money) => expect.closeTo(money / total, 4)));
  }
});

it('takes a fit that another walk has made, and makes one that it lacks', async () => {
  const [leader, follower] = [openFits({}, 'fits', true), openFits({}, 'fits', false)];
  const announced = await leader.modelAt({ period: 0, past: rows(0, 36) } as never);
  await sleep(20);
  expect(await follower.modelAt({ period: 0, past: null } as never)).toEqual(announced);
  expect(await follower.modelAt({ period: 1, past: rows(1, 37) } as never)).toEqual(fitModel(rows(1, 37)).model);
  [leader, follower].forEach((fits) => fits.close());
});
