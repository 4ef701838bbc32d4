import { describe, expect, test } from 'vitest';
import { allocate, backtest, listTrades, readData } from '../../../src/index.js';
import { tailMean } from '../../../src/numeric/normal-tail.js';
import { problemToSolve } from '../../../src/portfolio/mixes/follow-target.js';
import type { PortfolioSettings } from '../../../src/portfolio/settings/table.js';
import { HELD } from '../cases.js';
import { bootstrapModel, factorModel, independentModel } from '../models.js';
import { solveWholeTree } from '../whole-tree.js';

const mix = (front: number, back: number) => [
  { name: 'front', assets: ['A', 'B'], min: front, max: front },
  { name: 'back', assets: ['C', 'D'], min: back, max: back },
];
const tracking = { benchmark: [0.1, 0.2, 0.3, 0.4], maxTrackingError: { perPeriod: 0.012 } };
const MANDATES: [string, PortfolioSettings][] = [
  ['max volatility', { maxVolatility: { perPeriod: 0.02 } }],
  ['max tracking error', tracking],
  ['max CVaR', { maxCvar: 0.025, cashRate: { perPeriod: 0.001 } }],
  ['max tracking error', { ...tracking, maxVolatility: { perPeriod: 0.045 }, maxWeight: 0.35 }],
  ['group "back" min 0.4', { groups: mix(0.6, 0.4) }],
  ['group "back" min 0.3', { groups: mix(0.6, 0.3), cashFloor: 0.1 }],
  ['never sell', { neverSell: ['C', 'D'], riskAversion: 8 }],
  ['never buy', { neverBuy: ['A', 'B'], riskAversion: 0.5 }],
  ['', { impact: 1, dailyVolume: 300, riskAversion: 8 }],
];

describe.each([
  ['one period, normal returns', factorModel(5, 4, 2), { stages: 2 }],
  ['one period, a history', bootstrapModel(3, 4, 60), { stages: 2 }],
  ['three stages', bootstrapModel(3, 4, 8), { stages: 3, cvarLevel: 0.7 }],
  ['four stages', bootstrapModel(3, 4, 5), { stages: 4, cvarLevel: 0.7 }],
] as const)('against SCS: %s', (_name, model, timing) => {
  test.each(MANDATES)('%s %j', async (limit, given) => {
    const settings = { cost: 0.002, riskAversion: 1, ...timing, ...given };
    const portfolio = problemToSolve(model, HELD, settings);
    const result = await allocate(model, HELD, settings, { threads: 1, samples: 16 });
    const best = solveWholeTree(portfolio, settings).value;
    const today = result.holdings.map((money) => money / result.wealth);
    const loss = solveWholeTree(portfolio, settings, today).value - best;
    const inCash = -portfolio.utilities.reduce((sum, utility) => sum + utility.value(1), 0);
    expect(Math.abs(loss)).toBeLessThan(0.002 * Math.abs(inCash - best));
    if (result.gap) expect(result.gap.value / result.wealth).toBeGreaterThan(loss - 1e-6);
    if (limit && model.kind === 'factor') expect(result.binding.map((one) => one.limit).join()).toContain(limit);
  });
});

test.each([2, 3, 4])(
  'a target is followed as SCS follows it over %i stages, with its own assets alone',
  async (stages) => {
    const model = bootstrapModel(3, 4, 5);
    const settings = { target: [0.6, 0.4, 0, 0], cost: 0.002, riskAversion: 4, stages };
    const portfolio = problemToSolve(model, HELD, settings);
    const valueOf = (today?: number[]) => solveWholeTree(portfolio, { ...settings, neverBuy: ['C', 'D'] }, today).value;
    const { holdings, trades, cash } = await allocate(model, HELD, settings, { threads: 1, samples: 16 });
    const best = valueOf();
    expect(cash).toBeCloseTo(0, 3);
    expect(Math.max(trades[2], trades[3])).toBeLessThanOrEqual(0);
    expect(Math.abs(valueOf(holdings.map((money) => money / 1000)) - best)).toBeLessThan(
      0.002 * (valueOf([...portfolio.held!]) - best),
    );
  },
);

test('in a backtest, every strategy pays the impact', async () => {
  const swings = Array.from({ length: 26 }, (_, t) => (t % 2 ? 0.05 : -0.03));
  const table = await readData([['A'], ...swings.map((one) => [one])], { values: 'returns', periodsPerYear: 12 });
  const options = { window: 24, every: 2, wealth: 1e6, cost: 0, impact: 1, dailyVolume: 1e6, shrink: false };
  const { strategies } = await backtest(table, options, { threads: 1 });
  const [{ costs }] = strategies.find(({ name }) => name === 'hold')!.rebalances;
  // All but the costs is bought, at a standard deviation of 0.04·√(24/23) and 21 days' volume.
  expect(costs).toBeCloseTo((0.04 * Math.sqrt(24 / 23) * (1 - costs) ** 1.5) / Math.sqrt(21), 6);
});

describe('a fixed mix', () => {
  const model = { ...factorModel(5, 4, 2), lastPrices: [0.11, 0.07, 0.13, 0.05] };

  test.each<PortfolioSettings>([
    { groups: mix(0.6, 0.4) },
    { groups: mix(0.6, 0.4), horizon: '2y' },
    { minWeight: [0.3, 0.3, 0.2, 0.2] },
  ])('holds on the wealth after costs, which pay for nothing but the trades: %j', async (settings) => {
    const { holdings, trades, cash, costs } = await allocate(model, HELD, { cost: 0.01, ...settings }, { threads: 1 });
    expect((holdings[0] + holdings[1]) / (1000 - costs)).toBeCloseTo(0.6, 9);
    expect(cash).toBeCloseTo(0, 6);
    expect(costs).toBeCloseTo(0.01 * trades.reduce((sum, trade) => sum + Math.abs(trade), 0), 9);
  });

  test('is the same in SDDP', async () => {
    const iid = factorModel(5, 4, 2, 0);
    const settings = { groups: mix(0.6, 0.3), cashFloor: 0.1, stages: 2 };
    const { holdings, costs } = await allocate(iid, HELD, settings, { method: 'sddp', iterations: 5 });
    expect((holdings[2] + holdings[3]) / (1000 - costs)).toBeCloseTo(0.3, 9);
  });
});

describe('limits on risk', () => {
  const model = { ...independentModel([1.01, 1.008], [0.06, 0.03]), lastPrices: [310, 170] };
  const invested = { groups: [{ name: 'all', assets: ['A', 'B'], min: 1 }] };

  test('the mean of a normal tail is that of the tables, and of a mixture that of its integral', () => {
    expect(tailMean([{ chance: 1, variance: 1 }], 0.99)).toBeCloseTo(2.665214, 5);
    // Nine tenths with no risk to speak of: the worst 5% are the upper half of the rest, whose mean is σ·√(2/π).
    const mixture = [
      { chance: 0.9, variance: 1e-18 },
      { chance: 0.1, variance: 4 },
    ];
    expect(tailMean(mixture, 0.95)).toBeCloseTo(2 * Math.sqrt(2 / Math.PI), 6);
  });

  test('are reported, limited or not', async () => {
    const { holdings, forecast } = await allocate(model, { wealth: 1 }, { stages: 2, benchmark: { A: 0.6, B: 0.4 } });
    const [a, b] = holdings;
    expect(forecast.cvar).toBeCloseTo(2.062713 * Math.hypot(0.06 * a, 0.03 * b) - 0.01 * a - 0.008 * b, 6);
    expect(forecast.annualTrackingError).toBeCloseTo(Math.sqrt(12) * Math.hypot(0.06 * (a - 0.6), 0.03 * (b - 0.4)), 9);
  });

  test('below the least attainable, give that figure', async () => {
    // √(12 / (1/0.06² + 1/0.03²)) = 9.295%
    await expect(allocate(model, { wealth: 1 }, { ...invested, maxVolatility: '5%/year' })).rejects.toThrow(
      /max volatility 5% a year.*allow is 9\.3% a year/,
    );
    const { forecast } = await allocate(model, { wealth: 1 }, { ...invested, maxVolatility: '9.3%/year' });
    expect(forecast.annualVolatility).toBeCloseTo(0.093, 6);
  });

  test('survive rounding to shares, or the list says so', async () => {
    const plan = await allocate(model, { wealth: 5000 }, { maxVolatility: '5%/year' });
    const after = (asset: string) => listTrades(plan, model).orders.find((order) => order.asset === asset)!.valueAfter;
    expect((Math.sqrt(12) * Math.hypot(0.06 * after('A'), 0.03 * after('B'))) / 5000).toBeLessThan(0.05);
    const tight = await allocate(model, { wealth: 1000 }, { benchmark: [0.5, 0.5], maxTrackingError: '0.2%/year' });
    expect(listTrades(tight, model).breaches.map(({ limit }) => limit)).toEqual(['max tracking error 0.2% a year']);
  });
});

test.each<[PortfolioSettings, RegExp]>([
  [{ impact: 1, dailyVolume: { A: 1e6 } }, /none for B, C and D|none for B, C, D/],
  [{ maxTrackingError: '4%/year' }, /needs a benchmark/],
  [{ benchmark: { A: 0.6, B: 0.3 } }, /add up to 90.0%/],
  [{ benchmark: { A: 0.6, Z: 0.4 } }, /names "Z"/],
  [{ neverSell: ['D'], maxWeight: 0.25 }, /never sell D; max weight 0.25/],
  [{ maxCvar: 0.01, method: 'sddp' }, /cannot state max CVaR 1% a period/],
])('%j is refused with its cause', async (settings, message) => {
  await expect(allocate(factorModel(5, 4, 2, 0), HELD, {}, settings)).rejects.toThrow(message);
});
