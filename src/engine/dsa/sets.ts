import { InputError } from '../../errors.js';

/** X, a closed convex set with its prox-function P_X. The modulus α_X is 1 for all the sets here. */
export interface ConvexSet {
  readonly size: number;
  /** Ω_X², the largest value of P_X. It may be infinite. */
  readonly diameterSquared: number;
  /** A central point, the default x_0. */
  readonly center: Float64Array;
  /** Present when the set is a box. */
  readonly bounds?: { readonly lower: Float64Array; readonly upper: Float64Array };
  /**
   * Replaces p, held in `x` from position `from`, by the minimiser over X of
   * ⟨slope, x⟩ + ½ Σ curvature_i x_i² + tau · P_X(p, x). Either tau or every curvature is positive.
   */
  prox(x: Float64Array, slope: Float64Array, curvature: Float64Array, tau: number, from: number): void;
}

type Bound = number | ArrayLike<number>;

function spread(name: string, size: number, value: Bound): Float64Array {
  if (!Number.isInteger(size) || size < 1) throw new InputError(`A set needs 1 or more variables, not ${size}.`);
  if (typeof value === 'number') return new Float64Array(size).fill(value);
  if (value.length !== size) throw new InputError(`${name} has ${value.length} entries for ${size} variables.`);
  return Float64Array.from(value);
}

/** lower ≤ x ≤ upper. Bounds may be infinite. */
function box(size: number, lowerBound: Bound = -Infinity, upperBound: Bound = Infinity): ConvexSet {
  const lower = spread("A box's lower bound", size, lowerBound);
  const upper = spread("A box's upper bound", size, upperBound);
  const empty = lower.findIndex((low, i) => !(low <= upper[i]) || low === Infinity || upper[i] === -Infinity);
  if (empty >= 0) throw new InputError(`Variable ${empty} of a box has bounds ${lower[empty]} and ${upper[empty]}.`);
  return {
    size,
    bounds: { lower, upper },
    diameterSquared: lower.reduce((sum, low, i) => sum + (upper[i] - low) ** 2 / 2, 0),
    center: lower.map((low, i) =>
      Number.isFinite(upper[i] - low) ? (low + upper[i]) / 2 : Math.min(upper[i], Math.max(low, 0)),
    ),
    prox(x, slope, curvature, tau, from) {
      for (let i = 0, j = from; i < size; i++, j++) {
        const free = (tau * x[j] - slope[j]) / (tau + curvature[j]);
        x[j] = free < lower[i] ? lower[i] : free > upper[i] ? upper[i] : free;
      }
    },
  };
}

/** ‖x - center‖ ≤ radius. */
function ball(size: number, radius: number, middle: Bound = 0): ConvexSet {
  const center = spread("A ball's center", size, middle);
  if (!(radius > 0 && radius < Infinity)) throw new InputError(`A ball needs a positive radius, not ${radius}.`);
  return {
    size,
    center,
    diameterSquared: 2 * radius ** 2,
    prox(x, slope, curvature, tau, from) {
      for (let i = 0, j = from; i < size; i++, j++) x[j] = tau * x[j] - slope[j] - (tau + curvature[j]) * center[i];
      // The offset is x / (tau + curvature + ν). Newton's method on 1 / ‖offset‖ rises to the multiplier ν.
      let multiplier = 0;
      for (let pass = 0; pass < 50; pass++) {
        let squares = 0;
        let derivative = 0;
        for (let j = from; j < from + size; j++) {
          const weight = tau + curvature[j] + multiplier;
          squares += (x[j] / weight) ** 2;
          derivative += (x[j] / weight) ** 2 / weight;
        }
        const excess = Math.sqrt(squares) / radius - 1;
        if (!(excess > 1e-14)) break;
        multiplier += (excess * squares) / derivative;
      }
      for (let i = 0, j = from; i < size; i++, j++) x[j] = center[i] + x[j] / (tau + curvature[j] + multiplier);
    },
  };
}

/** x ≥ 0 and Σ x = total, with the Euclidean prox-function or with entropy. */
function simplex(size: number, options: { total?: number; prox?: 'euclidean' | 'entropy' } = {}): ConvexSet {
  const { total = 1, prox = 'euclidean' } = options;
  if (!(total > 0 && total < Infinity)) throw new InputError(`A simplex needs a positive total, not ${total}.`);
  const center = spread('', size, total / size);
  if (prox === 'entropy') {
    // P_X = total · Σ x log(x / p) has no finite maximum, so Ω² is taken from the center, where the steps begin.
    return { size, center, diameterSquared: total ** 2 * Math.log(Math.max(size, 2)), prox: entropyProx(size, total) };
  }
  if (prox !== 'euclidean') throw new InputError(`A simplex's prox is 'euclidean' or 'entropy', not '${prox}'.`);
  return { size, center, diameterSquared: total ** 2, prox: euclideanProx(size, total) };
}

/** Michelot's method: raise a threshold until the entries above it sum to the total. */
function euclideanProx(size: number, total: number): ConvexSet['prox'] {
  return (x, slope, curvature, tau, from) => {
    for (let j = from; j < from + size; j++) x[j] = tau * x[j] - slope[j];
    let threshold = -Infinity;
    for (;;) {
      let sum = 0;
      let rate = 0;
      for (let j = from; j < from + size; j++) {
        if (x[j] <= threshold) continue;
        sum += x[j] / (tau + curvature[j]);
        rate += 1 / (tau + curvature[j]);
      }
      const next = (sum - total) / rate;
      if (!(next > threshold)) break;
      threshold = next;
    }
    for (let j = from; j < from + size; j++) x[j] = Math.max(0, x[j] - threshold) / (tau + curvature[j]);
  };
}

// An entry that underflowed to 0 could never grow again.
const LEAST_SHARE = 1e-100;

function entropyProx(size: number, total: number): ConvexSet['prox'] {
  return (x, slope, curvature, tau, from) => {
    let largest = -Infinity;
    for (let j = from; j < from + size; j++) {
      if (curvature[j] !== 0) throw new InputError('An entropy prox takes no curvature. State that term in F.');
      x[j] = Math.log(Math.max(x[j] / total, LEAST_SHARE)) - slope[j] / (tau * total);
      largest = Math.max(largest, x[j]);
    }
    let sum = 0;
    for (let j = from; j < from + size; j++) sum += x[j] = Math.exp(x[j] - largest);
    for (let j = from; j < from + size; j++) x[j] *= total / sum;
  };
}

/** The factors take consecutive variables. */
function product(...factors: ConvexSet[]): ConvexSet {
  const size = factors.reduce((sum, factor) => sum + factor.size, 0);
  const boxes = factors.flatMap(({ bounds }) => bounds ?? []);
  if (boxes.length === factors.length) {
    const joined = (side: 'lower' | 'upper'): number[] => boxes.flatMap((bounds) => [...bounds[side]]);
    return box(size, joined('lower'), joined('upper'));
  }
  return {
    size,
    diameterSquared: factors.reduce((sum, factor) => sum + factor.diameterSquared, 0),
    center: Float64Array.from(factors.flatMap(({ center }) => [...center])),
    prox(x, slope, curvature, tau, from) {
      for (let index = 0; index < factors.length; index++) {
        factors[index].prox(x, slope, curvature, tau, from);
        from += factors[index].size;
      }
    },
  };
}

export const sets = { box, ball, simplex, product };
