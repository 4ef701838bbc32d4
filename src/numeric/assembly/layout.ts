// Read by both compilers: the rows of a separable program's table, and the slots of its prices and totals.

export const PULL = 0;
export const GRADIENT = 1;
export const CENTER = 2;
export const STIFFNESS = 3;
export const COMPLIANCE = 4;
export const ANCHOR = 5;
export const UP_COST = 6;
export const DOWN_COST = 7;
export const NEGATIVE_COST = 8;
export const REACH = 9;
export const LEAST_SHARE = 10;
export const MOST_SHARE = 11;
export const LOWER = 12;
export const UPPER = 13;
export const SOLUTION = 14;
export const REACH_DOWN = 15;
export const IMPACT = 16;
/** ∂solution/∂pull, where impact makes that less than the compliance. */
export const GIVE = 17;
/** What the kinks add to the objective's slope, just below the solution and just above it. */
export const KINKED_BELOW = 18;
export const KINKED_ABOVE = 19;
export const UP_BIAS = 20;
export const DOWN_BIAS = 21;
/** Two rows for each kink follow: its signed distance from the anchor, and the rise in slope there. */
export const TABLE_ROWS = 22;

export const MOVE_COST = 0;
export const MOVEMENT = 1;
export const NEGATIVE = 2;
export const NEGATIVE_FEE = 3;
export const BEYOND_REACH = 4;
export const FEATURES = 5;
/** One more total: the quadratic part of the objective. */
export const QUADRATIC = 5;

// The rows of a program's second table, which has a column for each of the program's own rows.
export const MULTIPLIER = 0;
export const VALUE = 1;
export const OFFSET = 2;
export const SOFTNESS = 3;
export const REST = 4;
export const LEAST = 5;
export const MOST = 6;
export const SLOPE = 7;
export const ORIGIN = 8;
export const DIRECTION = 9;
export const WORKING = 10;
/** The linear part of the row, at the anchors. */
export const AT_ANCHOR = 11;
export const DUAL_ROWS = 12;
