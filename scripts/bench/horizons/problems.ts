// Simulated problems whose optimum a dynamic program gives.
import type { AssetKind } from '../../../test/support/dynamic/independent.js';
import { independent, pair, type KnownProblem } from '../../../test/support/dynamic/problems.js';

/** Eight kinds of stock, whose ideal weights add up to about 1, each held at 0 to 2.5 times its ideal. */
function stocks(count: number, periods: number, perYear: number, signals: boolean = false): KnownProblem {
  const riskAversion = Math.max(4, count / 10);
  const kinds = Array.from({ length: 8 }, (_, k): AssetKind => {
    const std = (0.2 + 0.04 * k) / Math.sqrt(perYear);
    const mean = (riskAversion * std ** 2) / count;
    const signal = signals ? { persistence: 0.6 + 0.05 * k, shockStd: 0.4 * mean } : undefined;
    return { mean, std, cost: ((1 + (k % 3)) * 0.012) / Math.max(12, perYear / 5), signal };
  });
  // Multiples of an irrational number spread evenly over [0, 1).
  const spread = (i: number, step: number): number => ((i + 1) * step) % 1;
  const assets = Array.from({ length: count }, (_, i) => ({
    kind: kinds[i % 8],
    held: (2.5 * spread(i, Math.SQRT2)) / count,
    signal: signals ? kinds[i % 8].mean * (2 * spread(i, Math.E) - 1) : 0,
  }));
  const name = `${count} ${signals ? 'with signals' : 'independent'}, ${perYear === 12 ? 'monthly' : 'daily'}`;
  return independent(name, { periods, riskAversion, assets });
}

const FUNDS = {
  periods: 60,
  means: [0.007, 0.0035],
  stds: [0.055, 0.02],
  correlation: 0.2,
  riskAversion: 4,
  cost: 0.002,
  cashRate: 0.002,
} as const;

export const PROBLEMS: readonly KnownProblem[] = [
  pair('Two stocks, quarterly', {
    ...{ periods: 8, held: [0.6, 0.1], means: [0.022, 0.018], stds: [0.12, 0.09], correlation: 0.4 },
    ...{ riskAversion: 4, cost: 0.01 },
  }),
  pair('Stocks and bonds, monthly', {
    ...{ periods: 120, held: [0.85, 0.15], means: [0.007, 0.003], stds: [0.05, 0.02], correlation: 0.1 },
    ...{ riskAversion: 4, cost: 0.005, cashRate: 0.001 },
  }),
  pair('Two funds, purchases only', { ...FUNDS, held: [0.2, 0.3], neverSell: [0, 1] }),
  pair('Two funds, sales only', { ...FUNDS, held: [0.6, 0.4], neverBuy: [0, 1] }),
  pair('Two funds, 3% turnover', { ...FUNDS, held: [0.55, 0.45], maxTurnover: 0.03 }),
  pair('Two funds, costs of 4%', { ...FUNDS, held: [0.9, 0.1], cost: 0.04 }),
  stocks(20, 24, 12),
  stocks(20, 252, 252),
  stocks(300, 12, 12),
  stocks(200, 60, 12),
  stocks(16, 36, 12, true),
];
