import { describe, expect, it } from 'vitest';
import { allocate, parseModel, replay, type Allocation, type PortfolioSettings } from '../../src/index.js';
import { replayReport } from '../../src/report/allocation/replay.js';

const model = parseModel({
  ...{ format: 'dsafolio-model', version: 1, kind: 'factor', assets: ['Stocks'], periodsPerYear: 12 },
  ...{
    intercept: [1.006],
    loadings: [[]],
    residualStd: [0.04],
    factors: { persistence: [], shockStd: [], current: [] },
  },
});
const base = await allocate(model, { wealth: 100 }, { horizon: '2y', rebalance: 'yearly' }, { rule: true, threads: 1 });

/** A plan for 100 that keeps one weight in stocks, and spends a share of its wealth. */
function planOf(weight: number, settings: PortfolioSettings, share: number = 0): Allocation {
  const mixes = [{ weights: [weight], annualReturn: 0, annualVolatility: 0 }];
  return {
    ...base,
    ...{ holdings: [100 * weight], cash: 100 * (1 - weight), ...(share > 0 && { spending: 40 }) },
    rule: { mixes, tables: [{ period: 0, wealth: [100], spending: [100 * share], mix: [0] }] },
    settings: { ...base.settings, cost: 0, ...settings },
  };
}
const file = (...rows: string[]) => ({ name: 'history.csv', bytes: new TextEncoder().encode(rows.join('\n')) });
const YEARS = file(
  'year,stocks,bills,inflation',
  '2001,20%,4%,10%',
  '2002,-50%,2%,0%',
  '2003,-10%,0%,25%',
  '2004,30%,6%,0%',
);
const near = (value: number) => expect.closeTo(value, 4);

describe('a history worked by hand', () => {
  it('pays withdrawals at the prices of the time, and bills on cash', async () => {
    const plan = planOf(0.5, { withdraw: '40/year', inflation: { annual: 0.02 }, goal: 5 });
    const result = await replay(model, plan, YEARS);
    // 2001: (112 - 44) · 0.76 - 44. 2002: (76 - 40) · 0.95 - 50. 2003: (95 - 50) · 1.18 - 50.
    expect(result.starts).toEqual([
      { start: '2001', ranOutAfter: null, unpaid: 0, left: near(7.68 / 1.1), reachedGoal: true },
      { start: '2002', ranOutAfter: 2, unpaid: near(15.8 / 1.25), left: 0, reachedGoal: false },
      { start: '2003', ranOutAfter: null, unpaid: 0, left: near(3.1 / 1.25), reachedGoal: false },
    ]);
    expect(result.worst.map(({ start }) => start)).toEqual(['2002', '2003', '2001']);
    expect(replayReport(plan, result).words[0]).toMatch(/3 starts, 2001 to 2003: 1 reached the goal, and 1 ran out/);
  });

  it('keeps a fixed flow fixed, and pays for trades', async () => {
    const { starts } = await replay(model, planOf(1, { withdraw: '9.9/year:0y-:fixed', cost: 0.01 }), YEARS);
    // Raising 9.9 takes a sale of 10.
    expect(starts[0].left).toEqual(near((110 * 0.5 - 9.9) / 1.1));
  });

  it('spends by the rule', async () => {
    const { starts } = await replay(model, planOf(1, {}, 0.25), YEARS);
    expect(starts[0]).toMatchObject({
      left: near(45 / 1.1),
      spending: { mean: near(20 + 15 / 1.1), least: near(30 / 1.1) },
    });
  });

  it('spreads a year over months, and falls back on the settings', async () => {
    const plan = planOf(1, { rebalance: 'monthly', inflation: { annual: 0.1 } });
    const result = await replay(model, plan, file('date,Stocks', '2001-01-01,100', '2002-01-01,120', '2003-01-01,150'));
    expect(result.starts).toMatchObject([{ start: '2001', left: near(150 / 1.21) }]);
    expect(result.inflation).toMatch(/10.0% a year by --inflation/);
  });
});

describe('the inflation column', () => {
  const rate = (t: number) => 0.003 + 0.002 * Math.sin(t * t);
  const level = (t: number): number => (t < 0 ? 1 : level(t - 1) * (1 + rate(t)));
  const monthly = (name: string, cell: (t: number) => number | string) =>
    file(
      `date,Stocks,${name}`,
      ...Array.from(
        { length: 25 },
        (_, t) => `${2001 + Math.floor(t / 12)}-${String((t % 12) + 1).padStart(2, '0')},${100 + t},${cell(t)}`,
      ),
    );
  it.each<[string, (t: number) => number | string, number]>([
    ['CPI', (t) => 9.8 * level(t), level(24) / level(0)],
    ['inflation', (t) => 100 * level(t), level(24) / level(0)],
    ['inflation', rate, level(24) / level(0)],
    ['CPI', (t) => 100 * rate(t), level(24) / level(0)],
    ['inflation', () => 3, 1.03 ** 2],
    ['inflation', () => '3%', 1.03 ** 2],
  ])('is told apart: %s, case %#', async (name, cell, prices) => {
    const { starts } = await replay(model, planOf(1, {}), monthly(name, cell));
    expect(starts).toMatchObject([{ start: '2001-02', left: near(124 / prices) }]);
  });

  it('is refused where it could be gross rates', async () => {
    await expect(
      replay(
        model,
        planOf(1, {}),
        monthly('inflation', (t) => 1 + rate(t)),
      ),
    ).rejects.toThrow(/cannot tell/);
  });
});

it.each([
  [/no history of "Stocks"/, file('year,Bonds', '2001,5%', '2002,-5%')],
  [
    /has 1 years? without a gap, and the plan needs 2/,
    file('year,Stocks,inflation', '2001,5%,1%', '2002,-5%,', '2003,9%,2%'),
  ],
])('refuses a history: %s', async (message, history) => {
  await expect(replay(model, planOf(1, {}), history)).rejects.toThrow(message);
});

it('lets no window span missing years', async () => {
  const rows = [2001, 2002, 2003, 2008, 2009, 2010].map((year) => `${year},${year % 2 ? 5 : -5}%`);
  const { starts } = await replay(model, planOf(1, {}), file('year,Stocks', ...rows));
  expect(starts.map(({ start }) => start)).toEqual(['2001', '2002', '2009']);
});
