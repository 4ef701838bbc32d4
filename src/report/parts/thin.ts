/** The places of at most about `most` values that draw the same line: the ends, and each stretch's lowest and highest. */
export function thin(values: readonly number[], most: number): number[] {
  if (values.length <= most) return [...values.keys()];
  const stretch = Math.ceil((2 * values.length) / most);
  const kept = new Set([0, values.length - 1]);
  for (let start = 0; start < values.length; start += stretch) {
    const part = values.slice(start, start + stretch);
    kept.add(start + part.indexOf(Math.min(...part))).add(start + part.indexOf(Math.max(...part)));
  }
  return [...kept].sort((a, b) => a - b);
}
