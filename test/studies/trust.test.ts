import { describe, expect, it } from 'vitest';
import { allocate, backtest, fitModel, resampleWeights } from '../../src/index.js';
import { Random } from '../../src/numeric/random.js';
import { compareCorrelations } from '../../src/studies/correlations.js';
import { checkRisk } from '../../src/studies/risk-check.js';
import { affordableResamples } from '../../src/studies/stability.js';
import { tableOf } from '../returns/tables.js';

/** Simulated independent returns. */
function simulated(stds: number[], rows: number, mean = 0.004) {
  const random = new Random(5);
  const columns = stds.map((std) => Float64Array.from({ length: rows }, () => mean + std * random.normal()));
  return { ...tableOf(columns), periodsPerYear: 12 };
}

describe('resampled weights', () => {
  const fit = { shrink: false, factors: 0 };

  it("vary as a mean's standard error implies", async () => {
    const table = simulated([0.05], 400, 0.01);
    const plan = await allocate(fitModel(table, fit).model, { wealth: 1 }, { stages: 2, riskAversion: 10 });
    const { moved, weights } = await resampleWeights(table, plan, { resamples: 100, fit });
    // w = μ / (Gσ²) has the standard error 1 / (Gσ√T) = 0.1, and a normal's mean distance is 0.8 of that.
    expect(Math.abs(moved - 0.08)).toBeLessThan(0.02);
    expect(Math.abs(weights[0].high - weights[0].low - 2 * 0.128)).toBeLessThan(0.07);
  });

  it('keep a late listing, the limits and the seed', async () => {
    const table = simulated([0.05, 0.05, 0.05], 120);
    table.returns[1].fill(NaN, 0, 60);
    table.returns[2].fill(NaN, 80);
    const plan = await allocate(fitModel(table, fit).model, { wealth: 1 }, { minWeight: [0.1, 0.2] });
    const stability = await resampleWeights(table, plan, { resamples: 8, fit });
    expect(stability.failed).toBe(0);
    expect(stability.weights[1].low).toBeGreaterThan(0.199);
    expect(await resampleWeights(table, plan, { resamples: 8, fit })).toEqual(stability);
    expect(affordableResamples(simulated([0.05, 0.05], 120), plan, fit)).toBe(20);
    expect(affordableResamples(simulated(Array(457).fill(0.05), 12), plan, fit)).toBe(0);
    expect(affordableResamples(table, { ...plan, settings: { horizon: '2m' } }, fit)).toBe(0);
  });
});

describe('the check of risk', () => {
  it('finds the known volatilities of equal weights and of least risk', () => {
    const [equal, least] = checkRisk(simulated([0.02, 0.06], 900), { factors: 0 }).portfolios;
    const truths = [Math.sqrt((12 * (0.02 ** 2 + 0.06 ** 2)) / 4), Math.sqrt(12 / (0.02 ** -2 + 0.06 ** -2))];
    [equal, least].forEach(({ forecast, realised }, k) => {
      expect(Math.abs(forecast / truths[k] - 1)).toBeLessThan(0.12);
      expect(Math.abs(realised / truths[k] - 1)).toBeLessThan(0.12);
    });
  });

  it('does not see the rows that it forecasts', () => {
    const table = simulated([0.02, 0.06], 60);
    const last = () => checkRisk(table, {}).portfolios[0].trials.at(-1)!;
    const calm = last();
    for (const series of table.returns) for (let t = 48; t < 60; t++) series[t] *= 3;
    expect(last().forecast).toBe(calm.forecast);
    expect(last().realised).toBeCloseTo(3 * calm.realised, 12);
    expect(checkRisk(simulated([0.02], 35), {}).portfolios).toEqual([]);
  });
});

it("sets a model's correlations beside those of the shared rows", () => {
  const table = simulated([0.02, 0.02], 40);
  table.returns[1].set(table.returns[0].map((value, t) => (t < 5 ? NaN : -2 * value)));
  const { model, sample } = compareCorrelations(table, fitModel(table, { factors: 0 }).model, 5);
  expect(model[0][1]).toBe(0);
  expect(sample[0][1]).toBeCloseTo(-1, 12);
});

it('warns of hindsight in a backtest with views', async () => {
  const table = simulated([0.04, 0.05], 40);
  const { warnings } = await backtest(table, { window: 36, threads: 1, view: `${table.assets[0]}=8%/year` });
  expect(warnings.join()).toMatch(/Your views .* hindsight/);
});
