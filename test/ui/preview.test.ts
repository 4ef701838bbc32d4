import { expect, test, vi } from 'vitest';
import { allocate, efficientFrontier, fitModel, readData, type PortfolioSettings } from '../../src/index.js';
import { draftAllocation } from '../../src/portfolio/allocation/allocate.js';
import { MeanVarianceSolver } from '../../src/portfolio/mixes/mean-variance.js';
import { frontierFigure } from '../../src/ui/worker/frontier.js';
import type { Problem } from '../../src/ui/worker/prepare.js';
import { badYear } from '../../src/ui/worker/risk.js';

test('a draft holds nearly what the full answer does, and claims no score', async () => {
  const table = await readData('data/simulated-prices.csv', { onlyAssets: ['Tech-A', 'Bank-B', 'Food-B', 'Energy-C'] });
  const problem = [fitModel(table).model, { holdings: { 'Tech-A': 800 }, cash: 200 }, { horizon: '6m' }] as const;
  const [draft, full] = [await draftAllocation(...problem), await allocate(...problem, { threads: 1 })];
  draft.holdings.forEach((money, i) => expect(Math.abs(money - full.holdings[i])).toBeLessThan(20));
  expect(draft.fan.paths).toBeLessThan(full.fan.paths);
  expect(Object.keys(draft).filter((name) => /fv|gap|gain/i.test(name))).toEqual([]);
});

test('a bad year is the 5th percentile of lognormal growth', () => {
  // The standard lognormal, whose mean is exp(1/2), has its 5th percentile at 0.1930.
  expect(1 + badYear({ annualReturn: 0.5, annualVolatility: 1 })).toBeCloseTo(0.193, 3);
  expect(badYear({ annualReturn: 0, annualVolatility: 0 })).toBeCloseTo(0, 12);
});

test('the frontier is solved again only if a limit changes, or the risk aversion that ends it', async () => {
  const { model } = fitModel(await readData('data/simulated-funds.csv'));
  const start = { wealth: 1 };
  const draft = await draftAllocation(model, start, {});
  const solves = vi.spyOn(MeanVarianceSolver.prototype, 'at');
  const isSolved = async (settings: PortfolioSettings) => {
    solves.mockClear();
    await frontierFigure({ ...draft, settings }, { model, start, fitKey: 'funds' } as Problem);
    return solves.mock.calls.length > 0;
  };
  const steps = [{}, { riskAversion: 9 }, { allowShort: true }, { allowShort: true, riskAversion: 9 }];
  for (const [k, settings] of steps.entries()) expect(await isSolved(settings), `step ${k}`).toBe(k !== 1);
  solves.mockRestore();
  const [bold, careful] = await Promise.all([1, 9].map((riskAversion) => efficientFrontier(model, { riskAversion })));
  expect([careful.points, careful.marks]).toEqual([bold.points, bold.marks]);
});
