import { describe, expect, test } from 'vitest';
import { evaluate, type Allocation, type PortfolioSettings } from '../../../src/index.js';
import { Random } from '../../../src/numeric/random.js';
import { followRule } from '../../../src/portfolio/allocation/plan-rule.js';
import { normalModel, planLife, STOCKS_AND_BONDS } from './support.js';

const RETIREE = { horizon: '20y', withdraw: '65/year' };

/** Follows weights by year and wealth on paths of the test's own, in STOCKS_AND_BONDS. */
function simulate(weightsAt: (year: number, wealth: number) => number[], withdrawal = 65, paths = 6000) {
  const random = new Random(7);
  const ends = Array.from({ length: paths }, () => {
    let wealth = 1000;
    for (let year = 0; year < 20; year++) {
      const [a, b] = [random.normal(), random.normal()];
      const [stocks, bonds] = wealth < 0 ? [0, 0] : weightsAt(year, wealth);
      wealth = wealth * (1 + stocks * (0.06 + 0.18 * a) + bonds * (0.022 + 0.004 * a + 0.055 * b)) - withdrawal;
    }
    return wealth;
  }).sort((a, b) => a - b);
  return { ruin: ends.filter((wealth) => wealth < 0).length / paths, median: ends[paths / 2] };
}
const followed = ({ rule }: Allocation, withdrawal?: number) =>
  simulate((year, wealth) => followRule(rule!, year, wealth).weights, withdrawal);

describe('money that lasts', () => {
  test('beats the safest fixed mix on both counts, and more risk aversion never runs out more often', async () => {
    const [safest] = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
      .map((share) => simulate(() => [share, 1 - share]))
      .sort((a, b) => a.ruin - b.ruin);
    const plans = [];
    for (const riskAversion of [0.5, 2, 1000]) plans.push(await planLife({ ...RETIREE, riskAversion }));
    const ruins = plans.map(({ outlook }) => outlook.chanceOfRuin);
    expect(ruins).toEqual([...ruins].sort((a, b) => b - a));
    expect(ruins[0]).toBeLessThan(safest.ruin + 0.012);
    const { ruin, median } = followed(plans[1]);
    expect(ruin).toBeLessThan(safest.ruin - 0.03);
    expect(median).toBeGreaterThan(0.9 * safest.median);
    expect(Math.abs(ruin - ruins[1])).toBeLessThan(0.015);
    const [{ weights, chanceOfRuin }] = plans[1].outlook.fixedMixes;
    expect(Math.abs(simulate(() => [...weights]).ruin - chanceOfRuin)).toBeLessThan(0.02);
  });

  test('takes almost no chances where cash only just pays for everything', async () => {
    const { outlook } = await planLife({ horizon: '20y', withdraw: '49/year', riskAversion: 1 });
    expect(outlook.chanceOfRuin).toBeLessThan(0.002);
  });
});

describe('a limit on running out', () => {
  test('is used up and kept, under the lasting errors too', async () => {
    const { outlook } = await planLife({ ...RETIREE, maxRuin: 0.27, inflationRisk: '1.5%/year' });
    expect(outlook.chanceOfRuin).toBeLessThanOrEqual(0.27);
    expect(outlook.chanceOfRuin).toBeGreaterThan(0.26);
  });

  test('gives the least possible where it cannot be met', async () => {
    const { outlook, warnings } = await planLife({ ...RETIREE, maxRuin: 0.01 });
    const safest = await planLife({ ...RETIREE, objective: 'goal' });
    expect(warnings.join()).toMatch(/No plan was found that keeps the chance of running out within 1/);
    expect(outlook.chanceOfRuin).toBeLessThan(safest.outlook.chanceOfRuin + 0.003);
  });

  test('finds the most that can be spent', async () => {
    const plan = await planLife({ horizon: '20y', withdraw: 'max', maxRuin: 0.1 });
    expect(plan.settings.withdraw).toEqual([`${plan.maxWithdrawal}/year`]);
    expect(Math.abs(followed(plan, plan.maxWithdrawal).ruin - 0.1)).toBeLessThan(0.015);
  });

  test('which from cash alone is an annuity', async () => {
    const settings = { horizon: '10y', withdraw: 'max', maxRuin: 0.01, cashRate: '3%/year', maxWeight: 0 };
    const annuity = (1000 * 0.03) / (1 - 1.03 ** -10);
    const { maxWithdrawal } = await planLife(settings);
    expect(maxWithdrawal! / annuity).toBeLessThanOrEqual(1);
    expect(maxWithdrawal! / annuity).toBeGreaterThan(0.985);
  });
});

// Das, Ostrov, Radhakrishnan and Srivastav (2020). They have lognormal returns and 15 mixes; ours are normal, and do a little better.
test.each([
  [10, 2, 0.669],
  [20, 3, 0.843],
])('in %i years, %i times the wealth is reached about as often as published', async (years, multiple, published) => {
  const drifts = [0.0493, 0.077, 0.0886];
  // The Cholesky factor of their covariances, grown with the year's drift.
  const root = [[0.04123], [-0.04123, 0.19468], [-0.05093, 0.14794, 0.12134]].map((row, i) =>
    row.map((x) => x * Math.exp(drifts[i])),
  );
  const model = normalModel(drifts.map(Math.expm1), root);
  const { outlook } = await planLife({ horizon: `${years}y`, goal: 1000 * multiple, objective: 'goal' }, model);
  expect(outlook.chanceOfGoal! - published).toBeGreaterThan(-0.005);
  expect(outlook.chanceOfGoal! - published).toBeLessThan(0.03);
});

describe('chosen spending', () => {
  test.each([
    [4, 0],
    [3, 0.03],
  ])("follows Merton's closed form at risk aversion %i and a discount of %f", async (g, discount) => {
    const [rate, premium, std, years] = [0.02, 0.05, 0.18, 15];
    const model = normalModel([(rate + premium) / 4], [[std / 2]], 4);
    const settings = {
      horizon: `${years}y`,
      riskAversion: g,
      cashRate: { perPeriod: rate / 4 },
      discount: { annual: discount },
    };
    const { rule, spending, holdings, wealth } = await planLife({ ...settings, objective: 'spending' }, model);
    const nu = (Math.log1p(discount) + (g - 1) * (rate + (premium / std) ** 2 / (2 * g))) / g;
    const share = (quarter: number) => Math.expm1(-nu / 4) / Math.expm1(-nu * (years - quarter / 4));
    expect(spending! / 1000 / share(0)).toBeCloseTo(1, 2);
    expect(wealth).toBeCloseTo(1000 - spending!, 9);
    expect(Math.abs(holdings[0] / wealth - premium / (g * std ** 2))).toBeLessThan(0.015);
    for (const quarter of [7, 31, 56])
      expect(Math.abs(followRule(rule!, quarter, 600).spending / 600 / share(quarter) - 1)).toBeLessThan(0.01);
  });

  const inCash: PortfolioSettings = { horizon: '10y', objective: 'spending', maxWeight: 0 };
  test.each<[string, PortfolioSettings, number]>([
    ['is even', {}, 100],
    ['counts a pension to come', { deposit: '50/year:4y-' }, 125],
    ['cannot borrow against one', { deposit: '500/year:7y-' }, 125],
    ['leaves a bequest', { bequest: 300 }, 70],
    ['keeps money for a withdrawal', { withdraw: '200@6y' }, 80],
    ['keeps to a cap', { maxSpending: '60/year' }, 60],
    ['keeps to a floor', { minSpending: '130/year' }, 130],
  ])('from cash alone %s', async (_, settings, expected) => {
    const { spending } = await planLife({ ...inCash, ...settings });
    expect(Math.abs(spending! / expected - 1)).toBeLessThan(0.02);
  });

  test('says when a bequest is out of reach', async () => {
    expect((await planLife({ ...inCash, bequest: 5000 })).warnings.join()).toMatch(/leaves only \d+% of the bequest/);
  });

  test('falls with the root of the chance of being alive, at risk aversion 2', async () => {
    const { spending, fan } = await planLife({ ...inCash, age: 85 });
    const roots = Array.from({ length: 10 }, (_, t) => Math.exp((Math.exp(-0.3) * (1 - Math.exp(t / 10))) / 2));
    expect(spending! * roots.reduce((a, b) => a + b)).toBeCloseTo(1000, -1);
    expect(fan.spending![6][2] / spending!).toBeCloseTo(roots[6], 2);
  });

  test('secures a floor before it takes risk, and the later trades follow the rule at their own prices', async () => {
    const prices = { inflation: '10%/year', inflationRisk: '0%/year', cashRate: '10%/year' };
    const model = normalModel([0.16], [[0.2]]);
    const { outlook, rule, plan, wealth } = await planLife(
      { horizon: '10y', objective: 'spending', minSpending: '80/year', ...prices },
      model,
    );
    expect(outlook.chanceOfRuin).toBeLessThan(0.002);
    let [held, total] = [plan.initial[0], wealth];
    for (const year of [1, 2, 3, 4]) {
      total = 1.1 * total + 0.06 * held;
      held = 1.16 * held + plan.trades[year][0];
      const { spending, weights } = followRule(rule!, year, total / 1.1 ** year);
      total -= spending * 1.1 ** year;
      expect(held / total).toBeCloseTo(weights[0], 2);
    }
  });

  test('works under a target, from holdings and with costs', async () => {
    const settings = { horizon: '10y', objective: 'spending', target: [0.5, 0.5], cost: 0.002 } as const;
    const plan = await planLife(settings, STOCKS_AND_BONDS, { holdings: [500, 500] });
    expect(plan.spending).toBeGreaterThan(105);
    expect(-plan.trades[0] - plan.trades[1] - plan.costs).toBeCloseTo(plan.spending!, 6);
    expect(plan.holdings[0] / plan.wealth).toBeCloseTo(0.5, 1);
    expect(plan.fan.realWealth.at(-1)![2]).toBeLessThan(1);
  });
});

test("`evaluate` gives the FV of a life's plan again", async () => {
  const plan = await planLife({ horizon: '6y', withdraw: '170/year', cost: 0.002 });
  expect(evaluate(STOCKS_AND_BONDS, plan, { samples: 4, threads: 1 }).value).toBeCloseTo(plan.fv.value, 6);
});
