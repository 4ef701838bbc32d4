// Read by both compilers.

/** The number of points on a frontier. */
export const FRONTIER_POINTS = 40;
/** Weights are taken of at least this wealth, so that a ruined investor holds next to nothing. */
export const LEAST_WEALTH = 1e-6;
/** The formulas of the band are about as good as this many paths. */
const PRIOR_DRAWS = 64.0;

/** The weight that so many paths get against them. */
export function trustIn(draws: number): number {
  return draws / (draws + PRIOR_DRAWS);
}

/** The nodes of the value of wealth lie closest within this distance of the wealth that just meets the flows. */
export const GRID_SPREAD = 0.02;

// The rows of a shadow market's swings. An asset's angle falls by RATE · (its surprise, less elasticity times the
// portfolio's, less SWING_CENTER). The rest are the means of the cosine and sine of that fall, alone and times the surprise.
export const RATE = 0;
export const SWING_CENTER = 1;
export const COS = 2;
export const SIN = 3;
export const SURPRISE_COS = 4;
export const SURPRISE_SIN = 5;
export const SWING_ROWS = 6;
