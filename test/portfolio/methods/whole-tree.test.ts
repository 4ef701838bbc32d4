import { describe, expect, test } from 'vitest';
import { allocate } from '../../../src/portfolio/allocation/allocate.js';
import { definePortfolio, type Start } from '../../../src/portfolio/problem/problem.js';
import type { PortfolioSettings } from '../../../src/portfolio/settings/table.js';
import { FEATURES, HELD } from '../cases.js';
import { bootstrapModel } from '../models.js';
import { solveWholeTree } from '../whole-tree.js';

const BASIS_POINT = 1e-4;
const SCS_ERROR = 0.01 * BASIS_POINT;

async function compare(rows: number, start: Start, given: PortfolioSettings) {
  const model = bootstrapModel(3, 4, rows);
  const settings = { cost: 0.002, riskAversion: 3, ...given };
  const portfolio = definePortfolio(model, start, settings);
  const result = await allocate(model, start, settings, { threads: 1 });
  const best = solveWholeTree(portfolio, settings);
  const today = result.holdings.map((money) => money / result.wealth);
  const loss = solveWholeTree(portfolio, settings, today).value - best.value;
  return { result, best, loss };
}

describe('three stages against the whole tree in SCS', () => {
  test.each(FEATURES)('%s', async (_name, start, settings) => {
    const { result, best, loss } = await compare(8, start, settings);
    expect(loss).toBeGreaterThan(-SCS_ERROR);
    expect(loss).toBeLessThan(0.2 * BASIS_POINT);
    expect(result.gap!.value / result.wealth).toBeGreaterThan(loss - SCS_ERROR);
    // A fixed plan is one policy among those that the tree allows.
    expect(result.fv.value + 4 * result.fv.standardError).toBeGreaterThan((best.value - SCS_ERROR) * result.wealth);
  });
});

describe('four stages against the whole tree in SCS', () => {
  // Unlimited leverage on so few outcomes is nearly free money, which the dynamic programs cover instead.
  test.each(FEATURES.filter(([name]) => name !== 'shorting and borrowing'))('%s', async (_name, start, settings) => {
    const { result, best, loss } = await compare(5, start, { cost: 0.004, ...settings, stages: 4 });
    // The solver sells a little more than it must ahead of a withdrawal that a limit makes hard to meet.
    const allowed = settings.cashFlows && settings.maxTurnover ? 1 : 0.3;
    // On credit these few outcomes ask for 22 times wealth. The steps then run out, and the answer must say how far off it is.
    const admitted = settings.borrowRate ? result.estimatedLoss!.basisPoints : 0;
    expect(Math.abs(loss)).toBeLessThan(Math.max(allowed, Math.min(2, admitted)) * BASIS_POINT);
    // Less the bound, the policy's value must not pass the optimum: the bound is on the whole policy.
    const { value, standardError } = result.resolveFv;
    expect(value + 3 * standardError).toBeGreaterThan((best.value - 5 * SCS_ERROR) * result.wealth);
    if (result.policyGap)
      expect(value - 2 * standardError - result.policyGap.value).toBeLessThan(
        (best.value + 5 * SCS_ERROR) * result.wealth,
      );
  });
});

describe('other horizons against the whole tree in SCS', () => {
  test.each<[string, PortfolioSettings]>([
    ['two stages', { stages: 2, maxWeight: 0.4 }],
    ['four stages', { stages: 4, cost: 0.006 }],
    ['four stages with a cap and a deposit', { stages: 4, maxWeight: 0.35, cashFlows: [0, 100] }],
  ])('%s', async (_name, settings) => {
    const { result, loss } = await compare(6, HELD, settings);
    expect(Math.abs(loss)).toBeLessThan(0.3 * BASIS_POINT);
    expect(result.gap!.value / result.wealth).toBeGreaterThan(loss - SCS_ERROR);
  });
});
