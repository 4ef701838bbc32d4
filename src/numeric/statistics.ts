// The fit runs inside every command, and importing a statistics package would take longer than a small fit does.

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** The count, mean and standard deviation (divisor: the count) of the values that are not NaN. */
export function moments(values: ArrayLike<number>): { count: number; mean: number; std: number } {
  let count = 0;
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    count++;
    total += values[i];
  }
  const centre = total / count;
  let squares = 0;
  for (let i = 0; i < values.length; i++) {
    const deviation = values[i] - centre;
    if (!Number.isNaN(deviation)) squares += deviation * deviation;
  }
  return { count, mean: centre, std: Math.sqrt(squares / count) };
}

/** The standard error of the mean of independent values. */
export function standardError(values: ArrayLike<number>): number {
  return moments(values).std / Math.sqrt(values.length - 1);
}

/** The value with `share` of the others below it, by quickselect. Reorders `values`. */
export function quantileInPlace(values: Float64Array, share: number): number {
  const rank = Math.min(values.length - 1, Math.floor(share * values.length));
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[rank];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const held = values[left];
      values[left++] = values[right];
      values[right--] = held;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
  return values[rank];
}

export function median(values: ArrayLike<number>): number {
  return quantileInPlace(Float64Array.from(values), 0.5);
}
