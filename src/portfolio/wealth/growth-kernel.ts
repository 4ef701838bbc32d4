/** Normal returns are taken at so many evenly spaced points, out to so many standard deviations. */
const NORMAL = { points: 361, reach: 4.5 };
/** No mix loses more in one period. */
export const LEAST_GROWTH = 0.01;

/** The chances of moving `first`, `first` + 1, … nodes along a grid of log wealth. They come in fours. */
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
  const chances = new Float64Array(4 * Math.ceil((Math.floor(moveAt(NORMAL.reach)) - first + 2) / 4));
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

/** A table read by a cubic that never overshoots (Fritsch and Butland 1984). A line would blur a step more with every reading. */
export function readSharply(table: Float64Array, place: number): number {
  const below = place | 0;
  const along = place - below;
  if (along === 0) return table[below];
  const rise = table[below + 1] - table[below];
  const slopeWith = (other: number): number => (rise * other > 0 ? (2 * rise * other) / (rise + other) : 0);
  const first = below > 0 ? slopeWith(table[below] - table[below - 1]) : rise;
  const last = below + 2 < table.length ? slopeWith(table[below + 2] - table[below + 1]) : rise;
  return table[below] + along * (first + along * (3 * rise - 2 * first - last + along * (first + last - 2 * rise)));
}

/** The mean of a table after the move from one of its entries. */
export function meanAfter({ first, chances }: GrowthKernel, table: Float64Array, entry: number): number {
  // Four sums, so that no addition waits for the one before.
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let k = 0, at = entry + first; k < chances.length; k += 4, at += 4) {
    a += chances[k] * table[at];
    b += chances[k + 1] * table[at + 1];
    c += chances[k + 2] * table[at + 2];
    d += chances[k + 3] * table[at + 3];
  }
  return a + b + c + d;
}
