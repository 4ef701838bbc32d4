import { describe, expect, test } from 'vitest';
import { Random } from '../../src/numeric/random.js';
import { fitModel } from '../../src/returns/fit/fit.js';
import { tableOf } from './tables.js';

/** Weekly returns with exactly this annual mean and volatility. */
function asset(mean: number, volatility: number, seed: number, periods = 520): number[] {
  const random = new Random(seed);
  const draws = Array.from({ length: periods / 2 }, () => random.normal());
  const size = Math.sqrt(draws.reduce((sum, draw) => sum + draw ** 2, 0) / draws.length);
  return draws.flatMap((draw) => [draw, -draw]).map((draw) => mean / 52 + (draw * volatility) / size / Math.sqrt(52));
}
const meansOf = (columns: number[][], options = {}) =>
  fitModel(tableOf(columns), { dynamics: 'iid', ...options }).diagnostics.annualMean;
const [stocks, bonds, coin] = [asset(0.1, 0.16, 1), asset(0.02, 0.05, 2), asset(0.7, 0.75, 3)];

describe('the premium', () => {
  test('averages the long run and the history, by their years', () => {
    expect(meansOf([stocks])[0]).toBeCloseTo((30 * 0.45 * 0.16 + 10 * 0.1) / 40, 10);
    expect(meansOf([stocks], { longRunSharpe: 0.5, priorYears: 10 })[0]).toBeCloseTo(0.09, 10);
    expect(meansOf([stocks, bonds], { priorYears: 0 })).toEqual([expect.closeTo(0.1, 10), expect.closeTo(0.02, 10)]);
  });

  test('is halved for bonds alone, and stops growing at a volatility of 20%', () => {
    const longRun = (column: number[]) => meansOf([column], { priorYears: 1e12 })[0];
    expect(longRun(bonds)).toBeCloseTo((0.45 * 0.05) / 2, 3);
    expect(longRun(asset(0.1, 0.3, 1))).toBeCloseTo(0.45 * 0.2, 8);
  });

  test('is mostly the long run after a short rally, or for past winners, with a warning', () => {
    const rally = fitModel(tableOf([asset(0.9, 0.16, 1, 26)]));
    const winners = fitModel(tableOf([asset(0.3, 0.16, 1, 1560)]), { dynamics: 'iid' });
    for (const { diagnostics } of [rally, winners]) expect(diagnostics.meanShrinkage.annualTarget).toBeLessThan(0.09);
    expect(rally.warnings.join()).toContain('Under a year');
    expect(winners.warnings.join()).toContain('past winners');
  });

  test('is that of the market weights, if given', () => {
    const means = meansOf([stocks, bonds], { marketWeights: { A0: 6, A1: 4 }, priorYears: 1e12 });
    const mix = stocks.map((value, t) => 0.6 * value + 0.4 * bonds[t] - 0.068 / 52);
    expect(0.6 * means[0] + 0.4 * means[1]).toBeCloseTo(0.45 * Math.hypot(...mix) * Math.sqrt(52 / 520), 8);
    expect(() => meansOf([stocks], { marketWeights: { B: 1 } })).toThrow(/"B", which is not in the data/);
    expect(() => meansOf([stocks], { priorYears: 5, shrink: false })).toThrow(/uses no prior/);
  });
});

test("an asset's own extra return is weighed against four times the prior's years", () => {
  const ahead = stocks.map((value, t) => value + (0.05 + (t % 4 < 2 ? 1 : -1)) / 52);
  const [market, other] = meansOf([stocks, ahead], { marketWeights: { A0: 1 } });
  // The noise is uncorrelated with the market, so β is 1 and α is 5%, from ten years.
  expect(other - market).toBeCloseTo((0.05 * 10) / (10 + 4 * 30), 8);
});

test('leveraged funds get their multiple of the premium, even if listed late', () => {
  const levered = (times: number, from = 0) => coin.map((value, t) => (t < from ? NaN : (times * value) / 3));
  const means = meansOf([stocks, levered(1), levered(3), levered(-3, 300)], { keepOutliers: true });
  // Each keeps a ten-thousandth of its variance to itself.
  expect(means.slice(2)).toEqual([expect.closeTo(3 * means[1], 4), expect.closeTo(-3 * means[1], 4)]);
});

test('a coin is not the market, and a bond fund barely moves the others', () => {
  const [without, beside] = [meansOf([stocks, coin]), meansOf([stocks, coin, bonds])];
  expect(without[1]).toBeLessThan(0.12);
  without.forEach((mean, i) => expect(Math.abs(beside[i] - mean)).toBeLessThan(0.01));
});

test('bills set the cash rate at their current yield, and forecast nothing else', () => {
  const bills = stocks.map((_, t) => Math.min(0.05, t / 8000) / 52);
  const { model, diagnostics } = fitModel(tableOf([asset(0.1, 0.16, 4), bills]), {
    fallbackRiskFreeRate: 0.01,
    clustering: 'off',
  });
  expect(diagnostics.meanShrinkage).toMatchObject({ cashAsset: 'A1', annualCashRate: expect.closeTo(0.05, 10) });
  expect(diagnostics.annualMean[1]).toBeCloseTo(0.05, 10);
  expect(diagnostics.annualVolatility[1]).toBeCloseTo(0.001, 6);
  expect(model.loadings[1].every((loading) => Math.abs(loading) < 1e-9)).toBe(true);
  const alone = fitModel(tableOf([stocks]), { fallbackRiskFreeRate: 0.01 }).diagnostics;
  expect(alone.meanShrinkage.annualCashRate).toBeCloseTo(52 * (1.01 ** (1 / 52) - 1), 12);
});
