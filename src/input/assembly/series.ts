// AssemblyScript: the passes that the reader makes over every number of a table. NaN is a missing value.
import { selectAmong } from '../../numeric/assembly/select';
import { Input, Output, result } from '../../numeric/assembly/vector';
import { isReturnCode } from './codes';

/** Replaces prices by the returns that end at them. A return spans at most `maxGap` rows without a price. */
export function toReturns(values: Output, maxGap: f64): void {
  let lastPrice = NaN;
  let lastRow = 0;
  for (let row = 0; row < values.length; row++) {
    const price = values[row];
    if (isNaN(price)) continue;
    const ratio = price / lastPrice;
    values[row] = row - lastRow <= maxGap + 1 && ratio < Infinity ? ratio - 1 : NaN;
    lastPrice = price;
    lastRow = row;
  }
}

/** Writes the days between one value and the next, where they are on different days, and counts those. */
export function dayGaps(values: Input, times: Input, gaps: Output): i32 {
  let count = 0;
  let previous = NaN;
  for (let row = 0; row < times.length; row++) {
    if (isNaN(values[row])) continue;
    const day = floor(times[row]);
    if (day > previous) gaps[count++] = day - previous;
    previous = day;
  }
  return count;
}

/**
 * The typical size of a return, or NaN if none lies outside `low` to `high`. Zeros are left out: a stock that seldom
 * trades would otherwise seem to have no risk.
 */
export function typicalMoveIfBeyond(returns: Input, low: f64, high: f64): f64 {
  let count = 0;
  let isBeyond = false;
  for (let row = 0; row < returns.length; row++) {
    const value = returns[row];
    isBeyond = isBeyond || value < low || value > high;
    if (abs(value) > 0) returns[count++] = abs(value);
  }
  return isBeyond ? selectAmong(returns, count, (count - 1) >> 1) : NaN;
}

/** Of a series' returns. */
export class Trades {
  count: i32;
  /** Up to and with the last that is not zero. */
  alive: i32;
  flat: i32;
  falls: i32;
  std: f64;
  /** The correlation from one to the next. */
  memory: f64;
}

export function tradesOf(values: Input, arePrices: bool): Trades {
  const trades = result<Trades>();
  let count = 0;
  let total = 0.0;
  for (let row = 0, last = NaN; row < values.length; row++) {
    const value = values[row];
    if (isNaN(value)) continue;
    const move = arePrices ? value / last - 1 : value;
    last = value;
    if (isNaN(move)) continue;
    values[count++] = move;
    total += move;
    trades.flat += i32(move == 0);
    trades.falls += i32(move < 0);
    if (move != 0) trades.alive = count;
  }
  const mean = total / count;
  let squares = 0.0;
  let products = 0.0;
  for (let row = 0, before = 0.0; row < count; row++) {
    const deviation = values[row] - mean;
    squares += deviation * deviation;
    products += deviation * before;
    before = deviation;
  }
  trades.count = count;
  trades.std = sqrt(squares / count);
  trades.memory = products / (count - 1) / (squares / count);
  return trades;
}

/** Of a series' latest values that are neither zero nor a code. */
export class Tally {
  count: i32;
  negatives: i32;
  aboveOne: i32;
  /** Changes from one value to the next, and those of them that change its size by over 40%. */
  moves: i32;
  jumps: i32;
  largest: f64;
  sum: f64;
  squares: f64;
  /** The sum of the squared changes. */
  steps: f64;
}

export function tallyOf(values: Input, mostMoves: i32): Tally {
  const tally = result<Tally>();
  for (let row = values.length - 1, previous = NaN; row >= 0 && tally.moves < mostMoves; row--) {
    const value = values[row];
    if (isNaN(value) || value == 0 || isReturnCode(value)) continue;
    const size = abs(value);
    if (tally.count++ > 0 && value != previous) {
      tally.moves++;
      tally.steps += (value - previous) * (value - previous);
      if (abs(size - abs(previous)) > 0.4 * max(size, abs(previous))) tally.jumps++;
    }
    tally.negatives += i32(value < 0);
    tally.aboveOne += i32(value > 1);
    if (size > tally.largest) tally.largest = size;
    tally.sum += value;
    tally.squares += value * value;
    previous = value;
  }
  return tally;
}
