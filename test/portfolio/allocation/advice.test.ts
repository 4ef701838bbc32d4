// Requests on which a plan can be the optimum of the wrong question. All models are simulated.
import { describe, expect, test, vi } from 'vitest';
import { allocate, evaluate, type FactorModel, type PortfolioSettings } from '../../../src/index.js';
import { TodayStage } from '../../../src/portfolio/methods/horizon/today-stage.js';
import { STOCK, TWO_STOCKS } from '../../support/dynamic/cases.js';
import { inShares, oneAsset, pair, shareOfGain } from '../../support/dynamic/problems.js';
import { allocateAt } from '../../support/given-holdings.js';
import { independentModel } from '../models.js';

const QUICK = { threads: 1, samples: 4, iterations: 2 };
const funds = independentModel([1.007, 1.006, 1.003], [0.045, 0.05, 0.015]);
const target = { A: 0.4, B: 0.2, C: 0.4 };

describe('in a wild spell', () => {
  // In the long run, Merton's weight is 0.005 / (4 · 0.05²) = 50%.
  const wild: FactorModel = {
    ...independentModel([1.005], [0.03]),
    ...{ version: 2, loadings: [[1]], factors: { current: [-0.02], persistence: [0.2], shockStd: [0.04] } },
    clustering: { current: 9, persistence: 0.7, reaction: 0.1, tailChance: 0, tailVariance: 1 },
  };
  const plan = (settings: PortfolioSettings) =>
    allocate(wild, { holdings: [0.5], cash: 0.5 }, { horizon: '1y', riskAversion: 4, ...settings }, QUICK);

  test("a plan of a year holds by long-run risk, while its forecast and outlook show the spell's", async () => {
    const { holdings, forecast, fan } = await plan({});
    expect(holdings[0]).toBeCloseTo(0.5, 6);
    expect(forecast.volatility).toBeCloseTo(0.5 * 3 * 0.05, 6);
    expect((fan.wealth[0][4] - fan.wealth[0][0]) / (2 * 1.645 * 0.075)).toBeCloseTo(1, 0.7);
  });

  test.each<PortfolioSettings>([{ timing: 'on' }, { horizon: '6m' }])('it sells with %o', async (settings) => {
    expect((await plan(settings)).holdings[0]).toBeLessThan(0.1);
  });

  test('a limit on risk follows the spell, today and on the paths', async () => {
    const { holdings, outlook } = await plan({ maxVolatility: { perPeriod: 0.03 } });
    expect(holdings[0]).toBeCloseTo(0.03 / 0.15, 3);
    expect(outlook.mix.at(-1)!.weights[0]).toBeGreaterThan(0.35);
    expect(outlook.mix[1].weights[0]).toBeLessThan(0.27);
  });

  test('a plan of version 2 is still scored with its spells', async () => {
    const timed = await plan({ timing: 'on' });
    const saved = { ...timed, version: 2, settings: { horizon: '1y', riskAversion: 4 } };
    expect(evaluate(wild, saved, { samples: 4 }).value).toBeCloseTo(timed.fv.value, 10);
  });
});

test('to raise cash by sales alone, it trims what is over its target', async () => {
  const start = { holdings: [48e3, 19e3, 33e3], cash: -8e3 };
  const { trades } = await allocate(funds, start, { target, neverBuy: ['*'], horizon: '2y' }, QUICK);
  expect(trades[0]).toBeLessThan(-7000);
  expect(trades[2]).toBe(0);
});

test('a target invests all but the floor on cash', async () => {
  const start = { holdings: [45e3, 20e3, 15e3], cash: 20e3 };
  const { cash, warnings } = await allocate(funds, start, { target, cashFloor: 0.001, horizon: '2y' }, QUICK);
  expect(cash).toBeCloseTo(100, 1);
  expect(warnings).toEqual([]);
});

test('flows are refused only where the mix that earns most cannot pay them', async () => {
  // At 6% a year, 100 pays 100 · 0.06 / (1 - 1.06⁻¹⁰) = 13.59 for ten years.
  const model = { ...independentModel([1.06], [0.2]), periodsPerYear: 1 };
  const paying = (amount: number) =>
    allocate(
      model,
      { wealth: 100 },
      { horizon: '10y', objective: 'terminal', cashFlows: new Array(10).fill(-amount) },
      QUICK,
    );
  const { outlook, planningGain } = await paying(13.5);
  expect(outlook.chanceOfRuin).toBeGreaterThan(0.3);
  expect(Math.abs(planningGain.basisPoints)).toBeLessThanOrEqual(1e4);
  await expect(paying(13.7)).rejects.toThrow(/period 10 .* any mix/);
});

test.each([
  pair('purchases only', { ...TWO_STOCKS, held: [0.1, 0.1], neverSell: [0, 1] }),
  pair('sales only', { ...TWO_STOCKS, held: [0.6, 0.4], neverBuy: [0, 1] }),
  pair('costs of 5%', {
    ...TWO_STOCKS,
    periods: 30,
    means: [0.022, 0.014],
    stds: [0.1, 0.11],
    held: [0.1, 0.7],
    cost: 0.05,
  }),
])('where the formulas fail, the paths correct them: $name', async (problem) => {
  const optimum = problem.solve();
  const { holdings, estimatedLoss } = await allocate(problem.model, problem.start, problem.settings, {
    threads: 1,
    samples: 4,
  });
  expect(shareOfGain(problem, optimum, holdings)).toBeGreaterThan(0.995);
  expect(Math.abs(estimatedLoss!.basisPoints - 1e4 * optimum.lossOf(inShares(holdings)))).toBeLessThan(0.05);
});

test('the bound knows that a holding cannot be sold', async () => {
  const { model, start, settings } = oneAsset('', { ...STOCK, held: 0.95, buysOnly: true });
  const { trades, gap } = await allocateAt(start.holdings, model, start, settings);
  expect(trades).toEqual([0]);
  expect(gap!.basisPoints).toBeLessThan(2);
});

test('an answer that a simple rival beats is never printed', async () => {
  const { model, start, settings } = oneAsset('', { ...STOCK, periods: 6, held: 0.5 });
  const fault = vi.spyOn(TodayStage.prototype, 'step').mockImplementation(function (this: TodayStage) {
    this.decision[0] = 0.9;
    return true;
  });
  const plan = await allocate(model, start, settings, { threads: 1, samples: 4 }).finally(() => fault.mockRestore());
  expect(plan).toMatchObject({ trades: [0], status: 'iteration-limit', iterations: 2 });
  expect(plan.warnings.join()).toContain('A simple rule did better');
});
