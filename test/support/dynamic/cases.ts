// Simulated monthly problems with known optima. Each feature moves the best holdings or the band.
import type { AssetKind } from './independent.js';
import type { OneAsset } from './one-asset.js';
import type { Pair } from './pair.js';
import { independent, oneAsset, pair, type KnownProblem } from './problems.js';

/** Without costs the best weight is about a half. */
export const STOCK: OneAsset = {
  ...{ periods: 24, held: 0.85, mean: 0.0054, risk: { std: 0.06 }, buyCost: 0.005, sellCost: 0.005 },
  ...{ utility: 'power', riskAversion: 3, objective: 'terminal' },
};

export const TWO_STOCKS: Pair = {
  ...{ periods: 18, held: [0.7, 0.05], means: [0.008, 0.006], stds: [0.07, 0.05], correlation: 0.5 },
  ...{ riskAversion: 4, cost: 0.004, cashRate: 0.001 },
};

export const STEADY: AssetKind = { mean: 0.002, std: 0.07, cost: 0.003 };
export const SIGNALLED: AssetKind = { ...STEADY, mean: 0.004, signal: { persistence: 0.8, shockStd: 0.002 } };
const VOLATILE: AssetKind = { mean: 0.003, std: 0.11, cost: 0.006 };
const UNREWARDED: AssetKind = { mean: 0, std: 0.06, cost: 0.004 };

const stock = (name: string, changes: Partial<OneAsset>): KnownProblem => oneAsset(name, { ...STOCK, ...changes });
const every = (periods: number, amount: number): number[] => new Array<number>(periods).fill(amount);
const CRASH_PRONE = [-0.2, -0.04, -0.01, 0.01, 0.02, 0.03, 0.035, 0.045, 0.05, 0.06];

export const LONG_CASES: readonly KnownProblem[] = [
  stock('power utility over five years', { periods: 60 }),
  stock('six periods, which barely repay a trade', { periods: 6, held: 0.05, buyCost: 0.01, sellCost: 0.01 }),
  stock('quadratic utility, summed', { utility: 'quadratic', objective: 'sum', periods: 12, held: 0.1, mean: 0.004 }),
  stock('log utility and interest', { utility: 'log', riskAversion: 1, cashRate: 0.0035, periods: 36, held: 0.95 }),
  stock('exponential utility, summed', { utility: 'exponential', objective: 'sum', held: 0.15 }),
  stock('free purchases and dear sales', { buyCost: 0, sellCost: 0.02, held: 0.2 }),
  stock('a history with a crash', { risk: { deviations: CRASH_PRONE }, mean: 0.008, riskAversion: 4 }),
  stock('a cap just above the ideal weight', { maxWeight: 0.51, held: 0.2 }),
  stock('a least weight that forces a purchase', { minWeight: 0.48, held: 0.3 }),
  stock('a cash floor that forces a sale', { cashFloor: 0.48 }),
  stock('borrowing', { cashFloor: -1, mean: 0.0085, riskAversion: 2, risk: { std: 0.055 }, held: 0.9, periods: 12 }),
  stock('a short sale', { minWeight: -0.8, mean: -0.004, held: 0.1, periods: 12 }),
  stock('a trade limit, with a deposit to prepare for', { tradeLimit: 0.06, held: 0.58, cashFlows: [0, 0, 0, 1] }),
  stock('a turnover limit', { maxTurnover: 0.05 }),
  stock('a saver', { periods: 36, cashFlows: every(36, 0.03), riskAversion: 7, held: 0.1 }),
  stock('a retiree', { periods: 36, cashFlows: every(36, -0.012), held: 0.7, objective: 'sum' }),
  stock('one large withdrawal', { periods: 12, cashFlows: [...every(5, 0), -0.6], held: 0.6 }),
  pair('a correlated pair', TWO_STOCKS),
  pair('a pair that uses up the cash', { ...TWO_STOCKS, riskAversion: 2, held: [0.9, 0.1] }),
  pair('a pair with caps', { ...TWO_STOCKS, maxWeights: [0.5, 0.25], held: [0.48, 0.02] }),
  pair('a pair in a group', { ...TWO_STOCKS, maxTotal: 0.45, held: [0.43, 0] }),
  independent('thirty independent assets', {
    periods: 48,
    riskAversion: 8,
    assets: Array.from({ length: 30 }, (_, i) => ({
      kind: [STEADY, VOLATILE, UNREWARDED][i % 3],
      held: 0.01 * (i % 10),
    })),
  }),
  independent('large orders under market impact', {
    periods: 12,
    riskAversion: 8,
    assets: [0.3, 0, 0.2, 0.02, 0.1].map((held, i) => ({
      kind: { ...[STEADY, VOLATILE, UNREWARDED][i % 3], cost: 0.001, impact: 0.05 },
      held,
    })),
  }),
  independent('signals that fade', {
    periods: 18,
    riskAversion: 5,
    assets: [-0.005, 0.006, 0, 0.003].map((signal, i) => ({ kind: SIGNALLED, signal, held: [0.3, 0.1, 0.4, 0][i] })),
  }),
];
