/** Shares bought together. A unit is the amount of the asset that was worth 1 when the book was opened. */
export interface Lot {
  readonly units: number;
  /** The cost of a unit, without the income that the asset has reinvested since the book was opened. */
  readonly basis: number;
  /** Days, and -Infinity where they are not known. */
  readonly bought: number;
  readonly longFrom: number;
  /** True once it has taken over the loss of a wash sale, which it can do only once. */
  readonly replaces: boolean;
}

/**
 * An asset's lots, oldest first, as one run of numbers: objects would keep each number in a box of its own, and paths read
 * them all in every period. A lot is known by its place, which is where its fields begin.
 */
export type Lots = readonly number[];
export const UNITS = 0;
export const BASIS = 1;
export const BOUGHT = 2;
export const LONG_FROM = 3;
export const REPLACES = 4;
export const PER_LOT = 5;

const FEW_LOTS = 32;

/** All or part of a lot, sold. */
export interface Sale {
  readonly asset: number;
  /** Before the day's trades. */
  readonly place: number;
  readonly bought: number;
  readonly longFrom: number;
  readonly value: number;
  readonly cost: number;
  readonly isLong: boolean;
  /** The part of a loss that the wash-sale rule puts off. */
  disallowed: number;
  /** The part of that which goes to another account. */
  forfeited: number;
}

export function packed(lots: readonly Lot[]): Lots {
  const run: number[] = [];
  for (const { units, basis, bought, longFrom, replaces } of lots)
    run.push(units, basis, bought, longFrom, Number(replaces));
  return run;
}

export function placesOf(lots: Lots): number[] {
  return Array.from({ length: lots.length / PER_LOT }, (_, k) => k * PER_LOT);
}

export function unpacked(lots: Lots): Lot[] {
  return placesOf(lots).map((at) => ({
    units: lots[at + UNITS],
    basis: lots[at + BASIS],
    bought: lots[at + BOUGHT],
    longFrom: lots[at + LONG_FROM],
    replaces: lots[at + REPLACES] === 1,
  }));
}

/**
 * How many times the extra tax on a short-term gain counts. It can be escaped by waiting, so it counts more as the lot
 * comes near to turning long-term. @param within The days from which it counts more than once.
 */
export function waitingFactor(longFrom: number, day: number, within: number): number {
  return Math.max(1, Math.min(100, within / (longFrom - day)));
}

/** Orders an asset's lots by a figure for each. */
export class Ranking {
  private costs: Float64Array = new Float64Array(0);
  private order: Int32Array = new Int32Array(0);

  /** Where the figures are to be written. */
  roomFor(count: number): Float64Array {
    if (this.costs.length < count) [this.costs, this.order] = [new Float64Array(2 * count), new Int32Array(2 * count)];
    return this.costs;
  }

  /** The indices of the first `count`, least first. Most lists are short, and insertion then beats the built-in sort. */
  ascending(count: number): Int32Array {
    if (count > FEW_LOTS) return this.sorted(count);
    const { costs, order } = this;
    for (let k = 0; k < count; k++) {
      let at = k;
      for (; at > 0 && costs[order[at - 1]] > costs[k]; at--) order[at] = order[at - 1];
      order[at] = k;
    }
    return order;
  }

  private sorted(count: number): Int32Array {
    return Int32Array.from({ length: count }, (_, k) => k).sort((a, b) => this.costs[a] - this.costs[b] || a - b);
  }
}

/** The same lots, each at their average cost. */
export function averaged(lots: Lots): Lots {
  let [units, cost] = [0, 0];
  for (let at = 0; at < lots.length; at += PER_LOT) {
    units += lots[at + UNITS];
    cost += lots[at + UNITS] * lots[at + BASIS];
  }
  const alike = lots.slice();
  for (let at = 0; at < lots.length; at += PER_LOT) alike[at + BASIS] = cost / units;
  return alike;
}

/** Puts the lot at `from`, joined with the next, at `to`. */
function join(lots: number[], from: number, to: number): void {
  const next = from + PER_LOT;
  const a = lots[from + UNITS];
  const b = lots[next + UNITS];
  for (let field = BASIS; field <= LONG_FROM; field++)
    lots[to + field] = (a * lots[from + field] + b * lots[next + field]) / (a + b);
  lots[to + UNITS] = a + b;
  lots[to + REPLACES] = lots[from + REPLACES] * lots[next + REPLACES];
}

/** Joins neighbours in time until `most` are left: those that differ least in cost, and share a holding period. */
export function pooled(given: Lots, most: number, price: number, day: number): Lots {
  const lots = given.slice();
  let end = lots.length;
  while (end > 4 * most * PER_LOT) {
    let to = 0;
    for (let from = 0; from < end; from += 2 * PER_LOT, to += PER_LOT)
      if (from + PER_LOT < end) join(lots, from, to);
      else lots.copyWithin(to, from, end);
    end = to;
  }
  while (end > most * PER_LOT) {
    let nearest = 0;
    let least = Infinity;
    end -= PER_LOT;
    for (let a = 0, b = PER_LOT; a < end; a = b, b += PER_LOT) {
      const isSplit = lots[a + LONG_FROM] > day !== lots[b + LONG_FROM] > day;
      const apart = Math.abs(lots[a + BASIS] - lots[b + BASIS]) + (isSplit ? price : 0);
      const harm = (apart * lots[a + UNITS] * lots[b + UNITS]) / (lots[a + UNITS] + lots[b + UNITS]);
      if (!(harm < least)) continue;
      nearest = a;
      least = harm;
    }
    join(lots, nearest, nearest);
    for (let at = nearest + PER_LOT; at < end; at++) lots[at] = lots[at + PER_LOT];
  }
  return lots.slice(0, end);
}
