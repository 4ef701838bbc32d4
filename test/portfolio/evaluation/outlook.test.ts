// Every plan here is pinned to one weight, so that the expected values do not depend on what the optimiser prefers.
import { describe, expect, test } from 'vitest';
import { allocate, type BootstrapModel, type PortfolioSettings } from '../../../src/index.js';
import { bootstrapModel } from '../models.js';

const WEALTH = 1000;
const WEIGHT = 0.6;
const QUICK = { threads: 1, samples: 4, iterations: 1 };
const close = (values: readonly number[], digits = 6) => values.map((value) => expect.closeTo(value, digits));
const sum = (values: readonly number[]) => values.reduce((a, b) => a + b, 0);

/** One asset, whose net returns are equally likely. */
function lottery(returns: readonly number[], periodsPerYear: number): BootstrapModel {
  const mean = sum(returns) / returns.length;
  const deviations = returns.map((value) => [value - mean]);
  return { ...bootstrapModel(1, 1), periodsPerYear, intercept: [1 + mean], deviations };
}

function pinned(model: BootstrapModel, settings: PortfolioSettings, weight = WEIGHT) {
  const start = { holdings: [weight * WEALTH], cash: (1 - weight) * WEALTH };
  return allocate(model, start, { cost: 0, minWeight: weight, maxWeight: weight, ...settings }, QUICK);
}

interface Path {
  /** At the start, and at the end of each period. */
  readonly wealth: readonly number[];
  readonly held: number;
  /** Purchases plus sales, and the wealth that they were made from, summed over the periods after the first. */
  readonly traded: number;
  readonly managed: number;
}

/** Every path of the pinned weight. They are equally likely, and one that runs out stays at zero. */
function everyPath(returns: readonly number[], flows: readonly number[], cost = 0): Path[] {
  let paths: Path[] = [{ wealth: [WEALTH], held: WEIGHT * WEALTH, traded: 0, managed: -WEALTH }];
  for (const flow of flows) {
    paths = paths.flatMap(({ wealth, held, traded, managed }) => {
      const now = wealth.at(-1)!;
      const trade = now > 0 ? Math.abs(WEIGHT * now - held) : 0;
      return returns.map((r) => ({
        wealth: [...wealth, now > 0 ? Math.max(0, now * (1 + WEIGHT * r) - cost * trade + flow) : 0],
        held: WEIGHT * now * (1 + r),
        traded: traded + trade,
        managed: managed + now,
      }));
    });
  }
  return paths;
}

const shareOf = (paths: readonly Path[], happens: (path: Path) => boolean) =>
  paths.filter(happens).length / paths.length;
const turnoverOf = (paths: readonly Path[]) =>
  sum(paths.map(({ traded }) => traded)) / sum(paths.map(({ managed }) => managed));
/** Three and a half standard errors of a share of independent paths. */
const noise = (chance: number, paths: number) => 3.5 * Math.sqrt((chance * (1 - chance)) / paths);

describe('a retiree, against all 1,024 paths of ten years', () => {
  const returns = [0.3, -0.18];
  const withdrawals = Array.from({ length: 10 }, (_, t) => -95 * 1.03 ** (t + 1));
  const paths = everyPath(returns, withdrawals);
  const settings = { horizon: '10y', rebalance: 'yearly', withdraw: '95/year', inflation: '3%/year' } as const;
  let planned: ReturnType<typeof pinned> | undefined;
  const plan = () => (planned ??= pinned(lottery(returns, 1), { ...settings, inflationRisk: '0%/year', goal: 250 }));

  test('runs out as often', async () => {
    const { outlook, fan } = await plan();
    const chance = shareOf(paths, ({ wealth }) => wealth[10] === 0);
    expect(noise(chance, fan.paths)).toBeLessThan(chance / 5);
    expect(Math.abs(outlook.chanceOfRuin - chance)).toBeLessThan(noise(chance, fan.paths));
  });

  test('ends above a goal that grows with prices as often', async () => {
    const { outlook, fan } = await plan();
    const goal = 250 * 1.03 ** 10;
    expect([outlook.goal, outlook.priceLevel]).toEqual(close([goal, 1.03 ** 10]));
    const chance = shareOf(paths, ({ wealth }) => wealth[10] >= goal);
    expect(Math.abs(outlook.chanceOfGoal! - chance)).toBeLessThan(noise(chance, fan.paths));
  });

  test('has the same percentiles each year, and none below zero', async () => {
    const { fan } = await plan();
    expect(fan.percentiles).toEqual([5, 25, 50, 75, 95]);
    expect(fan.wealth).toHaveLength(10);
    fan.wealth.forEach((row, t) =>
      row.forEach((money, k) => {
        const level = fan.percentiles[k] / 100;
        const below = (limit: number) => shareOf(paths, ({ wealth }) => wealth[t + 1] < limit);
        expect(below(money - 1e-3)).toBeLessThan(level + noise(level, 10_000));
        expect(below(money + 1e-3)).toBeGreaterThan(level - noise(level, 10_000));
      }),
    );
  });

  test('keeps the mix and trades as much, on the paths that still have money', async () => {
    const { outlook } = await plan();
    expect(outlook.mix).toEqual(withdrawals.map((_, years) => ({ years, weights: close([WEIGHT]) })));
    expect(Math.abs(outlook.annualTurnover / turnoverOf(paths) - 1)).toBeLessThan(0.03);
    expect(outlook.annualCosts).toBe(0);
  });
});

describe.each([2, 8])('over %i quarters with sure returns', (periods) => {
  const stages = periods + 1;

  test.each([0.05, -0.05])('of %f, wealth, turnover and costs are those of the one path', async (r) => {
    const [path] = everyPath([r], new Array(periods).fill(0), 0.01);
    const { fan, outlook } = await pinned(lottery([r], 4), { stages, cost: 0.01 });
    expect(fan.wealth).toEqual(path.wealth.slice(1).map((money) => close(new Array(5).fill(money), 4)));
    const turnover = 4 * turnoverOf([path]);
    expect([outlook.annualTurnover, outlook.annualCosts]).toEqual(close([turnover, 0.01 * turnover]));
    expect(outlook).toMatchObject({ chanceOfRuin: 0, goal: null, chanceOfGoal: null, priceLevel: 1 });
    // Weights are shares of the wealth that the costs leave.
    const costs = 0.01 * Math.abs(WEIGHT * (1 - WEIGHT) * r * WEALTH);
    expect(outlook.mix[1]).toEqual({ years: 0.25, weights: close([WEIGHT / (1 - costs / path.wealth[1])]) });
  });

  test.each([
    ['cash earns its rate', 0.6, 0.6 * 0.02 + 0.4 * 0.01],
    ['debt pays the higher one', 1.5, 1.5 * 0.02 - 0.5 * 0.03],
    ['a short sale pays its fee, and its proceeds earn interest', -0.5, -0.5 * 0.02 + 1.5 * 0.01 - 0.5 * 0.004],
  ])('%s', async (_, weight, growth) => {
    const rates = { cashRate: '1%/period', borrowRate: '3%/period', shortFee: '0.4%/period' };
    const { fan, forecast } = await pinned(lottery([0.02], 4), { stages, allowShort: true, ...rates }, weight);
    const expected = Array.from({ length: periods }, (_, t) => WEALTH * (1 + growth) ** (t + 1));
    expect(fan.wealth.map((row) => row[2])).toEqual(close(expected, 4));
    expect([forecast.expectedReturn, forecast.annualReturn]).toEqual(close([growth, 4 * growth], 9));
  });
});

test("today's trades are no part of the later turnover", async () => {
  const settings = { stages: 6, cost: 0, minWeight: WEIGHT, maxWeight: WEIGHT };
  const { trades, outlook } = await allocate(lottery([0], 4), { holdings: [0], cash: WEALTH }, settings, QUICK);
  expect([trades[0], outlook.annualTurnover]).toEqual(close([WEIGHT * WEALTH, 0]));
});
