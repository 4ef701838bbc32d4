import { describe, expect, test } from 'vitest';
import { Random } from '../../src/numeric/random.js';
import { fitModel } from '../../src/returns/fit/fit.js';
import { covariance, knownMarket, tableOf } from './tables.js';

const random = new Random(5);
const noise = (std: number, mean = 0): number[] => Array.from({ length: 520 }, () => mean + std * random.normal());
const plus = (base: ArrayLike<number>, extra: number[], times = 1): number[] =>
  extra.map((x, t) => times * base[t] + x);
const fit = (columns: ArrayLike<number>[]) => fitModel(tableOf(columns), { riskFreeRate: 0.03, dynamics: 'iid' });
/** The annual mean and volatility of a portfolio that costs nothing. */
function spread(model, weights: number[]): { mean: number; volatility: number } {
  let [mean, variance] = [0, 0];
  weights.forEach((w, a) => {
    mean += w * model.intercept[a];
    weights.forEach((v, b) => (variance += w * v * covariance(model, a, b)));
  });
  return { mean: 52 * mean, volatility: Math.sqrt(52 * variance) };
}
const [market, bonds] = [noise(0.022, 0.0016), noise(0.007, 0.0005)];

describe('twins', () => {
  test.each([2, 30])('have one risk and mean beside %i other assets, though one is listed late', (assets) => {
    const [fund, ...others] = knownMarket({ assets: assets + 1, periods: 520 }).table.returns;
    const twin = plus(fund, noise(0.0005)).fill(NaN, 0, 300);
    const { model, warnings } = fit([twin, fund, ...others]);
    expect(spread(model, [1, -1]).mean).toBeCloseTo(0, 10);
    expect(spread(model, [1, -1]).volatility).toBeLessThan(0.006);
    expect(covariance(model, 0, 0)).toBeCloseTo(covariance(model, 1, 1), 12);
    expect(warnings.join()).toContain('A0 as A1.');
  });

  test('differ by a clear fee, which is no riskless profit', () => {
    const { model } = fit([market, plus(market, noise(0.0002, -0.01 / 52)), bonds]);
    const { mean, volatility } = spread(model, [1, -1]);
    expect(Math.abs(mean - 0.01)).toBeLessThan(0.0015);
    expect(mean / volatility).toBeLessThan(1.001);
  });
});

test.each([0, 1])('an index with weights of 1 / rank^%i has the risk and mean of its members', (power) => {
  const { returns } = knownMarket({ assets: 30, periods: 520 }).table;
  const sizes = returns.map((_, i) => (i + 1) ** -power);
  const weights = sizes.map((size) => size / sizes.reduce((a, b) => a + b));
  const index = market.map((_, t) => weights.reduce((total, w, i) => total + w * returns[i][t], 0));
  const { model } = fit([...returns, index]);
  const { mean, volatility } = spread(model, [...weights, -1]);
  expect(volatility).toBeLessThan(0.003);
  expect(Math.abs(mean)).toBeLessThan(1e-4);
  // With a tenth of its variance from elsewhere, it is an asset like any other.
  expect(fit([...returns, plus(index, noise(0.008))]).warnings).toEqual([]);
});

test.each([1, 0.62])('a lucky stock beside funds earns only its β, at %f of the usual volatility', (scale) => {
  const own = noise(0.03).map((x, t, all) => 0.003 + (t % 2 ? -all[t - 1] : x));
  const columns = [market, plus(market, noise(0.011), 0.9), bonds, plus(market, own, 1.1), noise(0.022)];
  const { model, diagnostics } = fit(columns.map((column) => column.map((x) => scale * x)));
  const { marketLeaders, annualCashRate } = diagnostics.meanShrinkage!;
  const weight = (name: string): number => marketLeaders.find(({ asset }) => asset === name)!.weight;
  expect(weight('A3')).toBeLessThan(0.02);
  // As volatile, but apart from stocks, as gold is.
  expect(weight('A4')).toBeGreaterThan(0.04);
  const excess = diagnostics.annualMean.map((mean) => mean - annualCashRate);
  const beta = covariance(model, 0, 3) / covariance(model, 0, 0);
  expect(Math.abs(excess[3] - beta * excess[0])).toBeLessThan(0.006);
});
