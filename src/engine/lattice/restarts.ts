import { clamp } from '../dsa/vectors.js';

// The iterates are reflected and drawn towards an anchor with weight 1 / (k + 1) (Halpern's averaging). Moving the
// anchor up to the iterate from time to time makes the error of a linear problem fall geometrically.

/** `first`, `last` and `now` are squared lengths of a step: k steps ago, at the last look, and now. */
export function restartIsDue(first: number, last: number, now: number, shareOfAllSteps: number): boolean {
  return now <= 0.04 * first || (now <= 0.64 * first && now > last) || shareOfAllSteps >= 0.4;
}

/**
 * The steps are best when the weight is ‖y* - y_0‖ / ‖x* - x_0‖, which nobody knows. The squared distances moved
 * since the anchor, in the norms of the current steps, stand in for them.
 */
export function rebalanced(weight: number, primal: number, dual: number, boldness: number): number {
  if (primal + dual === 0) return weight;
  return clamp(weight * clamp(Math.sqrt(dual / primal), 1 / 16, 16) ** boldness, 1e-8, 1e8);
}
