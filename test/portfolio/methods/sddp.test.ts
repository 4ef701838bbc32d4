import loadHighs from 'highs';
import { expect, it } from 'vitest';
import { bestFixedPlan, exactValue } from '../../../src/studies/experiments/best-fixed-plan.js';
import { Random } from '../../../src/numeric/random.js';
import { definePortfolio, type Portfolio, type Start } from '../../../src/portfolio/problem/problem.js';
import { sampleReturns } from '../../../src/portfolio/methods/sddp/scenarios.js';
import { portfolioLattice, solveWithSddp } from '../../../src/portfolio/methods/sddp/solve.js';
import { tradingStage } from '../../../src/portfolio/methods/sddp/trading-stage.js';
import type { PortfolioSettings } from '../../../src/portfolio/settings/table.js';
import { solveSddp } from '../../../src/engine/sddp/solve.js';
import { independent } from '../../studies/experiments/fixtures.js';

const highs = await loadHighs();
const { model } = independent([1.04, 1.02, 0.96], 0.1, 1);
const RETURNS = [
  [1.2, 0.97, 0.9],
  [0.88, 1.15, 0.95],
  [1.04, 0.94, 1.03],
].map((row) => Float64Array.from(row));

type Sum = [number, string][];

/** The whole tree as one LP in long and short parts, with the utility as tangents that refine until they are tight. */
function wholeTreeValue(
  p: Portfolio,
  { maxTurnover = Infinity, maxLeverage = Infinity, groups = [] }: PortfolioSettings,
) {
  const [rows, free, leaves] = [
    ['one = 1'],
    [] as string[],
    [] as { id: string; weight: number; utility: Portfolio['utilities'][0] }[],
  ];
  const text = (sum: Sum) => {
    const merged = new Map<string, number>();
    for (const [value, name] of sum) merged.set(name, (merged.get(name) ?? 0) + value);
    return [...merged].map(([name, value]) => `${value < 0 ? '-' : '+'} ${Math.abs(value)} ${name}`).join(' ');
  };
  const times = (factor: number, sum: Sum): Sum => sum.map(([value, name]) => [factor * value, name]);
  const node = (id: string, t: number, weight: number, before: Sum[], cashBefore: Sum) => {
    free.push(`w${id}`);
    rows.push(`${text([[-1, `w${id}`], ...before.flat(), ...cashBefore])} = 0`);
    if (t > 0) leaves.push({ utility: p.utilities[t - 1], id, weight: weight * p.utilityWeights[t - 1] });
    if (t === p.periods) return;
    const each = (name: string, value: (i: number) => number): Sum =>
      before.map((_, i) => [value(i), `${name}${id}_${i}`]);
    const within = (sum: Sum, least: number, most: number, of: Sum = [[1, `w${id}`]]) => {
      if (least > -Infinity) rows.push(`${text([...sum, ...times(-least, of)])} >= 0`);
      if (most < Infinity) rows.push(`${text([...sum, ...times(-most, of)])} <= 0`);
    };
    const held = before.map((_, i): Sum => [
      [1, `long${id}_${i}`],
      [-1, `short${id}_${i}`],
    ]);
    held.forEach((z, i) => {
      const [buy, sell] = [`buy${id}_${i}`, `sell${id}_${i}`];
      rows.push(`${text([...times(-1, z), ...before[i], [1, buy], [-1, sell]])} = 0`);
      if (p.tradeLimit[i] < Infinity) rows.push(`${buy} <= ${p.tradeLimit[i]}`, `${sell} <= ${p.tradeLimit[i]}`);
      within(z, p.minWeight[i], p.maxWeight[i]);
    });
    const cash: Sum = [
      [1, `lent${id}`],
      [-1, `owed${id}`],
    ];
    const proceeds = [...each('buy', (i) => -1 - p.costs.up[i]), ...each('sell', (i) => 1 - p.costs.down[i])];
    rows.push(`${text([...times(-1, cash), ...cashBefore, ...proceeds])} = 0`);
    within(cash, p.cashFloor, Infinity);
    within([...each('buy', () => 1), ...each('sell', () => 1)], -Infinity, maxTurnover);
    within([...each('long', () => 1), ...each('short', () => 1)], -Infinity, maxLeverage);
    for (const { assets, min = -Infinity, max = Infinity } of groups)
      within(
        assets.flatMap((asset) => held[p.model.assets.indexOf(asset)]),
        min,
        max,
        [...held.flat(), ...cash],
      );
    const cashLater: Sum = [
      [1 + p.cashRate, `lent${id}`],
      [-1 - p.borrowRate, `owed${id}`],
      [p.cashFlows[t], 'one'],
      ...each('short', (i) => -p.shortFee[i]),
    ];
    RETURNS.forEach((gross, k) =>
      node(
        id + k,
        t + 1,
        weight / 3,
        held.map((z, i) => times(gross[i], z)),
        cashLater,
      ),
    );
  };
  const opening = p.model.assets.map((_, i): Sum => [p.held ? [p.held[i], 'one'] : [1, `split${i}`]]);
  node('r', 0, 1, opening, [p.held ? [1 - p.held.reduce((sum, x) => sum + x), 'one'] : [1, 'unspent']]);
  rows.push('wr = 1');

  const tangent = (id: string, w: number) =>
    rows.push(
      `${text([
        [1, `loss${id}`],
        [leaves.find((leaf) => leaf.id === id)!.utility.slope(w), `w${id}`],
      ])} >= ${leaves.find((leaf) => leaf.id === id)!.utility.slope(w) * w - leaves.find((leaf) => leaf.id === id)!.utility.value(w)}`,
    );
  for (const { id } of leaves) for (const w of [0.5, 1, 1.5, 3]) tangent(id, w);
  const objective = text(leaves.map(({ id, weight }) => [weight, `loss${id}`]));
  const bounds = [...free, ...leaves.map(({ id }) => `loss${id}`)].map((name) => `${name} free`);
  for (;;) {
    const lp = ['Minimize', objective, 'Subject To', ...rows, 'Bounds', ...bounds, 'End'].join('\n');
    const { Status, ObjectiveValue, Columns } = highs.solve(lp, { output_flag: false });
    expect(Status).toBe('Optimal');
    const wealthAt = (id: string) => (Columns[`w${id}`] as { Primal: number }).Primal;
    const value = leaves.reduce((sum, { id, weight, utility }) => sum - weight * utility.value(wealthAt(id)), 0);
    if (value - ObjectiveValue < 5e-7) return value;
    for (const { id } of leaves) tangent(id, wealthAt(id));
  }
}

const HELD = { holdings: [10, 20, 40], cash: 30 };

it.each<[string, Start, PortfolioSettings]>([
  ["the paper's problem", { wealth: 3 }, { stages: 4, cost: 0.05, tradeLimit: 0.1, allowShort: true }],
  ['a long-only investor', HELD, { cost: 0.01, maxWeight: 0.4, cashFloor: 0.1, utility: 'power', riskAversion: 3 }],
  [
    'groups, turnover and cash flows',
    HELD,
    {
      ...{ buyCost: 0.002, sellCost: 0.01, maxTurnover: 0.3, cashFlows: [10, -5], objective: 'terminal' },
      groups: [{ name: 'g', assets: ['A1', 'A2'], min: 0.2, max: 0.45 }],
    },
  ],
  [
    'leverage, fees and interest',
    HELD,
    {
      ...{ allowShort: true, maxLeverage: 2.5, shortFee: { perPeriod: 0.01 } },
      ...{ cashRate: { perPeriod: 0.005 }, borrowRate: { perPeriod: 0.01 } },
    },
  ],
])('meets a whole-tree LP on %s', async (_name, start, settings) => {
  const portfolio = definePortfolio(model, start, settings);
  const stages = Array.from({ length: portfolio.periods }, (_, t) => tradingStage(portfolio, t));
  const result = await solveSddp(
    portfolioLattice(
      portfolio,
      stages,
      stages.map(() => RETURNS),
    ),
  );
  const expected = expect.closeTo(wholeTreeValue(portfolio, settings), 5);
  expect(result).toMatchObject({ status: 'converged', lowerBound: expected, upperBound: { value: expected } });
});

it('plans as well as the best fixed plan on a small instance, between its own bounds', async () => {
  const { problem, portfolio } = independent([1.1, 0.9, 1.15], 0.05, 2);
  const { plan, bounds } = await solveWithSddp(portfolio, { seed: 1, iterations: 8 });
  const best = bestFixedPlan(problem).value;
  expect(exactValue(problem, plan) - best).toBeLessThan(2e-4);
  expect(bounds!.lower).toBeLessThanOrEqual(bounds!.upper + 1e-9);
  expect(bounds!.lower).toBeCloseTo(best, 3);
});

it("matches its sample to the model's means and variances", () => {
  const sample = sampleReturns(model, 100, new Random(1));
  const moment = (i: number, j: number) =>
    sample.reduce((sum, row) => sum + (row[i] - model.intercept[i]) * (j < 0 ? 1 : row[j] - model.intercept[j]), 0) /
    100;
  expect([moment(0, -1), moment(1, 1), moment(0, 2)]).toEqual([0, 0.01, 0].map((x) => expect.closeTo(x, 12)));
});

it('refuses returns that depend on the stage before, and says why', async () => {
  const factors = { current: [0], persistence: [1], shockStd: [0.01] };
  const portfolio = definePortfolio({ ...model, loadings: [[1], [1], [1]], factors }, { wealth: 1 });
  await expect(solveWithSddp(portfolio, { seed: 1 })).rejects.toThrow(/independent from period to period/);
});
