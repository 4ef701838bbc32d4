// What the dynamic programs share. They use no code of the product, so that they can judge it.

export interface Band {
  readonly low: number;
  readonly high: number;
}

/** A solved problem. Holdings are those after today's trades, as shares of the starting wealth. */
export interface Optimum {
  readonly best: readonly number[];
  /** The sure share of starting wealth that these holdings lose against the best, with optimal trading after both. */
  lossOf(holdings: readonly number[]): number;
  /** Where each asset is left alone today, while the others are at their best. */
  readonly bands: readonly Band[];
}

export type Outcome = readonly [value: number, probability: number];

export const clamp = (x: number, low: number, high: number): number => Math.min(high, Math.max(low, x));

/** Evenly spaced points of a standard normal, with its variance. On kinks they do better than Gauss's points. */
export function normalPoints(half: number, reach: number): Outcome[] {
  const points = Array.from({ length: 2 * half + 1 }, (_, k) => (reach * (k - half)) / half);
  const density = points.map((x) => Math.exp(-0.5 * x * x));
  const total = density.reduce((sum, one) => sum + one);
  const std = Math.sqrt(points.reduce((sum, x, k) => sum + (x * x * density[k]) / total, 0));
  return points.map((x, k) => [x / std, density[k] / total]);
}

/** The cubic through four values at 0, 1, 2 and 3. */
function cubic(a: number, b: number, c: number, d: number, x: number): number {
  return a + x * (b - a + (x - 1) * (0.5 * (a - 2 * b + c) + ((x - 2) * (d - a + 3 * (b - c))) / 6));
}

/** Evenly spaced points. */
export class Axis {
  readonly step: number;

  constructor(
    readonly low: number,
    readonly high: number,
    readonly size: number,
  ) {
    this.step = (high - low) / Math.max(1, size - 1);
  }

  at(index: number): number {
    return this.low + index * this.step;
  }

  tabulate(f: (x: number, index: number) => number): Float64Array {
    const values = new Float64Array(this.size);
    for (let i = 0; i < this.size; i++) values[i] = f(this.at(i), i);
    return values;
  }

  /** Cubic between the points, and straight beyond the ends. */
  read(values: Float64Array, x: number): number {
    const place = (x - this.low) / this.step;
    const last = this.size - 1;
    if (place < 0) return values[0] + place * (values[1] - values[0]);
    if (place > last) return values[last] + (place - last) * (values[last] - values[last - 1]);
    const i = clamp((place | 0) - 1, 0, last - 3);
    return cubic(values[i], values[i + 1], values[i + 2], values[i + 3], place - i);
  }

  /** Straight between the points, and flat beyond the ends: for tables with kinks. */
  readStraight(values: Float64Array, x: number): number {
    const place = clamp((x - this.low) / this.step, 0, this.size - 1);
    const i = Math.min(place | 0, this.size - 2);
    return values[i] + (place - i) * (values[i + 1] - values[i]);
  }

  /** Reads a table with one row for each point of this axis, and one column for each of `across`. */
  readRows(rows: readonly Float64Array[], x: number, across: Axis, y: number): number {
    const place = (x - this.low) / this.step;
    const last = this.size - 1;
    if (place < 0 || place > last) {
      const i = place < 0 ? 0 : last - 1;
      const first = across.read(rows[i], y);
      return first + (place - i) * (across.read(rows[i + 1], y) - first);
    }
    const i = clamp((place | 0) - 1, 0, last - 3);
    const a = across.read(rows[i], y);
    const b = across.read(rows[i + 1], y);
    return cubic(a, b, across.read(rows[i + 2], y), across.read(rows[i + 3], y), place - i);
  }

  map<Item>(f: (x: number, index: number) => Item): Item[] {
    return Array.from({ length: this.size }, (_, i) => f(this.at(i), i));
  }
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Where a function with one peak is highest, by golden section. The ends and a `kink` are tried exactly. */
export function peak(f: (x: number) => number, low: number, high: number, steps: number, kink: number = low): number {
  let a = low;
  let b = high;
  let left = b - GOLDEN * (b - a);
  let right = a + GOLDEN * (b - a);
  let atLeft = f(left);
  let atRight = f(right);
  for (let k = 0; k < steps; k++) {
    if (atLeft < atRight) {
      a = left;
      left = right;
      atLeft = atRight;
      atRight = f((right = a + GOLDEN * (b - a)));
    } else {
      b = right;
      right = left;
      atRight = atLeft;
      atLeft = f((left = b - GOLDEN * (b - a)));
    }
  }
  const exact = kink >= a && kink <= b ? kink : a === low ? low : b === high ? high : undefined;
  if (exact !== undefined && f(exact) >= Math.max(atLeft, atRight)) return exact;
  return atLeft < atRight ? right : left;
}

/** Steps of `peak` that reach the limit of rounding. */
export const EXACT = 45;
