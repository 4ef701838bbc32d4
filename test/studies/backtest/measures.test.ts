import { expect, it } from 'vitest';
import { bootstrapFor, compare } from '../../../src/studies/backtest/bootstrap.js';
import { gaugeFor } from '../../../src/studies/backtest/measures.js';
import { Random } from '../../../src/numeric/random.js';
import { createUtility } from '../../../src/portfolio/problem/utility.js';

function gauge(returns: number[], utility = createUtility('log', 1), cashRate = 0, rebalances = []) {
  return gaugeFor({ returns, rebalances }, { utilities: [utility], cashRate, model: { periodsPerYear: 4 } });
}
const measure = (...args: Parameters<typeof gauge>) => gauge(...args)(Int32Array.from(args[0].keys()));

it('gives the textbook measures of a year of four quarters', () => {
  const rebalances = [
    { period: 0, turnover: 1, costs: 0.001 },
    { period: 2, turnover: 0.5, costs: 0.0005 },
  ];
  const growth = 1.1 * 0.8 * 0.9 * 1.4;
  // The mean is 0.05, and the squared deviations add up to 0.21.
  const expected = {
    annualReturn: growth - 1,
    annualVolatility: 2 * Math.sqrt(0.07),
    sharpeRatio: (2 * 0.04) / Math.sqrt(0.07),
    maxDrawdown: 0.28,
    annualTurnover: 1.5,
    annualCosts: 0.0015,
    utility: Math.log(growth) / 4,
    certaintyEquivalent: 4 * (growth ** 0.25 - 1),
  };
  const measures = measure([0.1, -0.2, -0.1, 0.4], undefined, 0.01, rebalances);
  for (const [name, value] of Object.entries(expected)) expect(measures[name], name).toBeCloseTo(value, 12);
});

it('inverts each utility', () => {
  const sure = (kind, aversion: number, returns = [0.2, -0.1]) =>
    1 + measure(returns, createUtility(kind, aversion)).certaintyEquivalent / 4;
  expect(sure('power', 2)).toBeCloseTo(2 / (1 / 1.2 + 1 / 0.9), 12);
  expect(sure('exponential', 3)).toBeCloseTo(-Math.log((Math.exp(-3.6) + Math.exp(-2.7)) / 2) / 3, 12);
  // With b = 1/3 utility falls with the squared distance from 1.5.
  expect(sure('quadratic', 2)).toBeCloseTo(1.5 - Math.sqrt((0.09 + 0.36) / 2), 12);
  expect(sure('quadratic', 2, [9, 0])).toBeCloseTo(1.5 - Math.sqrt((8.5 ** 2 + 0.25) / 2), 10);
});

it('gives cash no Sharpe ratio from rounding', () => {
  expect(measure([0.01, 0.01 + 2e-16, 0.01], undefined, 0.005)).toMatchObject({ sharpeRatio: 0, annualVolatility: 0 });
});

it('has intervals that cover the true difference, and that the common market does not widen', () => {
  const [periods, trials, lead, noise] = [200, 150, 0.002, 0.01];
  const bootstrap = { ...bootstrapFor(periods, 1)!, resamples: 300 };
  let [covered, width] = [0, 0];
  for (let seed = 0; seed < trials; seed++) {
    const random = new Random(seed, 9);
    const logs = Array.from({ length: periods }, () => 0.05 * random.normal());
    const pair = [logs.map((log) => log + lead + noise * random.normal()), logs];
    const gauges = pair.map((series) => gauge(series.map(Math.expm1)));
    const [low, high] = compare(gauges, periods, bootstrap, seed).differences[0].utility.interval!;
    covered += Number(low <= lead && lead <= high) / trials;
    width += (high - low) / trials;
  }
  expect(covered).toBeGreaterThan(0.89);
  expect(width / ((2 * 1.96 * noise) / Math.sqrt(periods))).toBeCloseTo(1, 1);
});
