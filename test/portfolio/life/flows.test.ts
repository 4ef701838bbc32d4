import { describe, expect, test } from 'vitest';
import { allocate, efficientFrontier, type PortfolioSettings } from '../../../src/index.js';
import { settingsOf } from '../../../src/portfolio/allocation/evaluate-saved.js';
import { definePortfolio } from '../../../src/portfolio/problem/problem.js';
import { horizonAt, survival } from '../../../src/portfolio/settings/lifetime.js';
import { normalModel, planLife, STOCKS_AND_BONDS } from './support.js';

const QUARTERLY = normalModel([0.015], [[0.08]], 4);
const problem = (settings: PortfolioSettings) =>
  definePortfolio(QUARTERLY, { wealth: 1 }, { horizon: '2y', ...settings });
const close = (values: number[]) => values.map((value) => expect.closeTo(value, 9));

describe('flows', () => {
  test.each<[PortfolioSettings, number[]]>([
    [{ deposit: '8/year:0y-1y', withdraw: '4/year:1y-' }, [2, 2, 2, 2, -1, -1, -1, -1]],
    [{ withdraw: ['10@1y', '3@0y', '1@13m', { annual: 4 }] }, [-4, -1, -1, -11, -2, -1, -1, -1]],
    [{ deposit: '1/month:2m-7m' }, [1, 3, 1, 0, 0, 0, 0, 0]],
    [{ deposit: ['4/year:age66.5-', '5@age66'], age: 65 }, [0, 0, 0, 5, 0, 0, 1, 1]],
    [{ deposit: '4/year:age60-age66', age: 65 }, [1, 1, 1, 1, 0, 0, 0, 0]],
  ])('%j', (settings, expected) => expect(problem(settings).cashFlows).toEqual(close(expected)));

  test('follow prices unless they are fixed', () => {
    const { cashFlows, fixedFlows } = problem({
      withdraw: '10@2y',
      deposit: '4/year:1y-:fixed',
      inflation: '10%/year',
    });
    expect(cashFlows).toEqual(close([0, 0, 0, 0, 1, 1, 1, 1 - 12.1]));
    expect(fixedFlows).toEqual(close([0, 0, 0, 0, 1, 1, 1, 1]));
  });

  test('warn of one after the horizon, and of years without inflation', () => {
    const warningsOf = (settings: PortfolioSettings) => problem(settings).warnings.join();
    expect(warningsOf({ withdraw: '1/year', age: 65 })).toMatch(/ends at age 67, which you may well outlive/);
    expect(warningsOf({ withdraw: '1@3y' })).toMatch(/after the horizon/);
    expect(warningsOf({ withdraw: '1/year', horizon: '10y' })).toMatch(/no inflation/);
    expect(warningsOf({ withdraw: '1/year', horizon: '10y', inflation: '0%/year' })).toBe('');
  });

  test.each<[PortfolioSettings, RegExp]>([
    [{ withdraw: '1/year:2y-1y' }, /must end after it starts/],
    [{ withdraw: '1/year:25-' }, /needs its unit: 25y/],
    [{ withdraw: '1/year@1y' }, /paid once/],
    [{ withdraw: '1/year:1y' }, /cannot read/],
    [{ withdraw: '1/year:age67-' }, /give --age/],
    [{ withdraw: '1@age60', age: 65 }, /before your --age/],
    [{ withdraw: '40.000/year' }, /could be thousands. Write 40000 or 40/],
    [{ withdraw: { annual: 1, from: 5 } as never }, /takes one amount/],
    [{ deposit: '1/year:67-', age: 65 }, /write age67/],
    [{ age: 140 }, /age must be from 0 to 110/],
    [{ deposit: 'max' }, /Only --withdraw/],
    [{ withdraw: 'max' }, /needs a chance of running out/],
    [{ withdraw: 'max:5y-', maxRuin: 0.1 }, /after the horizon/],
    [{ objective: 'goal' }, /needs something to aim at/],
    [{ bequest: 5 }, /belongs to --objective spending/],
    [{ objective: 'spending', maxRuin: 0.1 }, /does not go with/],
    [{ objective: 'spending', utility: 'quadratic' }, /does not go with/],
    [{ objective: 'spending', minSpending: '2/year', maxSpending: '1/year' }, /below --min-spending/],
  ])('refuse %j', (settings, message) => expect(() => problem(settings)).toThrow(message));
});

test('an age gives a horizon that one in twenty outlives', () => {
  // Summed from the hazard rate exp((age - 88) / 10) / 10.
  let hazard = 0;
  for (let age = 65.0005; age < 85; age += 0.001) hazard += (0.001 * Math.exp((age - 88) / 10)) / 10;
  expect(survival(65, 88, 20)).toBeCloseTo(Math.exp(-hazard), 6);
  expect(horizonAt(65)).toBe('35y');
  expect([survival(65, 88, 34) > 0.05, survival(65, 88, 35) < 0.05]).toEqual([true, true]);
});

test('what cannot serve a life refuses it by name', async () => {
  const settings = { horizon: '3y', goal: 1200, objective: 'goal' } as const;
  await expect(allocate(STOCKS_AND_BONDS, { wealth: 1000 }, settings, { method: 'sddp' })).rejects.toThrow(
    /sddp cannot serve .*goal/,
  );
  await expect(efficientFrontier(STOCKS_AND_BONDS, { wealth: 1000 }, settings)).rejects.toThrow(/cannot serve .*goal/);
});

test('a plan names its objective, so that one saved without it keeps its utility', async () => {
  const settings = { horizon: '4y', withdraw: '200/year' };
  const plan = await planLife(settings);
  expect(plan.settings.objective).toBe('lasting');
  const earlier = settingsOf({ ...plan, settings, version: 2 });
  expect(definePortfolio(STOCKS_AND_BONDS, { wealth: 1000 }, earlier).life).toBeNull();
});
