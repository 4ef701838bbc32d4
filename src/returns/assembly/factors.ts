// AssemblyScript: the passes that the fit makes over the history of a factor.
import { Input, Output, result } from '../../numeric/assembly/vector';

export class Lag {
  slope: f64;
  /** The slope's variance: White's, as volatility clusters. */
  noise: f64;
}

/** The slope of a centred series on its last value, kept within ±`most`. */
export function regressOnLag(history: Input, most: f64): Lag {
  const lag = result<Lag>();
  let squares = 0.0;
  let products = 0.0;
  for (let t = 1; t < history.length; t++) {
    squares += history[t - 1] * history[t - 1];
    products += history[t - 1] * history[t];
  }
  lag.noise = 1;
  if (squares == 0) return lag;
  lag.slope = max(-most, min(most, products / squares));
  let spread = 0.0;
  for (let t = 1; t < history.length; t++) {
    const score = history[t - 1] * (history[t] - lag.slope * history[t - 1]);
    spread += score * score;
  }
  lag.noise = spread / (squares * squares);
  return lag;
}

/** Adds the squared errors of forecasting each value as `slope` times the one before, for as many of the last as `out` holds. */
export function addSquaredErrors(history: Input, slope: f64, out: Output): f64 {
  let total = 0.0;
  for (let row = 0, t = history.length - out.length; t < history.length; row++, t++) {
    const error = history[t] - (t > 0 ? slope * history[t - 1] : 0);
    out[row] += error * error;
    total += error * error;
  }
  return total;
}

/**
 * Writes the squares of what a component's last score leaves unexplained, scaled to a mean of 1, and puts those in the
 * place of its squared scores in `sizes`: a persistent factor stays large for a while, which is no spell of risk.
 */
export function takeInnovations(scores: Input, variance: f64, trace: f64, squares: Output, sizes: Output): void {
  let all = 0.0;
  let products = 0.0;
  for (let t = 0; t < scores.length; t++) {
    all += scores[t] * scores[t];
    if (t > 0) products += scores[t] * scores[t - 1];
  }
  const mean = addSquaredErrors(scores, products / all, squares) / scores.length;
  for (let t = 0; t < scores.length; t++) {
    squares[t] /= mean;
    sizes[t] += (variance * squares[t] - scores[t] * scores[t]) / trace;
  }
}

/** Writes the level of ../models/clustering.ts for each row and then the coming period. Returns the sum of the rows' logarithms. */
export function traceLevels(squaredShocks: Input, persistence: f64, reaction: f64, levels: Output): f64 {
  let logs = 0.0;
  let product = 1.0;
  levels[0] = 1;
  for (let t = 0; t < squaredShocks.length; t++) {
    levels[t + 1] = 1 - persistence + (persistence - reaction) * levels[t] + reaction * squaredShocks[t];
    product *= levels[t];
    if (isInRange(product)) continue;
    logs += Math.log(product);
    product = 1;
  }
  return logs + Math.log(product);
}

/**
 * The log-likelihood of the rows' sizes, as scaled χ² with twice `half` degrees, above that under constant risk, but for
 * the levels' own logarithms. A row is wild with `wildChance`, and otherwise calm.
 */
export function gainOverConstant(sizes: Input, levels: Input, half: f64, calm: f64, wildChance: f64, wild: f64): f64 {
  const calmBase = Math.log(1 - wildChance) - half * Math.log(calm);
  const wildBase = Math.log(wildChance) - half * Math.log(wild);
  const calmSlope = half / calm;
  const wildSlope = half / wild;
  let gain = 0.0;
  let product = 1.0;
  for (let t = 0; t < sizes.length; t++) {
    const size = sizes[t] / levels[t];
    const score = calmBase - calmSlope * size;
    const other = wildBase - wildSlope * size;
    // Each row scores the larger part, and the log of 1 + the smaller over the larger.
    gain += (score > other ? score : other) + half * sizes[t];
    if (wildChance > 0) product *= 1 + Math.exp(-abs(score - other));
    if (isInRange(product)) continue;
    gain += Math.log(product);
    product = 1;
  }
  return gain + Math.log(product);
}

/** One logarithm serves many numbers, as long as their product stays in range. */
function isInRange(product: f64): bool {
  return product < 1e100 && product > 1e-100;
}
