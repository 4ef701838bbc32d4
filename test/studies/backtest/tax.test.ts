import { expect, it } from 'vitest';
import { allocate } from '../../../src/portfolio/allocation/allocate.js';
import { decide } from '../../../src/portfolio/allocation/decide.js';
import { Ledger } from '../../../src/portfolio/problem/ledger.js';
import { taxesCsv } from '../../../src/report/backtest/csv.js';
import { backtestText } from '../../../src/report/backtest/text.js';
import { fitModel } from '../../../src/returns/fit/fit.js';
import { backtest } from '../../../src/studies/backtest/backtest.js';
import { strategyJob } from '../../../src/studies/backtest/job.js';
import { optimiser } from '../../../src/studies/backtest/optimisers.js';
import { termsOf } from '../../../src/studies/backtest/setup.js';
import { openFits } from '../../../src/studies/backtest/shared-fits.js';
import { trackOf } from '../../../src/studies/backtest/track.js';
import { simulated, strategy, tableOf } from './tables.js';

const close = (values: number[], digits = 9) => values.map((value) => expect.closeTo(value, digits));
const PAST = [0.01, -0.02, 0.03, 0.01];

/** One strategy, free of costs, from 1,000 on the first of `dates`. The job passes through the schema of a Redis job. */
function walk(name: string, columns: Record<string, number[]>, dates: string[], settings: object) {
  const returns = Object.entries(columns).map(([asset, own]) => [asset, [...PAST, ...own]]);
  const table = {
    ...tableOf(Object.fromEntries(returns)),
    dates: ['2010-01-01', '2010-02-01', '2010-03-01', ...dates],
  };
  const schedule = { window: 4, every: 1, expanding: false, wealth: 1000, fit: {}, solver: {} };
  return strategyJob.run(strategyJob.parse({ table, ...schedule, strategy: name, settings: { cost: 0, ...settings } }));
}

it.each([
  ['2021-03-02', 0.4],
  ['2021-03-03', 0.2],
])('sets aside the tax on a sale of %s, at the rate for its holding period', async (day, rate) => {
  const dates = ['2020-03-02', day, '2021-06-01'];
  const { wealth, tax, rebalances } = await walk('equal-weight', { A: [1, 0], B: [0, 0] }, dates, {
    ...{ taxRate: 0.2, shortTermRate: 0.4 },
  });
  // A is worth 1,000, half of it gain. Each ends at x, where 2x + rate · (1000 - x) / 2 = 1500.
  const each = (1500 - 500 * rate) / (2 - rate / 2);
  expect(wealth).toEqual(close([1, 1.5, each / 500]));
  expect(tax!.paid).toEqual(close([0, 1.5 - each / 500]));
  expect(tax!.soldWealth).toEqual(close([1, 1.5 - 0.5 * rate, each / 500 - (0.2 * each) / 2000]));
  expect(rebalances[1].cash).toBe(0);
});

it('taxes income and interest as they come, and income only once', async () => {
  const settings = {
    taxRate: 0.2,
    incomeTaxRate: 0.5,
    yield: '2%/month',
    cashRate: '1%/month',
    target: { A: 0.6, cash: 0.4 },
  };
  const { wealth, tax } = await walk('target', { A: [0.1] }, ['2020-01-31', '2020-02-29'], settings);
  // Half of 12 of income and of 4 of interest. The other 48 of the return is a gain.
  expect(tax!.paid).toEqual(close([0.008]));
  expect([wealth[1], tax!.soldWealth[1]]).toEqual(close([1.056, 1.056 - 0.2 * 0.048]));
});

it.each([
  ['2020-12-02', 0.07 / 1.2, 0.066 - 0.07 / 1.2],
  ['2020-12-03', 0, -0.004],
])('puts off a loss that is bought back by %s only within 30 days', async (day, disallowed, last) => {
  // A withdrawal of 100 sells shares that cost 200, and a deposit of 50 buys some of them back.
  const dates = ['2020-06-01', '2020-11-02', day, '2021-01-04'];
  const settings = { taxRate: 0.2, incomeOffset: 80, cashFlows: [-100, 50] };
  const { tax } = await walk('hold', { A: [-0.5, 0, 0] }, dates, settings);
  // The offset of 80 refunds 16. With the deposit that buys x, and pays for the offset lost: x + 0.2 (x - 20) = 66.
  expect(tax!.harvested).toEqual(close([0, 0.1, 0]));
  expect(tax!.disallowed).toEqual(close([0, 0, disallowed]));
  // Without a wash sale, a loss of 20 is carried into the new year.
  expect(tax!.paid).toEqual(close([0, -0.016, last]));
});

it.each([
  [0.2, 0, 0.03],
  [-1, 0.01, -0.15],
])('sells through the ledger an asset that stops trading after a return of %d', async (last, income, paid) => {
  const dates = Array.from({ length: 9 }, (_, month) => `2020-0${month + 1}`);
  const columns = { A: [last, ...Array(7).fill(NaN)], B: [0.01, -0.01, 0.01, -0.01, 0.01, -0.01, 0.01, -0.01] };
  const settings = { taxRate: 0.3, losses: 'credit', yield: { monthly: { A: income } } };
  const { tax, incidents } = await walk('hold', columns, dates, settings);
  expect(incidents.dropped).toEqual([0]);
  expect(tax!.paid.reduce((a, b) => a + b)).toBeCloseTo(paid, 9);
});

const dates = Array.from({ length: 42 }, (_, k) => new Date(Date.UTC(2018, k + 1, 0)).toISOString().slice(0, 10));
const table = { ...simulated(3, 42), dates };
const INDEX = { target: 'equal-weight', horizon: '1y', rebalance: 'quarterly', riskAversion: 10 } as const;
const TAXED = { ...INDEX, taxRate: 0.2, shortTermRate: 0.4, losses: 'credit' } as const;
const run = (settings: object, data = table) => backtest(data, { window: 24, wealth: 1000, settings, threads: 1 });

it('pays nothing at a rate of 0', async () => {
  const [plain, taxed] = [await run(INDEX), await run({ ...INDEX, taxRate: 0 })];
  expect(JSON.stringify(plain)).not.toMatch(/tax|sold/i);
  for (const { name, wealth, tax } of taxed.strategies) {
    // Under a tax, dsa is another planner.
    const expected = close(strategy(plain, name.replace('-ignoring-tax', '')).wealth, name === 'dsa' ? 2 : 8);
    expect([wealth, tax!.soldWealth]).toEqual([expected, expected]);
  }
});

it('never sees the future, and never borrows to pay tax', async () => {
  const settings = { ...TAXED, withdraw: '10/month' };
  const changed = { ...table, returns: table.returns.map((one) => one.map((value, t) => (t < 33 ? value : -value))) };
  const [first, second] = [await run(settings), await run(settings, changed)];
  first.strategies.forEach(({ rebalances }, k) => {
    expect(second.strategies[k].rebalances.slice(0, 4)).toEqual(rebalances.slice(0, 4));
    expect(second.strategies[k].rebalances[4]).not.toEqual(rebalances[4]);
    expect(Math.min(...rebalances.map(({ cash }) => cash))).toBeGreaterThan(-1e-10);
  });
  expect(backtestText(first)).toMatch(/over dsa-ignoring-tax, after tax: .*\n.*over hold.*\n.*not tax advice/);
  const { wealth, tax } = strategy(first, 'dsa');
  expect(taxesCsv(first)).toContain(`dsa,18,2021-06-30,${wealth[18]},${tax.soldWealth[18]},`);
  expect(first.strategies[0].measures.annualReturnSold).toBeCloseTo(
    tax.soldReturns.reduce((grown, value) => grown * (1 + value), 1) ** (12 / 18) - 1,
    10,
  );
});

it.each([30, 0])(
  'trades and pays as allocate would on the same lots, with a wash-sale rule of %d days',
  async (days) => {
    const falling = { ...table, returns: table.returns.map((one, i) => (i === 0 ? one.with(25, -0.3) : one)) };
    const settings = { ...TAXED, riskAversion: 2, washSaleDays: days };
    const { rebalances, tax } = strategy(await run(settings, falling), 'dsa');
    const lots = falling.assets.map((asset, i) => {
      const cost = 1000 * (1 - rebalances[0].costs) * rebalances[0].weights[i];
      const value = falling.returns[i].slice(24, 27).reduce((money, one) => money * (1 + one), cost);
      return { asset, value, cost, acquired: dates[23] };
    });
    const past = { ...falling, returns: falling.returns.map((one) => one.slice(3, 27)), dates: dates.slice(3, 27) };
    const start = { holdings: lots.map(({ value }) => value), cash: 1000 * rebalances[0].cash, lots };
    const advice = await allocate(fitModel(past).model, start, settings, { threads: 1, samples: 4, iterations: 1 });
    const total = advice.holdings.reduce((a, b) => a + b, advice.cash);
    expect(advice.tax!.due).toBeLessThan(-1);
    expect(1000 * tax.paid[3]).toBeCloseTo(advice.tax!.due, 4);
    expect([...rebalances[1].weights]).toEqual(
      close(
        advice.holdings.map((money) => money / total),
        6,
      ),
    );
  },
);

it('sells the lots that the plan chose, which knows the year so far and buys no loss back', async () => {
  const settings = { ...TAXED, horizon: '2y', losses: 'carry', riskAversion: 3 } as const;
  const weekly = { ...simulated(3, 54), periodsPerYear: 52 };
  weekly.returns[0] = weekly.returns[0].map((value, t) => (t < 30 ? value : value - 0.03));
  const setup = { table: weekly, window: 24, every: 2, expanding: false, wealth: 1000, fit: {} };
  const own = { ...setup, settings: { ...settings, incomeOffset: 20, withdraw: '10/month' } };
  const [planned, foreseen]: number[][] = [[], []];
  const choose = async (plan) => {
    const decision = await decide(plan, { iterations: 1 });
    const trades = decision.trades.map((money) => money / plan.wealth);
    const { tax, sales } = new Ledger(plan).enter(plan.book, trades, true);
    planned.push((plan.wealth * tax) / 1000);
    foreseen.push(sales.reduce((total, { disallowed }) => total + (plan.wealth * disallowed) / 1000, 0));
    return decision;
  };
  const { tax } = await trackOf(own, termsOf(own), optimiser(own, openFits({}, undefined, false), choose));
  expect(tax!.paid.filter((_, period) => period % 2 === 0)).toEqual(close(planned, 8));
  expect(tax!.disallowed.filter((_, period) => period % 2 === 0)).toEqual(close(foreseen, 8));
  expect(Math.max(...tax!.harvested)).toBeGreaterThan(0.005);
});

it('takes a small short-term gain before a large long-term one, where the plan gains by putting tax off', async () => {
  const days = ['2010-01-01', '2010-02-01', '2010-03-01', '2018-01-02', '2020-01-02', '2020-06-01', '2020-07-01'];
  const settings = { taxRate: 0.2, shortTermRate: 0.4, cost: 0, horizon: '10y', incomeTaxRate: 0, cashRate: '8%/year' };
  const history = { ...tableOf({ A: [...PAST, 1.5, 0.05, 0] }), dates: days };
  const own = { table: history, window: 4, every: 1, expanding: false, wealth: 1000, fit: {}, settings };
  const wanted = [100, 350, 346.5];
  const choose = () => ({ holdings: [wanted.shift()] }) as never;
  const { tax } = await trackOf(own, termsOf(own), optimiser(own, openFits({}, undefined, false), choose));
  // The sale of 21 comes out of the new lot, which has gained 1 on it. The old one has gained 13.
  expect(tax!.paid[2]).toBeCloseTo(0.0004, 9);
});

it('refuses a day of its own', async () => {
  await expect(run({ ...TAXED, asOf: '2020-01-01' })).rejects.toThrow(/own dates, so --as-of/);
});
