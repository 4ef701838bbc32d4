// AssemblyScript.
import { Input, Output, Vector } from './vector';

/** The value with `rank` values below it, among the first `count`, by Hoare's method. Reorders them. None may be NaN. */
export function selectAmong(values: Vector, count: i32, rank: i32): f64 {
  for (let low = 0, high = count - 1; low < high;) {
    // A pivot from a fixed place would be slow on sorted or periodic values.
    const pivot = values[low + <i32>((<u32>(low + 31 * high) * 0x9e3779b1) % <u32>(high - low + 1))];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const swapped = values[left];
      values[left++] = values[right];
      values[right--] = swapped;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
  return values[rank];
}

/** The median, but of two middle values the lower: gaps of 31 and 61 days are monthly with a month missing. */
export function typicalOf(values: Input): f64 {
  return values.length > 0 ? selectAmong(values, values.length, (values.length - 1) >> 1) : -Infinity;
}

/** Replaces each of `ranks`, which rise, by the value that has so many below it. */
export function selectRanks(values: Input, ranks: Output): void {
  for (let k = 0, done = 0; k < ranks.length; k++) {
    const rank = <i32>ranks[k];
    ranks[k] = selectAmong(values.from(done), values.length - done, rank - done);
    done = rank;
  }
}
