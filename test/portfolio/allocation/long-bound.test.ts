// The optimiser's own answers lose next to nothing, so any bound covers them. These holdings are bad on purpose.
import { expect, test } from 'vitest';
import { allocate } from '../../../src/index.js';
import { SIGNALLED, STEADY, STOCK, TWO_STOCKS } from '../../support/dynamic/cases.js';
import { independent, inShares, oneAsset, pair, WEALTH, type KnownProblem } from '../../support/dynamic/problems.js';
import { allocateAt } from '../../support/given-holdings.js';

/** How far a program's loss may be from that on a finer grid. */
const GRID_ERROR = 0.02;
const YEAR = { ...STOCK, periods: 12 };
const CRASH = { deviations: [-0.2, -0.04, -0.01, 0.01, 0.02, 0.03, 0.035, 0.045, 0.05, 0.06] };

const withWeights = (problem: KnownProblem, ...weights: number[][]) => ({ ...problem, weights });

/** The result at each of the weights, with its true loss in basis points. */
async function judged({ model, start, settings, solve, weights }: ReturnType<typeof withWeights>) {
  const optimum = solve();
  const results = [];
  for (const shares of weights) {
    const money = shares.map((share) => share * WEALTH);
    const result = await allocateAt(money, model, start, settings);
    expect(result.holdings).toEqual(money.map((amount) => expect.closeTo(amount, 3)));
    results.push({ ...result, loss: 1e4 * optimum.lossOf(shares) });
  }
  return results;
}

test.each([
  withWeights(oneAsset('one asset', YEAR), [0], [0.85], [0.99]),
  withWeights(oneAsset('a history with a crash', { ...YEAR, risk: CRASH, mean: 0.008, riskAversion: 4 }), [0], [0.85]),
  withWeights(oneAsset('withdrawals', { ...YEAR, objective: 'sum', cashFlows: new Array(12).fill(-0.02) }), [0.85]),
  withWeights(pair('a correlated pair', { ...TWO_STOCKS, periods: 8 }), [0.7, 0.05], [0, 0.9]),
  withWeights(
    independent('a signal', { periods: 8, riskAversion: 5, assets: [{ kind: SIGNALLED, held: 0.4, signal: -0.005 }] }),
    [0.4],
    [0.55],
  ),
])('both bounds lie between the true loss and twice that, with $name', async (problem) => {
  for (const { gap, policyGap, loss } of await judged(problem)) {
    expect(loss).toBeGreaterThan(5);
    expect(gap!.basisPoints).toBeGreaterThan((1 - GRID_ERROR) * loss);
    expect(gap!.basisPoints).toBeLessThanOrEqual(policyGap!.basisPoints);
    expect(policyGap!.basisPoints).toBeLessThan(2 * loss);
  }
});

// The shadow market's limit takes in every later decision, so for a small mistake in a long plan the switch's is lower.
test.each([
  withWeights(oneAsset('one asset', { ...STOCK, held: 0.5, buyCost: 0.0005, sellCost: 0.0005 }), [0.42], [0.6]),
  withWeights(
    oneAsset('dearer trades', { ...STOCK, periods: 36, held: 0.65, buyCost: 0.002, sellCost: 0.002 }),
    [0.65],
  ),
  withWeights(pair('a correlated pair', { ...TWO_STOCKS, cost: 0.0005, held: [0.4, 0.15] }), [0.4, 0.15]),
  withWeights(
    independent('four assets', {
      periods: 36,
      riskAversion: 8,
      assets: [0, 0.02, 0.08, 0.1].map((held) => ({ kind: { ...STEADY, cost: 0.0005 }, held })),
    }),
    [0, 0.02, 0.08, 0.1],
  ),
])('the bound is within 30% of a small loss, with $name', async (problem) => {
  for (const { gap, loss } of await judged(problem)) {
    expect(gap!.basisPoints / loss).toBeGreaterThan(1 - GRID_ERROR);
    expect(gap!.basisPoints / loss).toBeLessThan(1.3);
  }
});

test('the planning gain is the difference of two true losses, also where it is negative', async () => {
  const problem = withWeights(oneAsset('', YEAR), [0.55], [0.99]);
  const { model, start, settings } = problem;
  const single = await allocate(model, start, { ...settings, stages: 2 }, { threads: 1, samples: 4 });
  const singleLoss = 1e4 * problem.solve().lossOf(inShares(single.holdings));
  for (const { planningGain, gap, loss } of await judged(problem)) {
    expect(planningGain.basisPoints / (singleLoss - loss)).toBeCloseTo(1, 1);
    // Power utility has slope 1 at the starting wealth, and a year's growth lowers that a little.
    for (const { value, basisPoints } of [planningGain, gap!]) {
      expect(value / (1e-4 * basisPoints * WEALTH)).toBeCloseTo(1, 1);
    }
  }
});
