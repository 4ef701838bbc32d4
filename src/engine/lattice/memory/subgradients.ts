/**
 * The ε-subgradients of one node's expected value function seen so far, each as a minorant α + ⟨g, state⟩.
 * It has a fixed number of slots, and the one unused for longest makes room.
 */
export class SubgradientMemory {
  count: number = 0;
  readonly intercepts: Float64Array;
  readonly slopes: Float64Array;
  private readonly lastUsed: Float64Array;
  private clock: number = 0;

  constructor(
    readonly states: number,
    slots: number,
  ) {
    this.intercepts = new Float64Array(slots);
    this.slopes = new Float64Array(slots * states);
    this.lastUsed = new Float64Array(slots);
  }

  /** Remembers that the function is at least value + ⟨slope, state - at⟩. */
  add(value: number, slope: Float64Array, at: Float64Array): void {
    const { states, lastUsed } = this;
    let slot = this.count;
    if (slot < lastUsed.length) this.count++;
    else {
      slot = 0;
      for (let other = 1; other < lastUsed.length; other++) if (lastUsed[other] < lastUsed[slot]) slot = other;
    }
    for (let j = 0; j < states; j++) {
      this.slopes[slot * states + j] = slope[j];
      value -= slope[j] * at[j];
    }
    this.intercepts[slot] = value;
    this.touch(slot);
  }

  touch(slot: number): void {
    this.lastUsed[slot] = ++this.clock;
  }

  valueOf(slot: number, x: Float64Array): number {
    const { states, slopes } = this;
    let value = this.intercepts[slot];
    for (let j = 0, at = slot * states; j < states; j++, at++) value += slopes[at] * x[j];
    return value;
  }

  /** The largest minorant at x, or -∞ if there is none. */
  highest(x: Float64Array): number {
    let best = -Infinity;
    for (let slot = 0; slot < this.count; slot++) best = Math.max(best, this.valueOf(slot, x));
    return best;
  }
}
