import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { allocate } from '../../../src/portfolio/allocation/allocate.js';
import { definePortfolio } from '../../../src/portfolio/problem/problem.js';
import { settingsSchema } from '../../../src/portfolio/settings/schema.js';
import type { PortfolioSettings } from '../../../src/portfolio/settings/table.js';
import { nextMean, type FactorModel, type ReturnModel } from '../../../src/returns/models/model.js';
import { bootstrapModel } from '../models.js';

// A and B are near-twins, and D has no risk.
const model: FactorModel = {
  ...{ format: 'dsafolio-model', version: 1, kind: 'factor', assets: ['A', 'B', 'C', 'D'], periodsPerYear: 12 },
  intercept: [1.006, 1.006, 1.003, 1.001],
  loadings: [[1], [1], [-0.2], [0]],
  residualStd: [0.003, 0.003, 0.02, 0],
  factors: { current: [0.01], persistence: [0.1], shockStd: [0.04] },
  excluded: [{ asset: 'GONE', reason: 'no returns' }],
};
const define = (settings: PortfolioSettings, from: ReturnModel = model) =>
  definePortfolio(from, { wealth: 1 }, settings);
const means = (settings: PortfolioSettings, from?: ReturnModel) =>
  nextMean(define(settings, from).model).map((gross) => gross - 1);

describe('views', () => {
  const rows = bootstrapModel(3, 4, 30);
  const deviations = new Matrix(rows.deviations as number[][]);
  const loadings = new Matrix(model.loadings as number[][]).mul(0.04);

  it.each([
    ['factor', model, loadings.mmul(loadings.transpose()).add(Matrix.diag([9e-6, 9e-6, 4e-4, 1e-4]))],
    ['bootstrap', rows, deviations.transpose().mmul(deviations).div(30)],
  ])('give the textbook posterior mean for a %s model', (_, given, covariance) => {
    const from = given.kind === 'factor' ? { ...given, residualStd: [0.003, 0.003, 0.02, 0.01] } : given;
    const picks = new Matrix([
      [1, 0, 0, 0],
      [0, 1, -1, 0],
    ]);
    const prior = covariance.clone().mul(0.05);
    const spread = picks.mmul(prior).mmul(picks.transpose()).diag();
    const weighed = picks.transpose().mmul(inverse(Matrix.diag([(spread[0] * 0.7) / 0.3, (spread[1] * 0.2) / 0.8])));
    const before = Matrix.columnVector(means({}, from));
    const posterior = inverse(inverse(prior).add(weighed.mmul(picks))).mmul(
      inverse(prior)
        .mmul(before)
        .add(weighed.mmul(Matrix.columnVector([0.01, -0.002]))),
    );
    const view = ['A=1%/month', { asset: 'B', versus: 'C', return: { monthly: -0.002 }, confidence: 0.8 }];
    means(settingsSchema.parse({ view, confidence: 0.3 }), from).forEach((mean, i) =>
      expect(mean).toBeCloseTo(posterior.get(i, 0), 12),
    );
  });

  it("are exact at confidence 1, over the plan's period, and ignored at 0", () => {
    expect(means({ view: 'A=8%/year', confidence: 1, horizon: '2y', rebalance: 'yearly' })[0]).toBeCloseTo(0.08, 12);
    expect(means({ view: 'A=8%/year', confidence: 0 })).toEqual(means({}));
  });

  it('move a riskless asset alone', () => {
    const moved = means({ view: 'D=0.3%/month' });
    expect(moved[3]).toBeCloseTo(0.002, 12);
    expect(moved.slice(0, 3)).toEqual(means({}).slice(0, 3));
  });

  it('take a name that holds "vs"', () => {
    const named = { ...model, assets: ['Growth vs Value', 'B', 'C', 'D'] };
    expect(means({ view: 'Growth vs Value=1%/month', confidence: 1 }, named)[0]).toBeCloseTo(0.01, 12);
  });

  it.each([
    [['A=8%/year', 'C=1%/year', 'A=5%/year'], /contradict each other: "A=8%\/year", "A=5%\/year"\./],
    [['A=8%/year', 'C=5%/year', 'A vs C=1%/year'], /repeat or contradict/],
    ['a=8%/year', /Did you mean "A"/],
    ['A=8%', /needs its unit/],
    ['A=8/year', /0.05 is 5%/],
    ['A', /not one view/],
    ['A=8%/year,B=5%/year', /not one view/],
    ['A vs A=1%/year', /with itself/],
  ])('refuse %j', (view, message) => {
    expect(() => define({ view, confidence: 1 })).toThrow(message);
  });

  it('warn when unused or implausible', () => {
    expect(define({ view: 'A vs GONE=1%/year' }).warnings).toEqual([expect.stringMatching(/not used/)]);
    expect(define({ view: 'A vs B=10%/year' }).warnings).toEqual([expect.stringMatching(/Sharpe ratio of 3.3/)]);
    expect(define({ view: 'A=2%/year' }).warnings).toEqual([]);
  });
});

it('warns when expected returns set near-twins apart, and only then', () => {
  expect(define({ expectedReturns: 'A=2%/year' }).warnings).toEqual([expect.stringMatching(/A and B .*--view/)]);
  expect(define({ expectedReturns: 'A=2%,B=2%,C=20%/year' }).warnings).toEqual([]);
});

it('warns of large debt only when it is free', async () => {
  const borrows = async (settings: PortfolioSettings) => {
    const plan = await allocate(model, { holdings: {}, cash: 1 }, { stages: 2, cost: 0, ...settings }, { threads: 1 });
    return plan.warnings.filter((warning) => warning.includes('no interest'));
  };
  expect(await borrows({ cashFloor: -2 })).toEqual([expect.stringContaining('borrows 200%')]);
  expect(await borrows({ cashFloor: -1 })).toEqual([]);
  expect(await borrows({ cashFloor: -2, borrowRate: '0.5%/year' })).toEqual([]);
});
