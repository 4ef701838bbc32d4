// AssemblyScript: the variables of a program that have left their anchors. They are mostly few, so they are packed.
import * as at from './layout';
import { addWeightedRows, multiplyAdd, product, total, totals } from './linear';
import { bytesOf, List, Matrix, Vector, padded } from './vector';

export class Moves {
  /** Their offsets in bytes within a row. */
  readonly list: List<i32>;
  /** The entries that each row of the program has for them. `linearise` adds the slopes of its features. */
  private readonly slopes: Matrix;
  /** The slope of each feature, and then ∂solution/∂pull, which is 0 at a kink or a bound. */
  private readonly features: Matrix;
  private isLinearised: bool;

  /** Packs the first `count` of the list, and adds to each value what they change in its row's linear part. */
  pack(count: i32, table: Matrix, linear: Matrix, values: Vector): void {
    const list = this.list;
    const length = padded(count);
    this.isLinearised = false;
    this.slopes.length = length;
    this.features.length = length;
    const moves = this.features.row(0);
    const solution = table.row(at.SOLUTION);
    const anchor = table.row(at.ANCHOR);
    list[count] = 0;
    for (let k = 0; k < length; k += 2)
      moves.from(k).setPair(0, f64x2.sub(picked(solution, list, k), picked(anchor, list, k)));
    if (count < length) moves[count] = 0;
    for (let j = 0, rows = linear.rowCount; j < rows; j += 2) {
      const next = min(j + 1, rows - 1);
      const first = linear.row(j);
      const second = linear.row(next);
      const firstOut = this.slopes.row(j);
      const secondOut = this.slopes.row(next);
      let a = f64x2.splat(0);
      let b = a;
      for (let k = 0; k < length; k += 2) {
        const move = moves.pair(bytesOf(k));
        const one = picked(first, list, k);
        const other = picked(second, list, k);
        firstOut.setPair(bytesOf(k), one);
        secondOut.setPair(bytesOf(k), other);
        a = multiplyAdd(a, one, move);
        b = multiplyAdd(b, other, move);
      }
      values[j] += total(a);
      if (next > j) values[next] += total(b);
    }
  }

  /** Works out each row's slope in each of them, once. @param isPlain See `respondPlainly`. */
  linearise(table: Matrix, features: Matrix, firstKinkedRow: i32, isPlain: bool, curved: bool): void {
    if (this.isLinearised) return;
    this.isLinearised = true;
    const out = this.features;
    const length = out.length;
    const list = this.list;
    const zero = f64x2.splat(0);
    const one = f64x2.splat(1);
    for (let k = 0; k < length; k += 2) {
      const z = picked(table.row(at.SOLUTION), list, k);
      const move = out.row(0).pair(bytesOf(k));
      const rises = f64x2.gt(move, zero);
      const inside = v128.and(
        f64x2.gt(z, picked(table.row(at.LOWER), list, k)),
        f64x2.lt(z, picked(table.row(at.UPPER), list, k)),
      );
      let isFree = v128.and(inside, f64x2.ne(move, zero));
      let cost = v128.bitselect(
        picked(table.row(at.UP_COST), list, k),
        picked(table.row(at.DOWN_COST), list, k),
        rises,
      );
      if (!isPlain) {
        const reach = picked(table.row(at.REACH), list, k);
        const isNegative = f64x2.lt(z, zero);
        const below = picked(table.row(at.KINKED_BELOW), list, k);
        const isSmooth = f64x2.eq(below, picked(table.row(at.KINKED_ABOVE), list, k));
        isFree = v128.and(v128.and(isFree, isSmooth), v128.and(f64x2.ne(z, reach), f64x2.ne(z, zero)));
        const impact = f64x2.mul(f64x2.splat(1.5), picked(table.row(at.IMPACT), list, k));
        cost = multiplyAdd(cost, impact, f64x2.sqrt(f64x2.abs(move)));
        out.row(at.NEGATIVE).setPair(bytesOf(k), v128.and(f64x2.neg(one), isNegative));
        const fee = picked(table.row(at.NEGATIVE_COST), list, k);
        out.row(at.NEGATIVE_FEE).setPair(bytesOf(k), v128.and(f64x2.neg(fee), isNegative));
        out.row(at.BEYOND_REACH).setPair(bytesOf(k), v128.and(one, f64x2.gt(z, reach)));
      }
      const way = v128.bitselect(one, f64x2.neg(one), rises);
      out.row(at.MOVE_COST).setPair(bytesOf(k), f64x2.mul(way, cost));
      out.row(at.MOVEMENT).setPair(bytesOf(k), way);
      const give = picked(table.row(curved ? at.GIVE : at.COMPLIANCE), list, k);
      out.row(at.FEATURES).setPair(bytesOf(k), v128.and(give, isFree));
    }
    for (let j = firstKinkedRow; j < features.rowCount; j++) {
      const row = this.slopes.row(j);
      addWeightedRows(row, row, out.row(0), features.row(j), isPlain ? at.NEGATIVE : at.FEATURES, length);
    }
  }

  /** Writes the lower triangle of -∂values/∂multipliers for the first `count` of `rows`, as a count × count matrix. */
  curvature(out: Vector, rows: List<i32>, count: i32): void {
    const slopes = this.slopes;
    const length = slopes.length;
    const last = count - 1;
    // `linearise` has done with these rows.
    const upper = this.features.row(0);
    const lower = this.features.row(1);
    // Blocks of two rows by four share their loads. At an edge, the last row stands in for those that are missing.
    for (let a = 0; a < count; a += 2) {
      const next = min(a + 1, last);
      product(upper, 1, this.features.row(at.FEATURES), slopes.row(rows[a]), length);
      product(lower, 1, this.features.row(at.FEATURES), slopes.row(rows[next]), length);
      for (let b = 0; b <= a; b += 4) {
        const first = slopes.row(rows[b]);
        const second = slopes.row(rows[min(b + 1, last)]);
        const third = slopes.row(rows[min(b + 2, last)]);
        const fourth = slopes.row(rows[min(b + 3, last)]);
        let upper1 = f64x2.splat(0);
        let upper2 = upper1;
        let upper3 = upper1;
        let upper4 = upper1;
        let lower1 = upper1;
        let lower2 = upper1;
        let lower3 = upper1;
        let lower4 = upper1;
        for (let i: usize = 0, end = bytesOf(length); i < end; i += 16) {
          const above = upper.pair(i);
          const below = lower.pair(i);
          upper1 = multiplyAdd(upper1, above, first.pair(i));
          lower1 = multiplyAdd(lower1, below, first.pair(i));
          upper2 = multiplyAdd(upper2, above, second.pair(i));
          lower2 = multiplyAdd(lower2, below, second.pair(i));
          upper3 = multiplyAdd(upper3, above, third.pair(i));
          lower3 = multiplyAdd(lower3, below, third.pair(i));
          upper4 = multiplyAdd(upper4, above, fourth.pair(i));
          lower4 = multiplyAdd(lower4, below, fourth.pair(i));
        }
        out.from(a * count + b).setPair(0, totals(upper1, upper2));
        out.from(next * count + b).setPair(0, totals(lower1, lower2));
        if (b + 2 > a) break;
        out.from(a * count + b).setPair(16, totals(upper3, upper4));
        out.from(next * count + b).setPair(16, totals(lower3, lower4));
      }
    }
  }
}

/** Entries k and k + 1 of the list, from a row. */
function picked(row: Vector, list: List<i32>, k: i32): v128 {
  const first = v128.load64_zero(changetype<usize>(row) + list[k]);
  return v128.load64_lane(changetype<usize>(row) + list[k + 1], first, 1);
}
