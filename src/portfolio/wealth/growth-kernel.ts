/** Normal returns are taken at so many evenly spaced points, out to so many standard deviations. */
const NORMAL = { points: 361, reach: 4.5 };
/** No mix loses more in one period. */
export const LEAST_GROWTH = 0.01;

/** The chances of moving `first`, `first` + 1, … nodes along a grid of log wealth. */
export interface GrowthKernel {
  readonly first: number;
  readonly chances: Float64Array;
}

/** One period's growth is normal. That of several is lognormal, with the mean and the variance of their product. */
export function growthKernel(growth: number, variance: number, periods: number, spacing: number): GrowthKernel {
  const logVariance = periods * Math.log1p(variance / growth ** 2);
  const moveAt = (z: number): number =>
    (periods === 1
      ? Math.log(Math.max(LEAST_GROWTH, growth + Math.sqrt(variance) * z))
      : periods * Math.log(Math.max(LEAST_GROWTH, growth)) - logVariance / 2 + Math.sqrt(logVariance) * z) / spacing;
  const first = Math.floor(moveAt(-NORMAL.reach));
  const chances = new Float64Array(Math.floor(moveAt(NORMAL.reach)) - first + 2);
  let total = 0;
  for (let k = 0; k < NORMAL.points; k++) {
    const z = NORMAL.reach * ((2 * k) / (NORMAL.points - 1) - 1);
    const [move, density] = [moveAt(z), Math.exp((-z * z) / 2)];
    const below = Math.floor(move);
    // The split between two nodes keeps the mean of wealth.
    const above = Math.expm1((move - below) * spacing) / Math.expm1(spacing);
    chances[below - first] += density * (1 - above);
    chances[below - first + 1] += density * above;
    total += density;
  }
  return { first, chances: chances.map((chance) => chance / total) };
}

/** The mean of a table after the move from one of its entries. */
export function meanAfter({ first, chances }: GrowthKernel, table: Float64Array, entry: number): number {
  let mean = 0;
  for (let k = 0, at = entry + first; k < chances.length; k++, at++) mean += chances[k] * table[at];
  return mean;
}
