import { describe, expect, it } from 'vitest';
import { allocate } from '../../../src/portfolio/allocation/allocate.js';
import { backtest } from '../../../src/studies/backtest/backtest.js';
import { InfeasibleError, InputError } from '../../../src/errors.js';
import { fitModel } from '../../../src/returns/fit/fit.js';
import { simulated, strategy, tableOf } from './tables.js';

const closeTo = (values: ArrayLike<number>) => Array.from(values, (value) => expect.closeTo(value, 10));
const sum = (values) => values.reduce((a, b) => a + b, 0);
const rows = (table, start: number, end: number) => ({
  ...table,
  returns: table.returns.map((returns) => returns.slice(start, end)),
});
const PAST = [0.01, -0.02, 0.03, 0.02];

describe('the benchmarks, against sums done by hand', () => {
  const table = tableOf({ A: [...PAST, 0.1, 0, 0.2], B: [...PAST.toReversed(), -0.1, 0.5, 0] });

  it('starts at 1, and pays for the first purchase', async () => {
    const result = await backtest(table, { window: 4, settings: { cost: 0.01 } });
    const half = 0.5 / 1.01;
    expect(strategy(result, 'hold').wealth).toEqual(closeTo([1, 2 * half, 2.45 * half, 2.67 * half]));
    // Selling 1.1h - x of A and buying x - 0.9h of B: 0.99 (1.1h - x) = 1.01 (x - 0.9h).
    const each = ((0.99 * 1.1 + 1.01 * 0.9) * half) / 2;
    expect(strategy(result, 'equal-weight').wealth.slice(0, 3)).toEqual(closeTo([1, 2 * half, 2.5 * each]));
    expect(result.strategies.map(({ name }) => name)).toEqual(['dsa', 'single-period', 'equal-weight', 'hold']);
    expect(result.comparisons[0].differences.annualReturn.interval).toBeNull();
  });

  it('lets weights drift between rebalances', async () => {
    const { wealth, rebalances } = strategy(
      await backtest(table, { window: 4, every: 2, settings: { cost: 0 } }),
      'equal-weight',
    );
    expect(wealth).toEqual(closeTo([1, 1, 1.225, 1.225 * 1.1]));
    expect(rebalances.map(({ period }) => period)).toEqual([0, 2]);
    expect(rebalances[1].turnover).toBeCloseTo(0.125 / 1.225, 12);
  });

  it('measures a trade against the wealth before it, and the mix against the wealth after', async () => {
    const result = await backtest(table, { window: 4, settings: { cost: 0.01, maxWeight: 0.3, minWeight: 0.3 } });
    const [{ turnover, costs, cash, weights }] = strategy(result, 'dsa').rebalances;
    expect([turnover, costs]).toEqual(closeTo([0.6, 0.006]));
    expect([cash, ...weights]).toEqual(closeTo([0.394 / 0.994, 0.3 / 0.994, 0.3 / 0.994]));
  });

  it('counts a deposit in wealth and not in returns', async () => {
    const result = await backtest(table, { window: 4, wealth: 100, settings: { cost: 0, cashFlows: [10] } });
    expect(strategy(result, 'hold').wealth.slice(0, 3)).toEqual(closeTo([1, 1.1, 1.1 * 1.225]));
    expect(strategy(result, 'hold').returns.slice(0, 2)).toEqual(closeTo([0, 0.225]));
  });
});

describe('the optimisers', () => {
  const table = simulated(5, 46);
  const settings = {
    buyCost: 0.002,
    sellCost: [0.001, 0.002, 0.003, 0.004, 0.005],
    maxWeight: 0.3,
    riskAversion: 5,
    cashRate: { perPeriod: 0.002 },
  };
  const options = { window: 36, wealth: 1000, settings, seed: 7 };

  it.each([false, true])('do at each step what allocate does on the same rows (expanding: %s)', async (expanding) => {
    const { wealth, rebalances } = strategy(await backtest(rows(table, 0, 39), { ...options, expanding }), 'dsa');
    let start = { holdings: [0, 0, 0, 0, 0], cash: 1000 };
    for (const step of [0, 1, 2]) {
      const { model } = fitModel(rows(table, expanding ? 0 : step, 36 + step), {
        riskFreeRate: 1.002 ** table.periodsPerYear - 1,
      });
      const { holdings, cash } = await allocate(model, start, settings, {
        seed: 7,
        threads: 1,
        evaluation: { samples: 4 },
      });
      expect(sum(holdings)).toBeGreaterThan(100);
      const weights = holdings.map((money) => expect.closeTo(money / (sum(holdings) + cash), 7));
      expect([...rebalances[step].weights]).toEqual(weights);
      start = { holdings: holdings.map((money, i) => money * (1 + table.returns[i][36 + step])), cash: cash * 1.002 };
      expect(wealth[step + 1]).toBeCloseTo((sum(start.holdings) + start.cash) / 1000, 8);
    }
  });

  it('cannot see the future', async () => {
    const changed = rows(table, 0, 46);
    changed.returns.forEach((returns, i) => returns.fill(i === 4 ? NaN : 0.3 - 0.2 * i, 41));
    const [a, b] = [await backtest(table, options), await backtest(changed, options)];
    a.strategies.forEach(({ wealth, rebalances }, k) => {
      expect(b.strategies[k].rebalances.slice(0, 6)).toEqual(rebalances.slice(0, 6));
      expect(b.strategies[k].wealth.slice(0, 6)).toEqual(wealth.slice(0, 6));
      expect(b.strategies[k].wealth[6]).not.toBe(wealth[6]);
    });
  });

  it('agree with two stages, where there is nothing to plan for', async () => {
    const result = await backtest(table, { ...options, settings: { ...settings, stages: 2 } });
    expect(strategy(result, 'dsa').wealth).toEqual(
      strategy(result, 'single-period').wealth.map((w) => expect.closeTo(w, 5)),
    );
  });

  it('report progress up to the end', async () => {
    const shares: number[] = [];
    await backtest(rows(table, 0, 40), { ...options, onProgress: (share) => shares.push(share) });
    expect(shares.length).toBeGreaterThan(8);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.at(-1)).toBe(1);
  });

  it('stop at limits that conflict from the start, and carry on past those that drift brings', async () => {
    const conflict = backtest(table, { window: 36, settings: { minWeight: 0.3 } });
    await expect(conflict).rejects.toThrow(InfeasibleError);
    await expect(conflict).rejects.toThrow(/^At period 36: .*min weight/);

    const jumped = rows(table, 0, 39);
    jumped.returns[4][36] = 9;
    const result = await backtest(jumped, { window: 36, settings: { maxWeight: 0.05, tradeLimit: 0.05 } });
    expect(strategy(result, 'dsa').rebalances[1].weights[4]).toBeCloseTo(0.05, 3);
    expect(result.warnings.join('\n')).toMatch(/dsa could not meet all limits at 1 rebalance, first at period 37/);
    expect(result.warnings.join('\n')).toMatch(/dsa gained 45% from one return of \+900% in E at period 37/);
  });

  it('stay at zero once ruined', async () => {
    const crashed = rows(table, 0, 40);
    crashed.returns.forEach((returns) => (returns[37] = -0.9));
    const result = await backtest(crashed, { window: 36, settings: { allowShort: true, minWeight: 0.5 } });
    const { wealth, measures } = strategy(result, 'dsa');
    expect(wealth.slice(2)).toEqual([0, 0, 0]);
    expect(measures).toMatchObject({ annualReturn: -1, maxDrawdown: 1 });
    expect(Object.values(measures).every(Number.isFinite)).toBe(true);
    expect(result.warnings.join()).toContain('dsa ran out of money at period 38, and stays at 0 from there.');
  });
});

describe('assets that come and go', () => {
  const table = simulated(4, 48, 3);
  table.returns[0].fill(NaN, 0, 28);
  table.returns[1].fill(NaN, 33);
  table.returns[2][30] = NaN;
  const run = backtest(table, { window: 24, settings: { cost: [0.001, 0.01, 0.002, 0.003], minWeight: { B: 0.1 } } });
  const weightAt = (result, name: string, row: number, asset: number) =>
    strategy(result, name).rebalances[row - 24].weights[asset];

  it('buys a new asset only once it has enough history', async () => {
    const result = await run;
    expect(weightAt(result, 'equal-weight', 39, 0)).toBe(0);
    expect(weightAt(result, 'equal-weight', 40, 0)).toBeCloseTo(1 / 3, 12);
    expect(weightAt(result, 'hold', 47, 0)).toBe(0);
  });

  it('sells a delisted asset at its last price, once it is clear that trading has stopped', async () => {
    const result = await run;
    for (const { name } of result.strategies) {
      expect(weightAt(result, name, 34, 1)).toBeGreaterThan(0.05);
      expect(weightAt(result, name, 35, 1)).toBe(0);
    }
    const { wealth, rebalances } = strategy(result, 'hold');
    const value = table.returns[1].slice(24, 33).reduce((money, r) => money * (1 + r), 1 / 3.015);
    expect(rebalances[11].costs * wealth[11]).toBeCloseTo(0.01 * value, 12);
    expect(result.warnings.join('\n')).toMatch(/Sold at the last price.*: B\./);
  });

  it('does not trade an asset on a day without its price', async () => {
    for (const { wealth, rebalances } of (await run).strategies) {
      const money = (k: number) => rebalances[k].weights[2] * wealth[k] * (1 - rebalances[k].costs);
      expect(money(7)).toBeCloseTo(money(6), 12);
    }
  });
});

it.each([
  [{ window: 30 }, /leaves nothing to test/],
  [{ window: 2.5 }, /window must be a whole number/],
  [{ every: 0 }, /every must be/],
  [{ wealth: -1 }, /wealth must be above 0/],
  [{ window: 28, settings: { cashFlows: [1, 2, 3] } }, /3 amounts for a test of 2 periods/],
  [{ settings: { maxWeight: { Z: 0.1 } } }, /names "Z"/],
  [{ fit: { minHistory: 100 } }, /At period 15: No asset can be fitted/],
])('refuses %j', async (options, message) => {
  const run = backtest(simulated(3, 30), options);
  await expect(run).rejects.toThrow(InputError);
  await expect(run).rejects.toThrow(message);
});
