// Each test puts round figures into a real result, and reads them back from the report.
import { beforeAll, expect, test } from 'vitest';
import { allocate, listTrades, type Allocation } from '../../../src/index.js';
import { answersOf } from '../../../src/report/allocation/life.js';
import { fanTables, mixTable, upkeepInWords } from '../../../src/report/allocation/outlook.js';
import { allocationText } from '../../../src/report/allocation/text.js';
import { bandCell, forecastInWords, gapInWords, planningGainInWords } from '../../../src/report/allocation/words.js';
import { independentModel } from '../models.js';

const model = { ...independentModel([1.06, 1.04], [0.15, 0.1]), periodsPerYear: 1, lastPrices: [100, 50] };
let plan: Allocation;

// Over four years, from 200,000 in A. It sells 100,000 of that and buys 60,000 of B, at a cost of 4,000.
beforeAll(async () => {
  const mix = [0.5, 0.3];
  const settings = { horizon: '4y', rebalance: 'yearly', cost: 0.025, minWeight: mix, maxWeight: mix } as const;
  plan = await allocate(model, { holdings: [2e5, 0] }, settings, { threads: 1, samples: 4, iterations: 1 });
});

const withOutlook = (outlook: Partial<Allocation['outlook']>) => ({
  ...plan,
  outlook: { ...plan.outlook, ...outlook },
});

test('the orders, their costs and the weights after them', () => {
  const text = allocationText(plan, listTrades(plan, model));
  expect(text).toContain('Sell A for about 100,000, and buy B for about 60,000.');
  expect(text).toMatch(/costing 4,000\S* Cash goes from 0\S* to 36,000/);
  // 100 / 196 and 60 / 196
  expect(text).toMatch(/^A .* 51\.0\d?%/m);
  expect(text).toMatch(/^B .* 30\.6\d?%/m);
});

test('the bound is rounded up, in money, in percent and by the year', () => {
  const gap = { value: 1, basisPoints: 61.1 };
  expect(gapInWords({ ...plan, gap, gapConditions: undefined })).toContain(
    'at most 1,300 (0.62% of wealth, or 0.16% a year)',
  );
});

test('a long plan leads with its estimated loss, and gives its bound with conditions or as useless', () => {
  const words = (basisPoints: number) =>
    gapInWords({ ...plan, estimatedLoss: { value: 1, basisPoints: 2 }, gap: { value: 1, basisPoints } });
  expect(words(61.1)).toMatch(
    /^Today's decision gives up an estimated 40 .* approximate bound .* 1,300 .*first order .* paths\.$/,
  );
  expect(words(2000)).toMatch(/estimated 40 .* too loose to tell anything\.$/);
  expect(words(61.1)).not.toContain('at most');
});

test('a planning gain is told from a loss and from noise', () => {
  const words = (value: number, standardError: number) =>
    planningGainInWords({ ...plan, planningGain: { value, basisPoints: 12 * value, standardError } });
  expect(words(4, 1.9)).toContain('gains an estimated 960 (0.48% of wealth, or 0.12% a year)');
  expect(words(-4, 1.9)).toMatch(/trails .* by an estimated 960 /);
  expect(words(4, 2.1)).toContain('no measurable difference');
});

test('each figure of the forecast is in its place', () => {
  const figures = { annualReturn: 0.061, annualVolatility: 0.142, annualTrackingError: 0.033 };
  const words = forecastInWords({ ...plan, forecast: { ...plan.forecast, ...figures, cvar: 0.25, cvarLevel: 0.99 } });
  expect(words).toContain('Expected return 6.1% a year and volatility 14.2% a year');
  expect(words).toContain('the worst 1% of cases lose 25.0% on average (CVaR), about 49,000.');
  expect(words).toContain('equal weights is 3.3% a year');
});

test('each chance is under its own label', () => {
  const chances = answersOf(withOutlook({ chanceOfRuin: 0.25, goal: 3e5, chanceOfGoal: 0.625 + 1 / 256 }));
  expect(chances).toMatchObject([
    { label: 'Chance of reaching the goal (300,000 in 4 years)', figure: '63%' },
    { label: 'Chance of running out within 4 years', figure: '25%' },
  ]);
});

test('turnover and costs are not mixed up', () => {
  expect(upkeepInWords(withOutlook({ annualTurnover: 0.35, annualCosts: 0.0012 }))).toContain(
    'about 35% of wealth a year, costing 0.12% a year',
  );
});

test("each year's row has the wealth at its end", () => {
  const wealth = [1, 2, 3, 4].map((year) => [1, 2, 3, 4, 5].map((column) => 100 * year + 10 * column));
  expect(fanTables({ ...plan, fan: { ...plan.fan, realWealth: wealth } })[0].table).toEqual([
    ['After', '5%', '25%', 'Median', '75%', '95%'],
    ...['1 year', '2 years', '3 years', '4 years'].map((time, t) => [time, ...wealth[t].map(String)]),
  ]);
});

test('cash is what the mix leaves', () => {
  const mix = [0.6, 0.4].map((weight, k) => ({ years: 3 * k, weights: [weight, 0.3] }));
  expect(mixTable(withOutlook({ mix }))).toEqual([
    ['After', 'A', 'B', '(cash)'],
    ['today', '60%', '30%', '10%'],
    ['3 years', '40%', '30%', '30%'],
  ]);
});

test('a band passes 100% only where debt is allowed', () => {
  const banded = { ...plan, bands: [{ low: 0.824, high: 1.2 }] };
  expect(bandCell(banded, 0)).toBe('82.4% to 100.0%');
  expect(bandCell({ ...banded, settings: { cashFloor: -0.5 } }, 0)).toBe('82.4% to 120.0%');
});
