import { sampleCorrelation, sampleStandardDeviation } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { Random } from '../../src/numeric/random.js';
import { fitModel } from '../../src/returns/fit/fit.js';
import { average, correlation, covariance, knownMarket, tableOf } from './tables.js';

const volatility = (model, i) => Math.sqrt(covariance(model, i, i));

/** Stocks, then a twin of the first, -3 times the second, and bills. */
function withFunds(assets, periods) {
  const random = new Random(7);
  const stocks = knownMarket({ assets, periods }).table.returns.map((column) => [...column]);
  const noisy = (column, times) => column.map((value) => times * value + 0.002 * random.normal());
  return [...stocks, noisy(stocks[0], 1), noisy(stocks[1], -3), noisy(stocks[0], 0)];
}

test("a few assets keep the sample's correlations", () => {
  // Without the twin, which takes the correlations of the stock that it follows.
  const columns = withFunds(5, 200).toSpliced(5, 1);
  const { model } = fitModel(tableOf(columns));
  for (const [a, one] of columns.entries())
    for (const [b, other] of columns.entries())
      expect(correlation(model, a, b)).toBeCloseTo(sampleCorrelation(one, other), 3);
});

test('among many stocks, twins stay twins and bills stay calm', () => {
  const columns = withFunds(60, 104);
  const { model } = fitModel(tableOf(columns));
  expect(correlation(model, 0, 60)).toBeGreaterThan(0.99);
  expect(correlation(model, 1, 61)).toBeLessThan(-0.97);
  expect(volatility(model, 62) / sampleStandardDeviation(columns[62])).toBeCloseTo(1, 2);
});

test('the assets that look safest are about as risky as forecast, and the typical one is not padded', () => {
  const { table, truth } = knownMarket({ assets: 400, periods: 60, factors: 1 });
  const optimism = (options) => {
    const { model } = fitModel(table, options);
    const safest = [...model.assets.keys()].sort((a, b) => model.loadings[a][0] - model.loadings[b][0]).slice(0, 40);
    const risk = (of, held) => Math.sqrt(average(held.flatMap((a) => held.map((b) => covariance(of, a, b)))));
    const all = [...model.assets.keys()];
    return {
      picked: risk(truth, safest) / risk(model, safest) / (risk(truth, all) / risk(model, all)),
      own: average(all.map((i) => volatility(model, i))),
    };
  };
  const [shrunk, raw] = [optimism({}), optimism({ shrink: false })];
  expect(raw.picked).toBeGreaterThan(1.3);
  expect(Math.abs(shrunk.picked - 1)).toBeLessThan(0.15);
  expect(shrunk.own / raw.own).toBeCloseTo(1, 1);
});

test('recent rows count where volatilities drift', () => {
  const { returns } = knownMarket({ assets: 10, periods: 400, factors: 0 }).table;
  const columns = returns.map((column, i) => column.map((value, t) => value * 2 ** ((i % 2 ? t : -t) / 200)));
  const { model } = fitModel(tableOf(columns));
  const ratios = columns.map((column, i) => volatility(model, i) / sampleStandardDeviation([...column]));
  expect(Math.min(...ratios.filter((_, i) => i % 2))).toBeGreaterThan(1.1);
  expect(Math.max(...ratios.filter((_, i) => i % 2 === 0))).toBeLessThan(0.9);
});

describe('clustering', () => {
  /** A GARCH(1,1) market with persistence 0.95 and reaction 0.1, whose level scales the residuals too if `whole`. */
  function spells(assets, whole = true) {
    const random = new Random(3);
    let level = 1;
    const rows = Array.from({ length: 3000 }, () => {
      const scale = Math.sqrt(level);
      const shock = scale * random.normal();
      level = 0.05 + 0.85 * level + 0.1 * shock ** 2;
      return Array.from({ length: assets }, () => 0.01 * shock + 0.015 * (whole ? scale : 1) * random.normal());
    });
    return { table: tableOf(rows[0].map((_, i) => rows.map((row) => row[i]))), level };
  }
  const { table, level } = spells(30);

  test('is recovered, and the other fields keep the long-run level', () => {
    const { model } = fitModel(table);
    expect(Math.abs(model.clustering.persistence - 0.95)).toBeLessThan(0.025);
    expect(Math.abs(model.clustering.reaction - 0.1)).toBeLessThan(0.035);
    expect(Math.abs(model.clustering.current / level - 1)).toBeLessThan(0.2);
    expect(model.clustering.tailVariance).toBeLessThan(1.3);
    expect(volatility(model, 0) / Math.hypot(0.01, 0.015)).toBeCloseTo(1, 1);
  });

  test('is damped where it suits only the first factor', () => {
    expect(fitModel(spells(30, false).table, { clustering: 'on' }).model.clustering.reaction).toBeLessThan(0.05);
  });

  test('finds fat tails', () => {
    const random = new Random(5);
    const scales = Array.from({ length: 2000 }, () => (random.uniform() < 0.05 ? 2 : Math.sqrt(0.8 / 0.95)));
    const { returns } = knownMarket({ assets: 20, periods: 2000 }).table;
    const { clustering } = fitModel(tableOf(returns.map((column) => column.map((x, t) => x * scales[t])))).model;
    // The truth is 4. The fit counts the assets as few independent series, which damps it.
    expect(clustering.tailVariance).toBeGreaterThan(2.5);
    expect(clustering.tailVariance).toBeLessThan(4.5);
    expect(clustering.reaction).toBeLessThan(0.02);
  });

  test('is not found in i.i.d. normal returns', () => {
    for (let seed = 0; seed < 30; seed++)
      expect(fitModel(knownMarket({ assets: 1 + seed, periods: 300, seed }).table).model.clustering).toBeUndefined();
  });

  test.each([{ clustering: 'off' }, { dynamics: 'iid' }, { shrink: false }, { pure: true }, { factors: 0 }])(
    'is left out with %j',
    (options) => expect(fitModel(table, options).model.clustering).toBeUndefined(),
  );

  test('can be forced, given a factor', () => {
    const calm = knownMarket({ assets: 1, periods: 100 }).table;
    expect(fitModel(calm, { clustering: 'on' }).model.clustering.current).toBeCloseTo(1, 0);
    expect(() => fitModel(calm, { clustering: 'on', factors: 0 })).toThrow(/needs the factor model, with factors/);
  });
});
