import { withTerms, type Portfolio } from '../problem/problem.js';
import type { AssetLimit } from '../terms/term.js';

/** An asset's part in a plan. The side matters only under a least position; 'open' is not decided yet. */
export type Role = 'long' | 'short' | 'out' | 'open';

/** One role for each asset. Once it is made, the problem is convex again. */
export type Choice = readonly Role[];

export type HoldingLimits = Pick<Portfolio, 'maxHoldings' | 'minPosition'>;

export const roleOf = (holding: number): Role => (holding > 0 ? 'long' : holding < 0 ? 'short' : 'out');
export const isChosen = (role: Role): boolean => role === 'long' || role === 'short';

export function needsChoice({ maxHoldings, minPosition, model }: Portfolio): boolean {
  return maxHoldings < model.assets.length || minPosition > 0;
}

/** As reports and conflicts call them. */
export function limitNames({ maxHoldings, minPosition }: HoldingLimits): string[] {
  return [
    ...(maxHoldings < Infinity ? [`max holdings ${maxHoldings}`] : []),
    ...(minPosition > 0 ? [`min position ${minPosition}`] : []),
  ];
}

/** The problem with a choice stated as limits on single assets, which hold in every period. */
export function withChoice(portfolio: Portfolio, choice: Choice | undefined): Portfolio {
  if (!choice) return portfolio;
  const { minPosition } = portfolio;
  const name = limitNames(portfolio).join(' with ');
  const limit = (on: AssetLimit['on'], side: Role, sign: number): AssetLimit => {
    const values = new Float64Array(choice.length).fill(-sign * Infinity);
    choice.forEach((role, i) => {
      if (role === 'out') values[i] = 0;
      else if (role === side && minPosition > 0) values[i] = sign * minPosition;
    });
    return { shape: 'asset-limit', name, on, values };
  };
  return withTerms(portfolio, [...portfolio.terms, limit('minWeight', 'long', 1), limit('maxWeight', 'short', -1)]);
}
