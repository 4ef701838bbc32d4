// AssemblyScript kernels of ../separable.ts, which states the problem.
import * as at from './layout';
import { clamp, clear, multiplyAdd, total } from './linear';
import { Vector } from './vector';

/** Keeps 0 / 0 at 0. */
const TINY = 1e-300;

/** With `curved`, the move u also meets the slope bend·√|u|, so that √|u| is the root of a quadratic. */
function shrink(target: v128, anchor: v128, up: v128, down: v128, bend: v128, curved: bool): v128 {
  const plain = clamp(anchor, f64x2.sub(target, up), f64x2.add(target, down));
  if (!curved) return plain;
  const move = f64x2.sub(plain, anchor);
  const square = f64x2.mul(f64x2.splat(4), f64x2.abs(move));
  const sum = f64x2.add(bend, f64x2.sqrt(multiplyAdd(square, bend, bend)));
  return multiplyAdd(anchor, move, f64x2.div(square, multiplyAdd(f64x2.splat(TINY), sum, sum)));
}

// A second kink, at zero, picks the median of zero and the answers for the slopes on its two sides.
function shrinkTwice(target: v128, anchor: v128, up: v128, down: v128, lift: v128, bend: v128, curved: bool): v128 {
  const lifted = shrink(f64x2.add(target, lift), anchor, up, down, bend, curved);
  return clamp(f64x2.splat(0), shrink(target, anchor, up, down, bend, curved), lifted);
}

/** Stores what the kinks add to the slope on each side of z, and returns what they add to the objective. */
function readKinks(p: usize, stride: usize, end: usize, z: v128, anchor: v128): v128 {
  const zero = f64x2.splat(0);
  let cost = zero;
  let below = zero;
  let above = zero;
  for (let k = p + at.TABLE_ROWS * stride; k < end; k += 2 * stride) {
    const past = f64x2.sub(z, f64x2.add(anchor, v128.load(k)));
    const rise = v128.load(k + stride);
    const before = v128.and(f64x2.neg(rise), f64x2.lt(v128.load(k), zero));
    below = f64x2.add(below, f64x2.add(before, v128.and(rise, f64x2.gt(past, zero))));
    above = f64x2.add(above, f64x2.add(before, v128.and(rise, f64x2.ge(past, zero))));
    cost = multiplyAdd(multiplyAdd(cost, before, past), rise, f64x2.pmax(zero, past));
  }
  v128.store(p + at.KINKED_BELOW * stride, below);
  v128.store(p + at.KINKED_ABOVE * stride, above);
  return cost;
}

/** A row that rewards costs can outweigh those that charge for them. Costs are then free, and never a gain. */
function costPriceOf(prices: usize): v128 {
  return f64x2.pmax(f64x2.splat(0), v128.load64_splat(prices + 8 * at.MOVE_COST));
}

export function placeBounds(table: usize, length: i32, scale: f64): void {
  const stride = (<usize>length) << 3;
  const factor = f64x2.splat(scale);
  for (let p = table; p < table + stride; p += 16) {
    const anchor = v128.load(p + at.ANCHOR * stride);
    const least = f64x2.sub(anchor, v128.load(p + at.REACH_DOWN * stride));
    const most = f64x2.add(anchor, v128.load(p + at.REACH * stride));
    v128.store(p + at.LOWER * stride, clamp(f64x2.mul(factor, v128.load(p + at.LEAST_SHARE * stride)), least, most));
    v128.store(p + at.UPPER * stride, clamp(f64x2.mul(factor, v128.load(p + at.MOST_SHARE * stride)), least, most));
  }
}

export function invert(out: usize, x: usize, length: i32): void {
  for (let i: usize = 0, end = (<usize>length) << 3; i < end; i += 16) {
    v128.store(out + i, f64x2.div(f64x2.splat(1), v128.load(x + i)));
  }
}

/** Adds the offsets of a pair to the list, each only if its lane is set. Returns the list's new end. */
function listed(end: usize, offset: usize, lanes: v128): usize {
  const mask = <usize>i64x2.bitmask(lanes);
  store<u32>(end, <u32>offset);
  end += (mask & 1) << 2;
  store<u32>(end, <u32>offset + 8);
  return end + ((mask & 2) << 1);
}

/** The same as `respond` for z ≥ 0, proportional costs and no kinks, which is most of all work. */
export function respondPlainly(table: usize, length: i32, prices: usize, totals: usize, list: usize): i32 {
  const stride = (<usize>length) << 3;
  const costPrice = costPriceOf(prices);
  const movePrice = v128.load64_splat(prices + 8 * at.MOVEMENT);
  let end = list;
  for (let p = table; p < table + stride; p += 16) {
    const center = v128.load(p + at.CENTER * stride);
    const anchor = v128.load(p + at.ANCHOR * stride);
    const compliance = v128.load(p + at.COMPLIANCE * stride);
    const pull = v128.load(p + at.PULL * stride);
    const up = multiplyAdd(
      f64x2.add(movePrice, v128.load(p + at.UP_BIAS * stride)),
      costPrice,
      v128.load(p + at.UP_COST * stride),
    );
    const down = multiplyAdd(
      f64x2.add(movePrice, v128.load(p + at.DOWN_BIAS * stride)),
      costPrice,
      v128.load(p + at.DOWN_COST * stride),
    );
    const bought = f64x2.sub(center, f64x2.mul(compliance, f64x2.add(pull, up)));
    const sold = f64x2.sub(center, f64x2.mul(compliance, f64x2.sub(pull, down)));
    const z = clamp(clamp(anchor, bought, sold), v128.load(p + at.LOWER * stride), v128.load(p + at.UPPER * stride));
    v128.store(p + at.SOLUTION * stride, z);
    end = listed(end, p - table, f64x2.ne(z, anchor));
  }
  let cost = 0.0;
  let movement = 0.0;
  let quadratic = 0.0;
  for (let entry = list; entry < end; entry += 4) {
    const p = table + load<u32>(entry);
    const anchor = load<f64>(p + at.ANCHOR * stride);
    const move = load<f64>(p + at.SOLUTION * stride) - anchor;
    // Each row for a move down follows the one for a move up.
    const side = p + select(0, stride, move > 0);
    const midway = anchor - load<f64>(p + at.CENTER * stride) + 0.5 * move;
    const slope = load<f64>(p + at.GRADIENT * stride) + load<f64>(p + at.STIFFNESS * stride) * midway;
    cost += abs(move) * load<f64>(side + at.UP_COST * stride);
    movement += abs(move);
    quadratic += move * slope + abs(move) * load<f64>(side + at.UP_BIAS * stride);
  }
  clear(changetype<Vector>(totals), at.FEATURES + 1);
  store<f64>(totals + 8 * at.MOVE_COST, cost);
  store<f64>(totals + 8 * at.MOVEMENT, movement);
  store<f64>(totals + 8 * at.QUADRATIC, quadratic);
  return <i32>((end - list) >> 2);
}

/**
 * Writes the solution and the totals, lists the byte offsets of the variables that leave their anchors, and counts those.
 * The objective leaves out its value at the anchors, so that only those few add to it.
 */
export function respond(
  table: usize,
  length: i32,
  prices: usize,
  totals: usize,
  signed: bool,
  curved: bool,
  kinks: i32,
  list: usize,
): i32 {
  const stride = (<usize>length) << 3;
  const zero = f64x2.splat(0);
  const costPrice = costPriceOf(prices);
  const movePrice = v128.load64_splat(prices + 8 * at.MOVEMENT);
  const negativePrice = v128.load64_splat(prices + 8 * at.NEGATIVE);
  const feePrice = v128.load64_splat(prices + 8 * at.NEGATIVE_FEE);
  const reachPrice = v128.load64_splat(prices + 8 * at.BEYOND_REACH);
  let cost = zero;
  let movement = zero;
  let negative = zero;
  let fee = zero;
  let beyond = zero;
  let listEnd = list;
  let quadratic = zero;
  for (let p = table; p < table + stride; p += 16) {
    const compliance = v128.load(p + at.COMPLIANCE * stride);
    const center = v128.load(p + at.CENTER * stride);
    const anchor = v128.load(p + at.ANCHOR * stride);
    const upCost = v128.load(p + at.UP_COST * stride);
    const downCost = v128.load(p + at.DOWN_COST * stride);
    const target = f64x2.sub(center, f64x2.mul(compliance, v128.load(p + at.PULL * stride)));
    const upBias = v128.load(p + at.UP_BIAS * stride);
    const downBias = v128.load(p + at.DOWN_BIAS * stride);
    const up = f64x2.mul(compliance, multiplyAdd(f64x2.add(movePrice, upBias), costPrice, upCost));
    const down = f64x2.mul(compliance, multiplyAdd(f64x2.add(movePrice, downBias), costPrice, downCost));
    const lower = v128.load(p + at.LOWER * stride);
    const upper = v128.load(p + at.UPPER * stride);
    const impact = curved ? v128.load(p + at.IMPACT * stride) : zero;
    const bend = curved ? f64x2.mul(f64x2.mul(f64x2.splat(1.5), costPrice), f64x2.mul(compliance, impact)) : zero;
    const negativeCost = signed ? v128.load(p + at.NEGATIVE_COST * stride) : zero;
    const reach = signed ? v128.load(p + at.REACH * stride) : zero;
    const lift = signed ? f64x2.mul(compliance, multiplyAdd(negativePrice, feePrice, negativeCost)) : zero;
    const drag = signed ? f64x2.mul(compliance, reachPrice) : zero;
    // Most variables stay at their anchors, where no kink reaches them and they add nothing.
    if (
      !signed &&
      !v128.any_true(f64x2.ne(clamp(shrink(target, anchor, up, down, bend, curved), lower, upper), anchor))
    ) {
      v128.store(p + at.SOLUTION * stride, anchor);
      v128.store(p + at.KINKED_BELOW * stride, zero);
      v128.store(p + at.KINKED_ABOVE * stride, zero);
      continue;
    }
    const first = p + at.TABLE_ROWS * stride;
    const end = first + 2 * kinks * stride;
    let z = zero;
    // Beyond a kink the bias is steeper, which shifts the target. The answer is the shifted one's, or else the kink.
    for (let k = first, aim = target, buying = zero, selling = zero, sells = zero, edge = zero; ; k += 2 * stride) {
      let found: v128;
      if (signed) {
        const dragged = shrinkTwice(f64x2.sub(aim, drag), anchor, up, down, lift, bend, curved);
        found = clamp(reach, dragged, shrinkTwice(aim, anchor, up, down, lift, bend, curved));
      } else found = shrink(aim, anchor, up, down, bend, curved);
      if (k == first) z = found;
      else z = v128.bitselect(f64x2.pmax(z, f64x2.pmin(edge, found)), f64x2.pmin(z, f64x2.pmax(edge, found)), sells);
      if (k == end) break;
      sells = f64x2.lt(v128.load(k), zero);
      edge = f64x2.add(anchor, v128.load(k));
      selling = f64x2.add(selling, v128.and(v128.load(k + stride), sells));
      buying = f64x2.sub(buying, v128.andnot(v128.load(k + stride), sells));
      aim = multiplyAdd(target, compliance, v128.bitselect(selling, buying, sells));
    }
    z = clamp(z, lower, upper);
    if (signed) {
      const below = f64x2.pmax(zero, f64x2.neg(z));
      negative = f64x2.add(negative, below);
      fee = multiplyAdd(fee, negativeCost, below);
      beyond = f64x2.add(beyond, f64x2.pmax(zero, f64x2.sub(z, reach)));
    }
    v128.store(p + at.SOLUTION * stride, z);
    listEnd = listed(listEnd, p - table, f64x2.ne(z, anchor));
    const move = f64x2.sub(z, anchor);
    if (kinks) quadratic = f64x2.add(quadratic, readKinks(p, stride, end, z, anchor));
    cost = f64x2.add(cost, f64x2.pmax(f64x2.mul(upCost, move), f64x2.neg(f64x2.mul(downCost, move))));
    if (curved) {
      const root = f64x2.sqrt(f64x2.abs(move));
      cost = multiplyAdd(cost, impact, f64x2.mul(root, f64x2.abs(move)));
      const resistance = multiplyAdd(f64x2.add(root, f64x2.splat(TINY)), f64x2.splat(0.5), bend);
      v128.store(p + at.GIVE * stride, f64x2.mul(compliance, f64x2.div(root, resistance)));
    }
    movement = f64x2.add(movement, f64x2.abs(move));
    quadratic = multiplyAdd(quadratic, move, v128.bitselect(upBias, f64x2.neg(downBias), f64x2.gt(move, zero)));
    const midway = multiplyAdd(f64x2.sub(anchor, center), f64x2.splat(0.5), move);
    const slope = multiplyAdd(v128.load(p + at.GRADIENT * stride), v128.load(p + at.STIFFNESS * stride), midway);
    quadratic = multiplyAdd(quadratic, move, slope);
  }
  store<f64>(totals + 8 * at.MOVE_COST, total(cost));
  store<f64>(totals + 8 * at.MOVEMENT, total(movement));
  store<f64>(totals + 8 * at.NEGATIVE, total(negative));
  store<f64>(totals + 8 * at.NEGATIVE_FEE, total(fee));
  store<f64>(totals + 8 * at.BEYOND_REACH, total(beyond));
  store<f64>(totals + 8 * at.QUADRATIC, total(quadratic));
  return <i32>((listEnd - list) >> 2);
}

/**
 * Splits each variable's pull among its kinks and bounds. The part at the anchor, negated, is the optimal value's
 * slope in that anchor; the parts at the bounds give the slope in their common scale, which is returned.
 */
export function sensitivities(
  out: usize,
  table: usize,
  length: i32,
  prices: usize,
  scale: f64,
  penalty: f64,
  isPlain: bool,
): f64 {
  const stride = (<usize>length) << 3;
  const zero = f64x2.splat(0);
  const endless = f64x2.splat(Infinity);
  const factor = f64x2.splat(scale);
  const fine = f64x2.splat(penalty);
  const costPrice = costPriceOf(prices);
  const movePrice = v128.load64_splat(prices + 8 * at.MOVEMENT);
  const negativePrice = v128.load64_splat(prices + 8 * at.NEGATIVE);
  const feePrice = v128.load64_splat(prices + 8 * at.NEGATIVE_FEE);
  let perScale = zero;
  for (let i: usize = 0; i < stride; i += 16) {
    const p = table + i;
    const z = v128.load(p + at.SOLUTION * stride);
    const anchor = v128.load(p + at.ANCHOR * stride);
    const reach = v128.load(p + at.REACH * stride);
    const leastShare = v128.load(p + at.LEAST_SHARE * stride);
    const mostShare = v128.load(p + at.MOST_SHARE * stride);
    const least = f64x2.mul(factor, leastShare);
    const most = f64x2.mul(factor, mostShare);
    const step = f64x2.sub(z, v128.load(p + at.CENTER * stride));
    const pull = f64x2.neg(multiplyAdd(v128.load(p + at.PULL * stride), step, v128.load(p + at.STIFFNESS * stride)));
    let eitherWay = movePrice;
    if (!isPlain) {
      const slip = f64x2.mul(v128.load(p + at.IMPACT * stride), f64x2.sqrt(f64x2.abs(f64x2.sub(z, anchor))));
      eitherWay = multiplyAdd(movePrice, f64x2.mul(f64x2.splat(1.5), costPrice), slip);
    }
    const upward = f64x2.add(eitherWay, v128.load(p + at.UP_BIAS * stride));
    const downward = f64x2.add(eitherWay, v128.load(p + at.DOWN_BIAS * stride));
    const up = multiplyAdd(upward, costPrice, v128.load(p + at.UP_COST * stride));
    const down = f64x2.neg(multiplyAdd(downward, costPrice, v128.load(p + at.DOWN_COST * stride)));
    const lift = f64x2.neg(multiplyAdd(negativePrice, feePrice, v128.load(p + at.NEGATIVE_COST * stride)));

    const breach = f64x2.sub(v128.and(fine, f64x2.gt(z, most)), v128.and(fine, f64x2.lt(z, least)));
    const left = f64x2.sub(f64x2.sub(pull, breach), v128.and(lift, f64x2.lt(z, zero)));
    const lowest = v128.bitselect(
      f64x2.neg(endless),
      f64x2.add(v128.bitselect(up, down, f64x2.gt(z, anchor)), v128.load(p + at.KINKED_BELOW * stride)),
      f64x2.le(z, f64x2.sub(anchor, v128.load(p + at.REACH_DOWN * stride))),
    );
    const highest = v128.bitselect(
      endless,
      f64x2.add(v128.bitselect(down, up, f64x2.lt(z, anchor)), v128.load(p + at.KINKED_ABOVE * stride)),
      f64x2.ge(z, f64x2.add(anchor, reach)),
    );
    const atAnchor = clamp(left, lowest, highest);
    let rest = f64x2.sub(left, atAnchor);
    rest = f64x2.sub(rest, v128.and(clamp(rest, lift, zero), f64x2.eq(z, zero)));
    const atMost = f64x2.add(f64x2.pmax(zero, breach), v128.and(f64x2.pmax(zero, rest), f64x2.eq(z, most)));
    const atLeast = f64x2.add(f64x2.pmin(zero, breach), v128.and(f64x2.pmin(zero, rest), f64x2.eq(z, least)));
    perScale = multiplyAdd(multiplyAdd(perScale, atMost, mostShare), atLeast, leastShare);
    v128.store(out + i, f64x2.neg(atAnchor));
  }
  return -total(perScale);
}
