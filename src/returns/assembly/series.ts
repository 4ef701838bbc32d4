// AssemblyScript: the passes that the fit makes over each asset's returns. NaN is a missing return.
import { selectAmong } from '../../numeric/assembly/select';
import { Input, Matrix, Output, result } from '../../numeric/assembly/vector';

/** Periods of one asset's first and last return and first and last non-zero return; -1 where it has none. */
export class History {
  first: i32;
  last: i32;
  firstMove: i32;
  lastMove: i32;
  count: i32;
  moves: i32;
  longestGap: i32;
  /** The period of the first infinite return, or -1. */
  infinite: i32;
}

export function traceHistory(returns: Input): History {
  const history = result<History>();
  history.first = history.last = history.firstMove = history.lastMove = history.infinite = -1;
  for (let period = 0; period < returns.length; period++) {
    const value = returns[period];
    if (isNaN(value)) continue;
    if (!isFinite(value) && history.infinite < 0) history.infinite = period;
    if (history.count++ == 0) history.first = period;
    else history.longestGap = max(history.longestGap, period - history.last - 1);
    history.last = period;
    if (value == 0) continue;
    if (history.moves++ == 0) history.firstMove = period;
    history.lastMove = period;
  }
  return history;
}

/** Equal for equal series, and seldom for others. */
export function checksumOf(returns: Input): f64 {
  let checksum = 0.0;
  for (let t = 0; t < returns.length; t++) if (!isNaN(returns[t])) checksum += returns[t] * (t + 1);
  return checksum;
}

export class Sizes {
  largest: f64;
  upperQuartile: f64;
}

/** Zeros are skipped, or a thinly traded asset would have no scale. The quartile is 0 unless some size is above `least`. */
export function sizesOf(returns: Input, least: f64): Sizes {
  const sizes = result<Sizes>();
  let count = 0;
  for (let period = 0; period < returns.length; period++) {
    const size = abs(returns[period]);
    if (size > 0) returns[count++] = size;
    if (size > sizes.largest) sizes.largest = size;
  }
  if (sizes.largest > least) sizes.upperQuartile = selectAmong(returns, count, (3 * (count - 1)) >> 2);
  return sizes;
}

export class Regression {
  count: f64;
  intercept: f64;
  slope: f64;
  correlation: f64;
}

/** Least squares of y on x, over the periods that have both. The slope is 0 where either stands still. */
export function regress(y: Input, x: Input): Regression {
  let count = 0.0;
  let sumX = 0.0;
  let sumY = 0.0;
  let xx = 0.0;
  let xy = 0.0;
  let yy = 0.0;
  for (let t = 0; t < y.length; t++) {
    const a = x[t];
    const b = y[t];
    if (isNaN(a + b)) continue;
    count++;
    sumX += a;
    sumY += b;
    xx += a * a;
    xy += a * b;
    yy += b * b;
  }
  const fit = result<Regression>();
  if (count == 0) return fit;
  const spreadX = xx - (sumX * sumX) / count;
  const spreadY = yy - (sumY * sumY) / count;
  const shared = xy - (sumX * sumY) / count;
  if (spreadX > 1e-12 * xx && spreadY > 1e-12 * yy) {
    fit.slope = shared / spreadX;
    fit.correlation = shared / sqrt(spreadX) / sqrt(spreadY);
  }
  fit.count = count;
  fit.intercept = (sumY - fit.slope * sumX) / count;
  return fit;
}

/** Regresses the size of the moves that follow each return, which fade by `memory`, on that return. @param sizes Room for them. */
export function regressLaterSizes(returns: Input, mean: f64, std: f64, memory: f64, sizes: Input): Regression {
  // Walking back in time, `later` is how large the next moves are. Signs keep one crash from deciding.
  for (let t = returns.length - 1, later = 0.8; t >= 0; t--) {
    const move = (returns[t] - mean) / std;
    returns[t] = max(-1.0, min(1.0, move));
    sizes[t] = later;
    if (!isNaN(move)) later = memory * later + (1 - memory) * min(3.0, abs(move));
  }
  return regress(sizes, returns);
}

/** Series that others may follow. */
export class Leaders {
  readonly returns: Matrix;

  /** The first from `from` on, and before `count`, whose squared differences from these returns add up to no more than `most`. */
  nextWithin(returns: Input, most: f64, from: i32, count: i32): i32 {
    for (let leader = from; leader < count; leader++) {
      const other = this.returns.row(leader);
      let squares = 0.0;
      for (let t = 0; t < returns.length && squares <= most; t++) {
        const gap = returns[t] - other[t];
        if (!isNaN(gap)) squares += gap * gap;
      }
      if (squares <= most) return leader;
    }
    return count;
  }
}

/**
 * Walks forward in spans of `horizon` rows, and adds to each span's gain twice the normal log-likelihood that weighing
 * recent rows by `share` would have won. Returns the recent mean square over the whole one.
 */
export function scoreRecentRisk(
  returns: Input,
  centre: f64,
  levels: Input,
  halfLife: f64,
  horizon: i32,
  share: f64,
  gains: Output,
): f64 {
  const decay = 0.5 ** (1 / halfLife);
  let total = 0.0;
  let count = 0.0;
  let recent = 0.0;
  let weight = 0.0;
  for (let span = 0; span < gains.length; span++) {
    const totalBefore = total;
    const countBefore = count;
    const recentMean = recent / weight;
    for (let t = span * horizon; t < min(returns.length, (span + 1) * horizon); t++) {
      if (isNaN(returns[t])) continue;
      const square = ((returns[t] - centre) * (returns[t] - centre)) / levels[t];
      total += square;
      count++;
      recent = decay * recent + square;
      weight = decay * weight + 1;
    }
    if (countBefore < halfLife || totalBefore == 0) continue;
    const plain = totalBefore / countBefore;
    const multiple = 1 + share * (recentMean / plain - 1);
    gains[span] += ((total - totalBefore) / plain) * (1 - 1 / multiple) - (count - countBefore) * Math.log(multiple);
  }
  return recent / weight / (total / count);
}
