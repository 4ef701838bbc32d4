// AssemblyScript. Every length is even, so loops take two doubles a step.
import { bytesOf, Input, Matrix, Output, Vector } from './vector';

export function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** The totals of two pairs, as a pair. */
export function totals(a: v128, b: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
}

export function multiplyAdd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function clamp(value: v128, lower: v128, upper: v128): v128 {
  return f64x2.pmin(f64x2.pmax(value, lower), upper);
}

export function dot(x: Vector, y: Vector, length: i32): f64 {
  const end = bytesOf(length);
  let even = f64x2.splat(0);
  let odd = even;
  let i: usize = 0;
  for (; i + 32 <= end; i += 32) {
    even = multiplyAdd(even, x.pair(i), y.pair(i));
    odd = multiplyAdd(odd, x.pair(i + 16), y.pair(i + 16));
  }
  if (i < end) even = multiplyAdd(even, x.pair(i), y.pair(i));
  return total(f64x2.add(even, odd));
}

export function sum(x: Vector, length: i32): f64 {
  let both = f64x2.splat(0);
  for (let i: usize = 0, end = bytesOf(length); i < end; i += 16) both = f64x2.add(both, x.pair(i));
  return total(both);
}

export function sumOfSizes(x: Input): f64 {
  let both = f64x2.splat(0);
  for (let i: usize = 0, end = bytesOf(x.length); i < end; i += 16) both = f64x2.add(both, f64x2.abs(x.pair(i)));
  return total(both);
}

/** out += factor·x, as far as both go. */
export function addMultiple(out: Output, factor: f64, x: Input): void {
  for (let i = 0; i < min(out.length, x.length); i++) out[i] += factor * x[i];
}

/** out = a·x + b·y */
export function combine(out: Vector, a: f64, x: Vector, b: f64, y: Vector, length: i32): void {
  const first = f64x2.splat(a);
  const second = f64x2.splat(b);
  for (let i: usize = 0, end = bytesOf(length); i < end; i += 16)
    out.setPair(i, multiplyAdd(f64x2.mul(first, x.pair(i)), second, y.pair(i)));
}

export function scale(out: Vector, factor: f64, x: Vector, length: i32): void {
  const both = f64x2.splat(factor);
  for (let i: usize = 0, end = bytesOf(length); i < end; i += 16) out.setPair(i, f64x2.mul(both, x.pair(i)));
}

/** out = factor·(x ∘ y) */
export function product(out: Vector, factor: f64, x: Vector, y: Vector, length: i32): void {
  const both = f64x2.splat(factor);
  for (let i: usize = 0, end = bytesOf(length); i < end; i += 16)
    out.setPair(i, f64x2.mul(f64x2.mul(both, x.pair(i)), y.pair(i)));
}

/** out = base + factor·(x ∘ y) */
export function addProduct(out: Vector, base: Vector, factor: f64, x: Vector, y: Vector, length: i32): void {
  const both = f64x2.splat(factor);
  for (let i: usize = 0, end = bytesOf(length); i < end; i += 16)
    out.setPair(i, multiplyAdd(base.pair(i), f64x2.mul(both, x.pair(i)), y.pair(i)));
}

export function copy(out: Vector, x: Vector, length: i32): void {
  for (let i: usize = 0, end = bytesOf(length); i < end; i += 16) out.setPair(i, x.pair(i));
}

export function clear(out: Vector, length: i32): void {
  for (let i: usize = 0, end = bytesOf(length); i < end; i += 16) out.setPair(i, f64x2.splat(0));
}

// Four rows at a time share each load of the vector.
export function multiplyRows(out: Vector, first: Vector, x: Vector, rows: i32, length: i32): void {
  const end = bytesOf(length);
  let row = 0;
  for (; row + 3 <= rows; row += 4, first = first.from(4 * length)) {
    const second = first.from(length);
    const third = second.from(length);
    const fourth = row + 3 < rows ? third.from(length) : third;
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let i: usize = 0; i < end; i += 16) {
      const value = x.pair(i);
      a = multiplyAdd(a, value, first.pair(i));
      b = multiplyAdd(b, value, second.pair(i));
      c = multiplyAdd(c, value, third.pair(i));
      d = multiplyAdd(d, value, fourth.pair(i));
    }
    out.from(row).setPair(0, totals(a, b));
    out[row + 2] = total(c);
    if (fourth != third) out[row + 3] = total(d);
  }
  for (; row < rows; row++, first = first.from(length)) out[row] = dot(first, x, length);
}

/** out = base + Σ weights[j] · row j */
export function addWeightedRows(
  out: Vector,
  base: Vector,
  first: Vector,
  weights: Vector,
  rows: i32,
  length: i32,
): void {
  const end = bytesOf(length);
  let row = 0;
  for (; row + 3 <= rows; row += 4, first = first.from(4 * length), base = out) {
    const second = first.from(length);
    const third = second.from(length);
    const fourth = row + 3 < rows ? third.from(length) : third;
    const a = f64x2.splat(weights[row]);
    const b = f64x2.splat(weights[row + 1]);
    const c = f64x2.splat(weights[row + 2]);
    const d = f64x2.splat(row + 3 < rows ? weights[row + 3] : 0);
    for (let i: usize = 0; i < end; i += 16) {
      const early = multiplyAdd(f64x2.mul(a, first.pair(i)), b, second.pair(i));
      const late = multiplyAdd(f64x2.mul(c, third.pair(i)), d, fourth.pair(i));
      out.setPair(i, f64x2.add(base.pair(i), f64x2.add(early, late)));
    }
  }
  if (row < rows) {
    const second = row + 1 < rows ? first.from(length) : first;
    const a = f64x2.splat(weights[row]);
    const b = f64x2.splat(row + 1 < rows ? weights[row + 1] : 0);
    for (let i: usize = 0; i < end; i += 16)
      out.setPair(i, multiplyAdd(multiplyAdd(base.pair(i), a, first.pair(i)), b, second.pair(i)));
  } else if (base != out) copy(out, base, length);
}

/** out[j] = row j · x */
export function multiply(out: Vector, matrix: Matrix, x: Vector): void {
  multiplyRows(out, matrix.row(0), x, matrix.rowCount, matrix.length);
}

/** out += Σ weights[j] · row j */
export function addRows(out: Vector, matrix: Matrix, weights: Vector): void {
  addWeightedRows(out, out, matrix.row(0), weights, matrix.rowCount, matrix.length);
}

export function largestMagnitude(x: Vector, length: i32): f64 {
  let largest = f64x2.splat(0);
  for (let i: usize = 0, end = bytesOf(length); i < end; i += 16) largest = f64x2.pmax(largest, f64x2.abs(x.pair(i)));
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}
