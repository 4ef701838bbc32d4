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

/** All or part of a lot, sold. */
export interface Sale {
  readonly asset: number;
  readonly lot: Lot;
  readonly value: number;
  readonly cost: number;
  readonly isLong: boolean;
  /** The part of a loss that the wash-sale rule puts off. */
  disallowed: number;
  /** The part of that which goes to another account. */
  forfeited: number;
}

/**
 * How many times the extra tax on a short-term gain counts. It can be escaped by waiting, so it counts more as the lot
 * comes near to turning long-term. @param within The days from which it counts more than once.
 */
export function waitingFactor({ longFrom }: Lot, day: number, within: number): number {
  return Math.max(1, Math.min(100, within / (longFrom - day)));
}

/** Written out, as a spread is several times slower. */
export function changed({ bought, longFrom, replaces }: Lot, units: number, basis: number): Lot {
  return { units, basis, bought, longFrom, replaces };
}

/** The places of the first `count` costs, least first. Most lists are short, and insertion then beats the built-in sort. */
export function ascending(costs: ArrayLike<number>, count: number = costs.length, places: number[] = []): number[] {
  if (count > 32) return Array.from({ length: count }, (_, place) => place).sort((a, b) => costs[a] - costs[b]);
  for (let k = 0; k < count; k++) {
    let at = k;
    for (; at > 0 && costs[places[at - 1]] > costs[k]; at--) places[at] = places[at - 1];
    places[at] = k;
  }
  return places;
}

/** The same lots, each at their average cost. */
export function averaged(lots: readonly Lot[]): Lot[] {
  let [units, cost] = [0, 0];
  for (const lot of lots) [units, cost] = [units + lot.units, cost + lot.units * lot.basis];
  return lots.map((lot) => changed(lot, lot.units, cost / units));
}

function joined(a: Lot, b: Lot): Lot {
  const units = a.units + b.units;
  const mean = (x: number, y: number): number => (a.units * x + b.units * y) / units;
  const [bought, longFrom] = [mean(a.bought, b.bought), mean(a.longFrom, b.longFrom)];
  return { units, basis: mean(a.basis, b.basis), bought, longFrom, replaces: a.replaces && b.replaces };
}

/** Joins neighbours in time until `most` are left: those that differ least in cost, and share a holding period. */
export function pooled(given: readonly Lot[], most: number, price: number, day: number): Lot[] {
  let lots = [...given];
  while (lots.length > 4 * most)
    lots = lots.flatMap((lot, k, all) => (k % 2 === 1 ? [] : k + 1 < all.length ? joined(lot, all[k + 1]) : lot));
  while (lots.length > most) {
    let [at, least] = [0, Infinity];
    for (let k = 0; k + 1 < lots.length; k++) {
      const [a, b] = [lots[k], lots[k + 1]];
      const apart = Math.abs(a.basis - b.basis) + (a.longFrom > day === b.longFrom > day ? 0 : price);
      const harm = (apart * a.units * b.units) / (a.units + b.units);
      if (harm < least) [at, least] = [k, harm];
    }
    lots.splice(at, 2, joined(lots[at], lots[at + 1]));
  }
  return lots;
}
