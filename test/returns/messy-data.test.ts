import { describe, expect, test } from 'vitest';
import { allocate } from '../../src/portfolio/allocation/allocate.js';
import { Random } from '../../src/numeric/random.js';
import { fitModel } from '../../src/returns/fit/fit.js';
import { average, correlationErrors, covariance, knownMarket, rootMeanSquare, tableOf } from './tables.js';

const market = () => knownMarket({ assets: 12, periods: 200 }).table;
const withColumn = (column) => tableOf([...market().returns, column]);

describe('gaps', () => {
  test('correlations are recovered although no row is complete', () => {
    const { table, truth } = knownMarket({ assets: 30, periods: 1500 });
    const random = new Random(2);
    table.returns.forEach((column, i) => {
      column.fill(NaN, 0, i % 3 === 0 ? 700 : 0);
      for (let t = 0; t < 1500; t++) if (t % 30 === i || (t < 1499 && random.uniform() < 0.2)) column[t] = NaN;
    });
    const { model, diagnostics } = fitModel(table);
    const errors = correlationErrors(model, truth);
    expect([model.assets.length, diagnostics.periods, diagnostics.factors]).toEqual([30, 1500, 2]);
    expect(rootMeanSquare(errors)).toBeLessThan(0.04);
    // Zeros in the gaps would lower the correlations by about 0.1.
    expect(Math.abs(average(errors))).toBeLessThan(0.02);
  });

  test('a late listing costs the others no history', () => {
    const table = market();
    table.returns[0].fill(NaN, 0, 160);
    const [late, full] = [table, market()].map((data) => fitModel(data).diagnostics);
    expect(late.observations).toEqual([40, ...Array(11).fill(200)]);
    expect(late.annualSampleMean.slice(1)).toEqual(full.annualSampleMean.slice(1));
    expect(late.annualVolatility.slice(1)).toEqual(full.annualVolatility.slice(1).map((std) => expect.closeTo(std, 9)));
  });

  test('an asset listed in a boom is not credited with the boom', () => {
    const table = knownMarket({ assets: 12, periods: 400, meanSpread: 0.005 }).table;
    table.returns[0].set(table.returns[1].map((value, t) => (t < 300 ? NaN : value + 1e-6)));
    for (const column of table.returns) for (let t = 300; t < 400; t++) column[t] += 0.02;
    const { annualMean, annualSampleMean } = fitModel(table).diagnostics;
    expect(Math.abs(annualMean[0] - annualMean[1])).toBeLessThan(0.3 * (annualSampleMean[0] - annualSampleMean[1]));
  });

  test.each([
    ['delisted', [NaN, 180], /stopped trading: no return after period 180/],
    ['carried forward after delisting', [0, 180], /stopped trading: price unchanged since period 180/],
    ['just listed', [NaN, 0, 195], /too little history: 5 returns, 26 needed/],
    ['empty', [NaN], /no returns/],
  ])('an asset that is %s is left out by name', (_, damage, reason) => {
    const table = market();
    table.returns[3].fill(...damage);
    const { model, warnings } = fitModel(table);
    expect(model.assets).toEqual(table.assets.filter((name) => name !== 'A3'));
    expect(model.excluded).toEqual([{ asset: 'A3', reason: expect.stringMatching(reason) }]);
    expect(warnings[0]).toContain('A3');
  });

  test('a holiday in the last row keeps the asset, with a warning', () => {
    const table = market();
    table.returns[3][199] = NaN;
    const { model, warnings } = fitModel(table);
    expect(model.assets).toEqual(table.assets);
    expect(warnings.join()).toMatch(/No return at period 200 for A3/);
  });

  test('a price carried back to before the listing is not history', () => {
    const table = market();
    table.returns[3].fill(0, 0, 120);
    expect(fitModel(table).diagnostics.observations[3]).toBe(80);
  });
});

describe('odd columns', () => {
  test.each([0, 0.001])('a constant return of %d keeps its mean and is cash-like', (rate) => {
    const { diagnostics, warnings } = fitModel(withColumn(Array(200).fill(rate)));
    expect(diagnostics.annualMean[12]).toBeCloseTo(52 * rate, 10);
    expect(diagnostics.annualVolatility[12]).toBeCloseTo(0.001, 10);
    expect(warnings.join()).toContain('A12');
  });

  test('a money fund whose price seldom ticks stays calm', () => {
    const fund = Array.from({ length: 200 }, (_, t) => (t % 3 === 1 ? 0.0001 : 0));
    expect(fitModel(withColumn(fund)).diagnostics.annualVolatility[12]).toBeCloseTo(0.001, 5);
  });

  test("a thinly traded stock's lucky mean is shrunk like any other", () => {
    const stale = Array.from({ length: 200 }, (_, t) => [0, 0.06, 0, 0, -0.03][t % 5]);
    const { annualMean, annualSampleMean } = fitModel(withColumn(stale)).diagnostics;
    expect(annualMean[12] - average(annualMean)).toBeLessThan(0.5 * (annualSampleMean[12] - average(annualMean)));
  });

  test('a fund and its inverse do not add up to a riskless gain', () => {
    const { returns } = market();
    const fund = returns[0].map((_, t) => average(returns.map((column) => column[t])) + 0.003);
    const { annualMean } = fitModel(
      tableOf([...returns.map((column) => column.map((r) => r + 0.003)), fund, fund.map((r) => -r)]),
    ).diagnostics;
    expect(annualMean[12]).toBeGreaterThan(0.05);
    expect(Math.abs(annualMean[12] + annualMean[13])).toBeLessThan(0.02);
  });

  test('an even split between identical assets has the mean and risk of one', () => {
    const [{ model: single }, { model: twins }] = [fitModel(market()), fitModel(withColumn(market().returns[0]))];
    expect([twins.intercept[0], twins.intercept[12]]).toEqual([single.intercept[0], single.intercept[0]]);
    const split = (covariance(twins, 0, 0) + covariance(twins, 12, 12) + 2 * covariance(twins, 0, 12)) / 4;
    expect(split).toBeCloseTo(covariance(single, 0, 0), 14);
  });
});

describe('outliers', () => {
  const dirty = () => {
    const table = market();
    table.returns[5][100] = 946;
    return table;
  };

  test('one is named and capped, unless it is to be kept', () => {
    const { diagnostics, warnings } = fitModel(dirty());
    expect(diagnostics.cappedReturns).toBe(1);
    expect(warnings.join()).toContain('A5 +94600% at period 101');
    expect(diagnostics.annualVolatility[5] / fitModel(market()).diagnostics.annualVolatility[5]).toBeLessThan(1.2);
    expect(fitModel(dirty(), { keepOutliers: true }).diagnostics.annualSampleMean[5]).toBeGreaterThan(200);
  });

  test('one hardly moves the allocation', async () => {
    const weights = async (table) => (await allocate(fitModel(table).model, { wealth: 1 }, { stages: 2 })).holdings;
    const [clean, spoilt] = [await weights(market()), await weights(dirty())];
    expect(Math.abs(spoilt[5] - clean[5])).toBeLessThan(0.15);
  });

  test('a crash of 20% is left whole', () => {
    const table = market();
    for (const column of table.returns) column[50] = -0.2;
    expect(fitModel(table).diagnostics.cappedReturns).toBe(0);
  });
});

test('three unchanged prices do not stop an asset that has stood still before', () => {
  const table = market();
  table.returns[0].fill(0, 197)[50] = 0;
  expect(fitModel(table).model.assets).toHaveLength(12);
});

test('capped returns that the reader has named are only counted', () => {
  const table = market();
  table.returns[0][10] = 9;
  table.returns[1][20] = 0.6;
  const { warnings } = fitModel({ ...table, outliers: [{ asset: 0, period: 10, value: 9 }] });
  expect(warnings.join()).toMatch(
    /Capped 2 extreme returns for the fit: 1 possible data error; \S+ \+60% at period 21\./,
  );
});
