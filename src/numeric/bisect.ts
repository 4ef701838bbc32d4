/** Where `holds` stops being true between `low`, where it is, and `high`. The answer is on the true side. */
export function bisect(holds: (x: number) => boolean, low: number, high: number, halvings: number = 64): number {
  for (let halving = 0; halving < halvings; halving++) {
    const middle = (low + high) / 2;
    if (holds(middle)) low = middle;
    else high = middle;
  }
  return low;
}
