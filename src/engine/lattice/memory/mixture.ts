import type { SubgradientMemory } from './subgradients.js';

/** Members taken in when a solve begins, and at each of its restarts. */
const NEWCOMERS = { fresh: 2, restart: 3 };
/** No row counts as shorter than this share of the rows' typical length, or its step would be huge. */
const LEAST_LENGTH = 0.3;

/** Enough for a vertex in the space of states, twice over. */
export const mixtureCapacity = (states: number): number => 2 * states + 12;

/**
 * The recourse subgradient as a mixture G = Σ λ_i g_i of a few remembered ones. The weights λ lie on the simplex and
 * are more dual variables of the stage's saddle problem, since max_i (α_i + ⟨g_i, x⟩) = max_λ Σ λ_i (α_i + ⟨g_i, x⟩).
 * Each method finds λ in the dual vector y, from position `from`.
 */
export class Mixture {
  count: number = 0;
  from: number = 0;
  readonly slots: Int32Array;
  /** The mixture at the last `reselect`. Rows are kept relative to it, as nearly parallel rows stall the steps. */
  readonly center: Float64Array;
  readonly rows: Float64Array;
  readonly lengths: Float64Array;
  private readonly values: number[] = [];

  constructor(readonly states: number) {
    const capacity = mixtureCapacity(states);
    this.slots = new Int32Array(capacity);
    this.center = new Float64Array(states);
    this.rows = new Float64Array(capacity * states);
    this.lengths = new Float64Array(capacity);
  }

  /** Drops members with no weight, and takes in those of the memory that are highest at x, if higher by `margin`. */
  reselect(memory: SubgradientMemory, x: Float64Array, y: Float64Array, fresh: boolean, margin: number): void {
    const { slots, values, from } = this;
    for (let slot = 0; slot < memory.count; slot++) values[slot] = memory.valueOf(slot, x);
    const dropsIdle = fresh || this.count + NEWCOMERS.restart >= slots.length;
    let kept = 0;
    let level = -Infinity;
    for (let i = 0; i < this.count && kept < slots.length - 1; i++) {
      const slot = slots[i];
      if ((dropsIdle && y[from + i] <= 0) || slot >= memory.count) continue;
      y[from + kept] = y[from + i];
      slots[kept++] = slot;
      level = Math.max(level, values[slot]);
      values[slot] = -Infinity;
    }
    const most = Math.min(slots.length, memory.count, kept + (fresh ? NEWCOMERS.fresh : NEWCOMERS.restart));
    for (; kept < most; kept++) {
      let best = 0;
      for (let slot = 1; slot < memory.count; slot++) if (values[slot] > values[best]) best = slot;
      if (!fresh && values[best] <= level + margin) break;
      values[best] = -Infinity;
      y[from + kept] = 0;
      slots[kept] = best;
    }
    this.count = kept;
    this.center.fill(0);
    if (kept > 0) this.recenter(memory.slopes, y);
  }

  private recenter(slopes: Float64Array, y: Float64Array): void {
    const { slots, center, rows, states, count, lengths, from } = this;
    let total = 0;
    for (let i = 0; i < count; i++) total += y[from + i];
    if (total === 0) y[from] = total = 1;
    for (let i = 0; i < count; i++) {
      y[from + i] /= total;
      for (let j = 0; j < states; j++) center[j] += y[from + i] * slopes[slots[i] * states + j];
    }
    let logs = 0;
    let distinct = 0;
    for (let i = 0; i < count; i++) {
      let squares = 0;
      for (let j = 0; j < states; j++) {
        rows[i * states + j] = slopes[slots[i] * states + j] - center[j];
        squares += rows[i * states + j] ** 2;
      }
      lengths[i] = Math.sqrt(squares);
      if (lengths[i] < 1e-9) continue;
      logs += Math.log(lengths[i]);
      distinct++;
    }
    const least = distinct > 0 ? LEAST_LENGTH * Math.exp(logs / distinct) : 1;
    for (let i = 0; i < count; i++) lengths[i] = Math.max(lengths[i], least);
  }

  /** out[from + i] += ⟨g_i - center, x⟩ */
  addProduct(x: Float64Array, out: Float64Array): void {
    const { rows, states, count, from } = this;
    for (let i = 0, at = 0; i < count; i++) {
      let sum = 0;
      for (let j = 0; j < states; j++, at++) sum += rows[at] * x[j];
      out[from + i] += sum;
    }
  }

  /** out += Σ λ_i (g_i - center) */
  addTransposedProduct(y: Float64Array, out: Float64Array): void {
    const { rows, states, count, from } = this;
    for (let i = 0; i < count; i++) {
      const weight = y[from + i];
      if (weight !== 0) for (let j = 0, at = i * states; j < states; j++, at++) out[j] += weight * rows[at];
    }
  }

  /** λ's step along `shortfall`, projected on the simplex in the norm of the steps (Michelot's method). */
  step(y: Float64Array, shortfall: Float64Array, steps: Float64Array, out: Float64Array): void {
    const { from } = this;
    const to = from + this.count;
    // A common shift changes nothing, and keeps a long step from swamping λ in rounding.
    let highest = -Infinity;
    for (let i = from; i < to; i++) if (shortfall[i] > highest) highest = shortfall[i];
    for (let i = from; i < to; i++) out[i] = y[i] + steps[i] * (shortfall[i] - highest);
    let threshold = -Infinity;
    for (;;) {
      let sum = 0;
      let rate = 0;
      for (let i = from; i < to; i++) {
        if (out[i] <= threshold * steps[i]) continue;
        sum += out[i];
        rate += steps[i];
      }
      const next = (sum - 1) / rate;
      if (!(next > threshold)) break;
      threshold = next;
    }
    let total = 0;
    for (let i = from; i < to; i++) total += out[i] = Math.max(0, out[i] - threshold * steps[i]);
    for (let i = from; i < to; i++) out[i] = total > 0 ? out[i] / total : y[i];
  }
}
