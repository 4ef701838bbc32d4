import { describe, expect, it } from 'vitest';
import { InfeasibleError } from '../../../src/errors.js';
import { allocate } from '../../../src/portfolio/allocation/allocate.js';
import { decide, decideSinglePeriod } from '../../../src/portfolio/allocation/decide.js';
import { evaluate } from '../../../src/portfolio/allocation/evaluate-saved.js';
import { parsePlan } from '../../../src/portfolio/allocation/plan-file.js';
import { evaluatePlan } from '../../../src/portfolio/evaluation/evaluate.js';
import { solveTuned } from '../../../src/portfolio/methods/optimise.js';
import { definePortfolio, type Start } from '../../../src/portfolio/problem/problem.js';
import type { PortfolioSettings } from '../../../src/portfolio/settings/table.js';
import { factorModel, independentModel } from '../models.js';

const CASH: Start = { wealth: 1000 };
const HELD: Start = { holdings: [300, 20, 250, 130, 200], cash: 100 };
const held = (holdings: readonly number[]) => holdings.filter((money) => money !== 0);

describe('few and tidy holdings', () => {
  const cases: [string, Start, PortfolioSettings][] = [
    ['one period from cash', CASH, { stages: 2 }],
    ['one period from holdings', HELD, { stages: 2, minPosition: 0.3 }],
    ['three stages from cash', CASH, { minPosition: 0.3 }],
    ['three stages from holdings', HELD, {}],
    ['a horizon from holdings', HELD, { horizon: '3m' }],
  ];
  it.each(cases)(
    'gains what enumeration does: %s',
    async (_, start, { minPosition = 0, ...rest }) => {
      for (const seed of rest.horizon ? [1] : [1, 2]) {
        // Odd seeds have forecasts that move, which later trades exploit.
        const base = factorModel(seed, 5, 1, seed % 2 === 1 ? 0.3 : 0);
        const model = { ...base, intercept: base.intercept.map((gross) => gross + 0.006) };
        const settings = { ...rest, cost: 0.003, riskAversion: 3 };
        const score = async (limits: PortfolioSettings) => {
          const portfolio = definePortfolio(model, start, { ...settings, ...limits });
          const { plan } = await solveTuned(portfolio, { seed: 7, iterations: 8 });
          return evaluatePlan(portfolio, plan, {
            seed: 7,
            policy: 'resolve',
            reduceVariance: true,
            estimator: 'paths',
            samples: 200,
          }).value;
        };
        const only = (assets: number[], share: number) => model.assets.map((_, i) => (assets.includes(i) ? share : 0));
        let best = Infinity;
        for (let i = 0; i < 5; i++) {
          for (let j = minPosition > 0 ? i : i + 1; j < 5; j++)
            best = Math.min(best, await score({ minWeight: only([i, j], minPosition), maxWeight: only([i, j], 1) }));
        }
        const gain = (await score({ maxWeight: 0 })) - best;
        const found = await allocate(model, start, { ...settings, maxHoldings: 2, minPosition }, { threads: 1 });
        const chosen = found.selection!.assets.map((asset) => model.assets.indexOf(asset));
        const reached = await score({ minWeight: only(chosen, minPosition), maxWeight: only(chosen, 1) });
        const loss = reached - (await score({}));
        expect(held(found.holdings).length).toBeLessThanOrEqual(2);
        expect(reached - best).toBeLessThan(0.005 * gain);
        expect(Math.abs(found.selection!.loss.value - loss)).toBeLessThan(0.01 * gain);
      }
    },
    60000,
  );

  it('keeps the largest Sharpe ratios of independent assets, long or short', async () => {
    const model = independentModel([1.004, 0.99, 1.002, 1.012, 1.006], [0.1, 0.1, 0.1, 0.1, 0.2]);
    const settings = { allowShort: true, cost: 0, maxHoldings: 2, minPosition: 0.55 };
    const portfolio = definePortfolio(model, CASH, settings);
    for (const { holdings } of [await decide(portfolio), decideSinglePeriod(portfolio)]) {
      expect(holdings.map(Math.sign)).toEqual([0, -1, 0, 1, 0]);
      expect(holdings[1]).toBeCloseTo(-550, 6);
    }
  });

  it('keeps its choice in later periods, and a saved plan repeats FV', async () => {
    const model = independentModel([1.004, 1.005, 1.003, 1.006, 1.002], [0.1, 0.1, 0.1, 0.1, 0.1]);
    const result = await allocate(model, HELD, { horizon: '3m', maxHoldings: 2 }, { threads: 1 });
    expect(result.selection).toMatchObject({ search: 'heuristic', assets: ['B', 'D'] });
    expect(result.binding).toEqual([{ limit: 'max holdings 2' }]);
    for (const trades of result.plan.trades.slice(1)) expect(held([trades[0], trades[2], trades[4]])).toEqual([]);
    const saved = parsePlan(JSON.parse(JSON.stringify(result)));
    expect(evaluate(model, saved, { threads: 1 }).value).toBeCloseTo(result.fv.value, 6);
    expect(() => evaluate(model, saved, { maxHoldings: 1 })).toThrow('uses 2 assets');
  });

  it('meets groups, and names those that need too many assets', async () => {
    const model = factorModel(2, 6);
    const groups = ['AB', 'CD', 'EF'].map((name) => ({ name, assets: [...name], min: 0.1 }));
    const { holdings } = await decide(definePortfolio(model, CASH, { groups, maxHoldings: 3 }));
    expect([0, 2, 4].map((i) => held(holdings.slice(i, i + 2)).length)).toEqual([1, 1, 1]);
    const refused = allocate(model, CASH, { groups, maxHoldings: 2, minPosition: 0.01, maxWeight: 0.9 });
    await expect(refused).rejects.toBeInstanceOf(InfeasibleError);
    await expect(refused).rejects.toMatchObject({
      conflicts: ['max holdings 2', ...groups.map(({ name }) => `group "${name}" min 0.1`)],
    });
  });
});
