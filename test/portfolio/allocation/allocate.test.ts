import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { allocate } from '../../../src/portfolio/allocation/allocate.js';
import { InfeasibleError, InputError } from '../../../src/errors.js';
import type { Start } from '../../../src/portfolio/problem/problem.js';
import type { PortfolioSettings } from '../../../src/portfolio/settings/table.js';
import { HELD } from '../cases.js';
import { factorModel, independentModel } from '../models.js';

const QUICK = { threads: 1, evaluation: { samples: 4 } };
const sum = (values: readonly number[]) => values.reduce((a, b) => a + b, 0);
const maybe = (...values: number[]) => fc.constantFrom(undefined, ...values);

test('every answer keeps its limits exactly, balances its books and leaves no dust', async () => {
  const problems = fc.record({
    seed: fc.integer({ min: 1, max: 1e6 }),
    held: fc.array(fc.constantFrom(0, 1, 13.37, 250, 4000), { minLength: 1, maxLength: 25 }),
    cash: fc.constantFrom(0.01, 500),
    cost: fc.constantFrom(0, 0.001, 0.01),
    riskAversion: fc.constantFrom(0.3, 2, 8),
    utility: fc.constantFrom('quadratic' as const, 'power' as const),
    stages: fc.integer({ min: 2, max: 4 }),
    maxWeight: maybe(0.1, 0.45),
    tradeLimit: maybe(300, 5000),
    cashFloor: maybe(0.1),
    maxTurnover: maybe(0.3, 1.2),
  });
  let solved = 0;
  await fc.assert(
    fc.asyncProperty(problems, async ({ seed, held, cash, ...settings }) => {
      const model = factorModel(seed, held.length, seed % 4);
      const result = await allocate(model, { holdings: held, cash }, settings, { ...QUICK, iterations: 5 }).catch(
        (error) => (error instanceof InfeasibleError ? undefined : Promise.reject(error)),
      );
      if (!result) return;
      solved++;
      const { cost, maxWeight = Infinity, tradeLimit = Infinity, cashFloor = 0, maxTurnover = Infinity } = settings;
      const { holdings, trades, wealth } = result;
      const turnover = sum(trades.map(Math.abs));
      holdings.forEach((money, i) => {
        expect(money).toBeGreaterThanOrEqual(0);
        expect(money).toBeLessThanOrEqual(maxWeight * wealth);
        expect(Math.abs(trades[i])).toBeLessThanOrEqual(tradeLimit);
        expect(money - held[i]).toBeCloseTo(trades[i], 7);
        if (trades[i] !== 0) expect(Math.abs(trades[i])).toBeGreaterThan(1e-6 * wealth);
      });
      expect(result.cash).toBeGreaterThanOrEqual(cashFloor * wealth);
      expect(turnover).toBeLessThanOrEqual((maxTurnover + 1e-12) * wealth);
      expect(sum(holdings) + result.cash + cost * turnover).toBeCloseTo(sum(held) + cash, 6);
      expect(result.plan.trades).toHaveLength(settings.stages - 1);
    }),
    { seed: 1, numRuns: 100 },
  );
  expect(solved).toBeGreaterThan(50);
});

test('one asset over one period takes the textbook share', async () => {
  // Minimising E(B - W)² gives z = (B - 1)·μ / (σ² + μ²), and B - 1 = 1 / risk aversion.
  const settings = { stages: 2, riskAversion: 5 };
  const { holdings, fv } = await allocate(independentModel([1.01], [0.08]), { wealth: 200 }, settings, QUICK);
  const z = (0.2 * 0.01) / (0.08 ** 2 + 0.01 ** 2);
  expect(holdings[0]).toBeCloseTo(200 * z, 6);
  expect(fv.value).toBeCloseTo(-200 * (1 + 0.01 * z - (5 / 12) * ((1 + 0.01 * z) ** 2 + (0.08 * z) ** 2)), 8);
});

test('the unit of money changes nothing', async () => {
  const model = factorModel(3, 4);
  const scaled = (unit: number) =>
    allocate(model, { holdings: [unit, 0, 2 * unit, unit], cash: 0 }, { tradeLimit: unit / 2 }, QUICK);
  const [small, large] = [await scaled(2 ** -10), await scaled(2 ** 40)];
  large.holdings.forEach((money, i) => expect(money / 2 ** 40).toBeCloseTo(small.holdings[i] * 2 ** 10, 12));
});

test('nearly linear problems with many caps end with a tight bound', async () => {
  const model = factorModel(8, 80, 6, 0, 0.02);
  const start = { holdings: model.assets.map((_, i) => (i % 4 === 0 ? 1 : 0)) };
  const result = await allocate(model, start, { riskAversion: 0.2, cost: 0.0005, maxWeight: 0.02 }, QUICK);
  expect(result.status).toBe('converged');
  expect(result.gap!.basisPoints).toBeLessThan(0.1);
});

test('past the peak of quadratic utility it warns, and burns no money', async () => {
  const settings = { riskAversion: 2, cost: 0.05, cashFlows: [900], riskAversionAt: 'start' } as const;
  const { warnings, costs, trades } = await allocate(factorModel(1, 4), HELD, settings, QUICK);
  expect(warnings.join()).toMatch(/quadratic utility falls/);
  expect(costs).toBeCloseTo(0.05 * sum(trades.map(Math.abs)), 9);
});

test.each([0, 1e-6])('with a risk of %d, long only, all goes to the best asset', async (std) => {
  const model = independentModel([1.001, 1.0011, 0.999], [std, std, std]);
  const { holdings, status, iterations } = await allocate(model, { wealth: 100 }, {}, QUICK);
  expect({ holdings, status, iterations }).toEqual({ holdings: [0, 100, 0], status: 'converged', iterations: 32 });
});

test('a model with riskless profit is refused when nothing limits it', async () => {
  const riskless = independentModel([1.01], [0]);
  const attempt = allocate(riskless, { wealth: 1 }, { allowShort: true, utility: 'log', cost: 0 }, QUICK);
  await expect(attempt).rejects.toThrow(/grow without limit/);
});

test('a run can be cancelled or timed out, and still gives a feasible answer', async () => {
  const stop = new AbortController();
  const options = { ...QUICK, iterations: 1000 };
  const onProgress = ({ iteration }: { iteration: number }) => iteration === 3 && stop.abort();
  const cancelled = await allocate(factorModel(1, 4), HELD, {}, { ...options, signal: stop.signal, onProgress });
  expect(cancelled).toMatchObject({ status: 'cancelled', iterations: 3 });
  const late = await allocate(factorModel(1, 4), HELD, {}, { ...options, timeLimit: 1e-9 });
  expect(late.status).toBe('time-limit');
  expect(sum(late.holdings) + late.cash + late.costs).toBeCloseTo(1000, 9);
});

describe('conflicting limits are named, and no others', () => {
  const FREE = { wealth: 1000 };
  const front = { name: 'front', assets: ['A', 'B'] };
  test.each<[Start, PortfolioSettings, string[]]>([
    [FREE, { minWeight: 0.3, maxWeight: 0.9 }, ['min weight 0.3', 'no borrowing']],
    [FREE, { maxWeight: 0.2, groups: [{ ...front, min: 0.5 }] }, ['group "front" min 0.5', 'max weight 0.2']],
    [HELD, { maxWeight: 0.2, tradeLimit: 50, cashFloor: 0.05 }, ['trade limit 50', 'max weight 0.2']],
    [HELD, { cashFloor: 0.5, maxTurnover: 0.1, maxWeight: 0.9 }, ['max turnover 0.1', 'cash floor 0.5']],
    [HELD, { cashFlows: [-600], maxTurnover: 0.1 }, ['max turnover 0.1', 'no borrowing']],
    [HELD, { cashFlows: [-1500] }, ['cash flows']],
  ])('%j with %j', async (start, settings, limits) => {
    const error = await allocate(factorModel(1, 4), start, settings, QUICK).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InfeasibleError);
    expect(error.conflicts).toEqual(limits);
  });
});

describe('a bad setting is an error that names it', () => {
  test.each<[object, RegExp]>([
    [{ cost: 1.5 }, /cost must be a fraction/],
    [{ cost: NaN }, /cost must be/],
    [{ maxWeight: 10 }, /maxWeight must be .*0\.1 is 10%/],
    [{ maxWeight: { a: 0.1 } }, /Did you mean "A"/],
    [{ minWeight: [0, 0] }, /2 values for 4 assets/],
    [{ cashRate: 0.03 }, /cashRate needs its unit/],
    [{ cashRate: { annual: 0.05 }, borrowRate: { annual: 0.01 } }, /borrowRate is below cashRate/],
    [{ cashFlows: [1, 2, 3] }, /Set stages to 4/],
    [{ stages: 1 }, /stages must be/],
    [{ utility: 'log', riskAversion: 3 }, /Log utility/],
    [{ maxWieght: 0.1 }, /"maxWieght" is not a setting/],
  ])('%j', async (settings, message) => {
    const attempt = allocate(factorModel(1, 4), HELD, settings, QUICK);
    await expect(attempt).rejects.toThrow(InputError);
    await expect(attempt).rejects.toThrow(message);
  });
});
