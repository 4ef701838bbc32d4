// Read by both compilers, so it imports nothing.

/** 1 + ratio + ratio² + …, to `terms` terms, of which the last may be a part. */
export function geometricSum(ratio: number, terms: number): number {
  const whole = Math.floor(terms);
  const next = ratio ** whole;
  return (ratio === 1 ? whole : (1 - next) / (1 - ratio)) + (terms - whole) * next;
}

/** The mean over the coming periods of a level that returns to 1, keeping `persistence` of its distance in each. */
export function meanLevel(persistence: number, level: number, periods: number): number {
  return level === 1 ? 1 : 1 + ((level - 1) * geometricSum(persistence, periods)) / periods;
}
