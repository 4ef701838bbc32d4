import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { allocate, backtest, efficientFrontier, InfeasibleError } from '../../../src/index.js';
import type { FactorModel, PortfolioSettings, ReturnModel, ReturnTable } from '../../../src/index.js';
import { Random } from '../../../src/numeric/random.js';
import { sum } from '../../../src/numeric/statistics.js';
import { decide } from '../../../src/portfolio/allocation/decide.js';
import { problemToSolve } from '../../../src/portfolio/mixes/follow-target.js';
import { frontierHtml } from '../../../src/report/frontier/html.js';
import { bootstrapModel, factorModel, independentModel } from '../models.js';

const MEANS = [0.004, 0.006, 0.012];
const STD = [0.02, 0.04, 0.08];
const independent = independentModel(
  MEANS.map((mean) => 1 + mean),
  STD,
);
const start = { holdings: [100, 600, 200], cash: 100 };

const normalised = (values: number[]): number[] => values.map((value) => value / sum(values));
const farthest = (a: ArrayLike<number>, b: readonly number[]): number =>
  Math.max(...b.map((value, i) => Math.abs(a[i] - value)));
const covariance = ({ loadings, residualStd, factors }: FactorModel): number[][] =>
  loadings.map((a, i) =>
    loadings.map(
      (b, j) => sum(factors.shockStd.map((s, k) => a[k] * b[k] * s * s)) + (i === j ? residualStd[i] ** 2 : 0),
    ),
  );

/** By SCS: the least x·Px subject to each row · x ≤ its limit. */
async function leastQuadratic(P: number[][], rows: [row: number[], limit: number][]): Promise<number> {
  const scs = await createRequire(import.meta.url)('scs-solver')();
  const settings = new scs.ScsSettings();
  scs.setDefaultSettings(settings);
  Object.assign(settings, { epsAbs: 1e-9, epsRel: 1e-9, verbose: 0 });
  const [m, n] = [rows.length, P.length];
  const data = {
    ...{ m, n, b: rows.map(([, limit]) => limit), c: P.map(() => 0) },
    A_x: P.flatMap((_, j) => rows.map(([row]) => row[j])),
    A_i: P.flatMap(() => [...rows.keys()]),
    A_p: Array.from({ length: n + 1 }, (_, j) => j * m),
    P_x: P.flatMap((column, j) => column.slice(0, j + 1).map((value) => 2 * value)),
    P_i: P.flatMap((_, j) => [...P.keys()].slice(0, j + 1)),
    P_p: Array.from({ length: n + 1 }, (_, j) => (j * (j + 1)) / 2),
  };
  return scs.solve(data, { z: 0, l: m }, settings).info.pobj;
}

describe('a target', () => {
  const models: Record<string, ReturnModel> = { 'AR(1)': factorModel(1), bootstrap: bootstrapModel(2, 3, 40) };
  const cases: PortfolioSettings[] = [
    {},
    { utility: 'exponential', riskAversion: 8, cashFlows: [500, -200] },
    { utility: 'log', cashRate: { perPeriod: 0.001 } },
    { horizon: '1y', deposit: { perPeriod: 300 } },
  ];
  for (const [kind, model] of Object.entries(models)) {
    it.each(cases)(`is the answer without costs, for the ${kind} model and %j`, async (settings) => {
      for (const mix of [
        [0.6, 0.4, 0],
        [0.2, 0.1, 0.3],
      ]) {
        const target = { ...Object.fromEntries(model.assets.map((name, i) => [name, mix[i]])), cash: 1 - sum(mix) };
        const { holdings } = await decide(problemToSolve(model, start, { ...settings, cost: 0, target }), {
          iterations: 2,
        });
        expect(
          farthest(
            holdings.map((money) => money / 1000),
            mix,
          ),
        ).toBeLessThan(1e-3);
      }
    });
  }

  it.each([
    ['equal-weight', [1, 1, 1]],
    ['min-risk', STD.map((std) => 1 / std ** 2)],
    ['max-sharpe', STD.map((std, i) => MEANS[i] / std ** 2)],
    ['risk-parity', STD.map((std) => 1 / std)],
  ] as const)('%s has its closed form for independent assets', (target, shares) => {
    const { targetWeights } = problemToSolve(independent, start, { target });
    expect(farthest(targetWeights!, normalised([...shares]))).toBeLessThan(1e-4);
  });

  it('gives correlated assets equal shares of risk under risk-parity', () => {
    // The first asset all but hedges the second, as an inverse fund does.
    const drawn = factorModel(3, 6, 2, 0, 0.001);
    const model = { ...drawn, loadings: [drawn.loadings[1].map((one) => -one), ...drawn.loadings.slice(1)] };
    const weights = problemToSolve(model, { wealth: 1 }, { target: 'risk-parity' }).targetWeights!;
    const parts = covariance(model).map((row, i) => weights[i] * sum(row.map((value, j) => value * weights[j])));
    expect(
      farthest(
        normalised(parts),
        parts.map(() => 1 / 6),
      ),
    ).toBeLessThan(1e-6);
  });

  it('stops at the edge of the band, cost / (G σ²) from the mix', async () => {
    const model = independentModel([1.01], [0.02]);
    const settings = { stages: 2, cost: 1e-4, target: { [model.assets[0]]: 0.5, cash: 0.5 } };
    const { target } = await allocate(model, { holdings: [900], cash: 100 }, settings);
    expect(target!.distance).toBeCloseTo(1e-4 / (2 * 0.02 ** 2), 3);
  });

  it('leaves the real returns and flows in the forecast and the outlook', async () => {
    const model = independentModel([1.02], [0.001]);
    const settings = { stages: 6, cost: 0, deposit: { perPeriod: 100 }, target: { [model.assets[0]]: 0.5, cash: 0.5 } };
    const { forecast, fan } = await allocate(model, { wealth: 1000 }, settings, { threads: 1 });
    expect(forecast.expectedReturn).toBeCloseTo(0.01, 4);
    expect(fan.wealth[4][2]).toBeCloseTo(1000 * 1.01 ** 5 + (100 * (1.01 ** 5 - 1)) / 0.01, 0);
  });

  it('warns of limits that it breaks, and of opinions that it ignores', () => {
    const settings = { target: [0.6, 0.4, 0], maxWeight: 0.5, expectedReturns: { perPeriod: 0.01 } };
    expect(problemToSolve(independent, start, settings).warnings.join()).toMatch(/max weight.*not the trades/);
  });

  it('is followed in a backtest, beside the mixes as benchmarks', async () => {
    const random = new Random(1);
    const returns = STD.map((std) => Float64Array.from({ length: 64 }, () => 0.005 + std * random.normal()));
    const table: ReturnTable = {
      ...{ assets: ['A', 'B', 'C'], returns, dates: null, periodsPerYear: 12 },
      ...{ values: 'returns', lastPrices: null, summary: '', warnings: [] },
    };
    const options = { window: 60, cost: 0, threads: 1, target: { A: 0.5, C: 0.3, cash: 0.2 } };
    const { strategies } = await backtest(table, { ...options, compare: ['min-risk'] });
    const final = Object.fromEntries(strategies.map(({ name, wealth }) => [name, wealth[4]]));
    const expected = [60, 61, 62, 63].reduce(
      (wealth, t) => wealth * (1 + 0.5 * returns[0][t] + 0.3 * returns[2][t]),
      1,
    );
    expect(final.target).toBeCloseTo(expected, 10);
    expect(final.dsa).toBeCloseTo(expected, 3);
    expect(strategies.find(({ name }) => name === 'min-risk')!.rebalances[0].weights[0]).toBeGreaterThan(0.5);
  });
});

describe('the efficient frontier', () => {
  it('has the least risk that SCS finds for each return, in even steps', async () => {
    const model = factorModel(4, 8, 2, 0);
    const { periodsPerYear, intercept } = model;
    const { points } = await efficientFrontier(model, { maxWeight: 0.3, minWeight: 0.02 }, { points: 8 });
    const unit = (i: number, sign: number): number[] => intercept.map((_, j) => (i === j ? sign : 0));
    const annual = covariance(model).map((row) => row.map((value) => value * periodsPerYear));
    const step = (points[7].annualReturn - points[0].annualReturn) / 7;
    for (const [k, { annualReturn, annualVolatility }] of points.entries()) {
      const least = await leastQuadratic(annual, [
        [intercept.map((gross) => (1 - gross) * periodsPerYear), 1e-9 - annualReturn],
        [intercept.map(() => 1), 1],
        ...intercept.flatMap((_, i): [number[], number][] => [
          [unit(i, 1), 0.3],
          [unit(i, -1), -0.02],
        ]),
      ]);
      expect(annualVolatility / Math.sqrt(least)).toBeCloseTo(1, 4);
      expect(Math.abs((annualReturn - points[0].annualReturn) / step - k)).toBeLessThan(0.02);
    }
  });

  it('is a line of the best Sharpe ratio without limits, and marks the holdings and the plan', async () => {
    const frontier = await efficientFrontier(independent, { allowShort: true }, { points: 4, start });
    const sharpe = Math.hypot(...MEANS.map((mean, i) => mean / STD[i])) * Math.sqrt(independent.periodsPerYear);
    for (const point of frontier.points) expect(point.annualReturn).toBeCloseTo(sharpe * point.annualVolatility, 5);
    expect(frontier.marks[0]).toMatchObject({ name: 'today', weights: [0.1, 0.6, 0.2] });
    expect(await frontierHtml(frontier)).toMatch(/<svg.*plan.*risk-parity/s);
  });

  it('names limits that conflict', async () => {
    await expect(efficientFrontier(independent, { minWeight: 0.4 })).rejects.toThrow(InfeasibleError);
  });
});
