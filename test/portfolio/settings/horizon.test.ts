import { expect, it } from 'vitest';
import { evaluate } from '../../../src/portfolio/allocation/evaluate-saved.js';
import { definePortfolio } from '../../../src/portfolio/problem/problem.js';
import { overridden } from '../../../src/portfolio/settings/resolve.js';
import { settingsSchema } from '../../../src/portfolio/settings/schema.js';
import { independentModel } from '../models.js';

const modelAt = (periodsPerYear: number, std = 0.01) => ({ ...independentModel([1.001], [std]), periodsPerYear });
const define = (settings, periodsPerYear = 52, std?: number) =>
  definePortfolio(modelAt(periodsPerYear, std), { wealth: 1000 }, settings);

it.each([
  [252, { horizon: '1.5y' }, 18, 12],
  [252, { horizon: '30d' }, 1, 12],
  [252, { horizon: '1d' }, 1, 252],
  [252, { horizon: '2w' }, 10, 252],
  [365, { horizon: '30d', rebalance: 'daily' }, 30, 365],
  [52, { horizon: '26w', rebalance: 'weekly' }, 26, 52],
  [52, { horizon: '18m', rebalance: 'quarterly' }, 6, 4],
  [4, { horizon: '5y' }, 20, 4],
])('at %i rows a year, %j is %i periods', (rows, settings, periods, periodsPerYear) => {
  expect(define(settings, rows)).toMatchObject({ periods, model: { periodsPerYear }, warnings: [] });
});

it.each([
  [{ horizon: '5' }, /horizon needs its unit: 5y/],
  [{ horizon: 5 }, /horizon needs its unit/],
  [{ horizon: '0y' }, /not a length of time/],
  [{ horizon: '3d' }, /shorter than one period of the data/],
  [{ horizon: '6m', rebalance: 'yearly' }, /shorter than one yearly period/],
  [{ horizon: '1y', stages: 3 }, /Give one of them/],
  [{ horizon: '1y', rebalance: 'daily' }, /more often than the data/],
  [{ horizon: '1y', rebalance: 'often' }, /rebalance must be one of/],
  [{ rebalance: 'monthly' }, /such as --horizon 5y/],
  [{ horizon: '900y' }, /10,800 periods, and the most is 10,000/],
  [{ withdraw: 400 }, /withdraw needs its unit/],
  [{ withdraw: '400/decade' }, /needs its unit: 400\/year/],
  [{ withdraw: '4%/year' }, /takes money/],
  [{ deposit: '-5/month' }, /deposit must be 0 or more/],
  [{ shortFee: 'package.json/year' }, /is not a number/],
])('refuses %j', (settings, message) => {
  expect(() => define(settings)).toThrow(message);
});

it('values terminal wealth by power utility, unless told otherwise', () => {
  expect(define({ horizon: '2m' })).toMatchObject({ utilityWeights: [0, 1], utilities: [{ kind: 'power' }, {}] });
  expect(define({ horizon: '2m', utility: 'log', objective: 'sum' }).utilityWeights).toEqual([1, 1]);
});

it("spreads flows over the plan's periods, and grows them and the goal with inflation", () => {
  const flows = { withdraw: '400/year', deposit: { monthly: 10 }, inflation: '21%/year', cashFlows: [5], goal: 2000 };
  const plan = define(settingsSchema.parse({ horizon: '1y', rebalance: 'quarterly', ...flows }));
  const money = [5 - 70 * Math.sqrt(1.1), -77, -77 * Math.sqrt(1.1), -84.7];
  expect(plan.cashFlows).toEqual(money.map((flow) => expect.closeTo(flow / 1000, 12)));
  expect(plan).toMatchObject({ mayRunOut: true, goal: expect.closeTo(2.42, 12) });
  expect(define({ deposit: '520/year' })).toMatchObject({ cashFlows: [0.01, 0.01], mayRunOut: false, goal: null });
});

it("reads rates from text, for the plan's period", () => {
  const plan = define({ horizon: '1y', cashRate: '1%/period', borrowRate: '2%/month', shortFee: 'A=5%/year' });
  expect([plan.cashRate, plan.borrowRate]).toEqual([0.01, 0.02]);
  expect((1 + plan.shortFee[0]) ** 12).toBeCloseTo(1.05, 12);
});

it('warns of a rounded horizon and of clipped returns', () => {
  expect(define({ horizon: '18m', rebalance: 'yearly' }).warnings).toEqual([expect.stringMatching(/covers 2\./)]);
  expect(define({ horizon: '1y', rebalance: 'yearly' }, 52, 0.06).warnings[0]).toMatch(/: A\. .*shorter --rebalance/);
  expect(define({ horizon: '1y' }, 52, 0.06).warnings).toEqual([]);
});

it('lets a horizon and stages override each other', () => {
  expect(overridden({ stages: 4, cost: 0 }, { horizon: '1y' })).toEqual({ horizon: '1y', cost: 0 });
  expect(overridden({ horizon: '1y', rebalance: 'weekly' }, { stages: 4 })).toEqual({ stages: 4 });
});

it('evaluates a saved plan over its horizon', () => {
  const plan = { initial: [100], initialCash: 0, trades: [[0], [0]] };
  const saved = { assets: ['A'], plan, settings: { horizon: '6m', rebalance: 'quarterly', utility: 'log' } as const };
  expect(evaluate(modelAt(52, 0), saved, { threads: 1 }).value).toBeCloseTo(-100 * 26 * Math.log(1.001), 8);
  expect(() => evaluate(modelAt(52), saved, { horizon: '1y' })).toThrow(/2 periods, but a horizon of 1y makes 4/);
});
