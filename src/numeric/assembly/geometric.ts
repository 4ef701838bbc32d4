// Read by both compilers, so it imports nothing.

/** 1 + ratio + ratio² + …, to `terms` terms, of which the last may be a part. */
export function geometricSum(ratio: number, terms: number): number {
  const whole = Math.floor(terms);
  const next = ratio ** whole;
  return (ratio === 1 ? whole : (1 - next) / (1 - ratio)) + (terms - whole) * next;
}
