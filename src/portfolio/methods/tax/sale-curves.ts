import type { Kink } from '../../../numeric/separable.js';
import type { Ledger } from '../../problem/ledger.js';
import type { Portfolio } from '../../problem/problem.js';
import type { TaxBook } from '../../tax/book.js';
import { BASIS, LONG_FROM, PER_LOT, Ranking, UNITS, waitingFactor } from '../../tax/lots.js';
import { HARVEST_MARGIN } from '../../tax/renewals.js';
import { isRecent } from '../../tax/wash-sales.js';
import type { MarginalRates } from '../../tax/year.js';

/** A band weighs a cost against about three years of risk, whereas waiting for the long-term rate bears it only until then. */
const BAND_DAYS = 1096;
/** Where a kink that is not needed lies: beyond any sale. */
const UNUSED = -1e6;
const ROUNDING = 1e-12;

/**
 * The tax on selling each asset, as a bias of the step: what a sale pays now, less the worth of what it would have paid
 * later. Lots in order of that cost make a convex curve of sales. A loss makes it start below zero.
 */
export class SaleCurves {
  /** By asset, the cost of the first unit sold. The kinks add to it. */
  readonly first: Float64Array;
  /** True where selling gains so much that selling and buying at once would pay, or would be a wash sale. */
  readonly harvests: boolean[];
  /** The share of its losses that an asset's curve counts on; NaN if it counts on none. */
  readonly allowed: Float64Array;
  /** The curve being drawn, as pieces of money that each cost one share to sell. */
  private readonly money: Float64Array;
  private readonly cost: Float64Array;
  private pieces: number = 0;
  /** By asset: 1 while its curve is that of no lots, which then needs no drawing. */
  private readonly isBlank: Uint8Array;
  private readonly ranking: Ranking = new Ranking();
  /** Patience grows as the usual cost to the power 2/3. This much keeps a lot without tax from a band narrower than an untaxed one. */
  private readonly least: Float64Array;

  constructor(
    private readonly portfolio: Portfolio,
    private readonly ledger: Ledger,
    private readonly kinks: readonly Kink[],
  ) {
    this.first = new Float64Array(portfolio.model.assets.length);
    [this.money, this.cost] = [0, 1].map(() => new Float64Array(kinks.length + 2));
    const { up, down, half } = portfolio.costs;
    this.least = half.map((usual, i) => Math.cbrt(((up[i] + down[i]) / 2) * usual ** 2) - (up[i] + down[i]) / 2);
    this.allowed = this.first.slice();
    this.isBlank = new Uint8Array(this.first.length);
    this.harvests = Array.from(this.first, () => false);
  }

  /**
   * @param takesLosses False where the asset, or one like it, may be bought today.
   * @param reluctance Multiplies the cost of realising a gain.
   * @param curvature How fast the worth of selling falls with each unit sold. Without it, no lot waits for another.
   */
  draw(
    book: TaxBook,
    i: number,
    rates: MarginalRates,
    takesLosses: boolean,
    reluctance: number,
    curvature: number,
  ): void {
    const lots = book.lots[i];
    if (lots.length === 0 && this.isBlank[i]) return;
    this.isBlank[i] = Number(lots.length === 0);
    const { rules, day, period } = book;
    const { up, down } = this.portfolio.costs;
    const later = rules.longRate[i] * rules.deferral[period];
    const short = rates[0] * book.taxableShare(i, false) + rates[2] - later;
    const long = rates[1] * book.taxableShare(i, true) + rates[2] - later;
    // What can be sold and bought straight back gives up its loss without any change of holdings.
    const harvests = takesLosses && (rules.washDays > 0 || !this.ledger.mayRenew(i));
    let washed: { all: number; elsewhere: number } | undefined;
    const count = lots.length / PER_LOT;
    const costs = this.ranking.roomFor(count);
    for (let k = 0, at = 0; k < count; k++, at += PER_LOT) {
      const gain = book.gainShare(i, lots[at + BASIS]);
      const longFrom = lots[at + LONG_FROM];
      let cost = gain * long;
      if (longFrom > day)
        cost =
          gain * (long + (gain > 0 && short > long ? waitingFactor(longFrom, day, BAND_DAYS) : 1) * (short - long));
      if (cost >= 0) cost *= reluctance;
      // An allowance makes a gain free, but is no reason to sell.
      else if (gain > 0) cost = 0;
      else {
        washed ??= washedShares(book, i);
        const forfeit = -gain * rules.longRate[i] * (harvests ? washed.elsewhere : Math.sign(washed.elsewhere));
        cost =
          forfeit + (harvests ? Math.min(0, (1 - washed.all) * cost + (HARVEST_MARGIN - 1) * (up[i] + down[i])) : 0);
      }
      costs[k] = cost < 0 ? cost : Math.max(cost, this.least[i]);
    }
    this.allowed[i] = harvests && washed ? 1 - washed.all : NaN;
    if (curvature > 0 && rules.lotRule === 'best') leaveRoom(book, i, costs, reluctance * long, curvature);
    this.pieces = 0;
    if (rules.lotRule !== 'best') this.inOrderOfPurchase(book, i, costs);
    else this.inBestOrder(book, i, costs, washed !== undefined);
    const { money, cost, pieces, kinks } = this;
    this.first[i] = pieces > 0 ? cost[0] : 0;
    this.harvests[i] = this.first[i] < (rules.alike[i].length > 1 ? 0 : -up[i] - down[i]);
    for (let k = 0, sold = 0; k < kinks.length; k++) {
      kinks[k].at.data[i] = k + 1 < pieces ? -(sold += money[k]) : UNUSED;
      kinks[k].rise.data[i] = k + 1 < pieces ? cost[k + 1] - cost[k] : 0;
    }
  }

  /** The tax cost of selling a little more after a trade. */
  nextSale(asset: number, trade: number): number {
    return this.kinks.reduce(
      (cost, { at, rise }) => cost + (trade < at.data[asset] + ROUNDING ? rise.data[asset] : 0),
      this.first[asset],
    );
  }

  private inOrderOfPurchase({ lots, prices }: TaxBook, asset: number, costs: Float64Array): void {
    const own = lots[asset];
    for (let k = 0, at = 0; at < own.length; k++, at += PER_LOT) this.add(own[at + UNITS] * prices[asset], costs[k]);
  }

  /** Lots that go first do so in the order of purchase, and the rest follow by cost. */
  private inBestOrder(book: TaxBook, asset: number, costs: Float64Array, hasLoss: boolean): void {
    const lots = book.lots[asset];
    const count = lots.length / PER_LOT;
    const price = book.prices[asset];
    let rest = count;
    for (let k = 0; hasLoss && k < count; k++) {
      if (!book.goesFirst(asset, k * PER_LOT)) continue;
      this.add(lots[k * PER_LOT + UNITS] * price, costs[k]);
      costs[k] = Number.MAX_VALUE;
      rest--;
    }
    const order = this.ranking.ascending(count);
    for (let k = 0; k < rest; k++) this.add(lots[order[k] * PER_LOT + UNITS] * price, costs[order[k]]);
  }

  /** A piece that is no dearer than the one before joins it. So do the two most alike, once there are too many. */
  private add(worth: number, share: number): void {
    const { money, cost } = this;
    money[this.pieces] = worth;
    cost[this.pieces++] = share;
    while (this.pieces > 1 && cost[this.pieces - 1] <= cost[this.pieces - 2]) this.join(this.pieces - 1);
    if (this.pieces < money.length) return;
    let nearest = 1;
    let least = Infinity;
    for (let k = 1; k < this.pieces; k++) {
      const harm = (cost[k] - cost[k - 1]) / (1 / money[k] + 1 / money[k - 1]);
      if (!(harm < least)) continue;
      nearest = k;
      least = harm;
    }
    this.join(nearest);
  }

  private join(k: number): void {
    const { money, cost } = this;
    cost[k - 1] += ((cost[k] - cost[k - 1]) * money[k]) / (money[k - 1] += money[k]);
    for (this.pieces--; k < this.pieces; k++) {
      money[k] = money[k + 1];
      cost[k] = cost[k + 1];
    }
  }
}

/**
 * A lot that waits for the long-term rate will be sold before the dearer ones, so selling those now is worth less.
 * @param long The cost of a long-term gain.
 */
function leaveRoom(book: TaxBook, asset: number, costs: Float64Array, long: number, curvature: number): void {
  const [{ day }, lots] = [book, book.lots[asset]];
  const own = costs.slice(0, lots.length / PER_LOT);
  for (let k = 0, at = 0; k < own.length; k++, at += PER_LOT) {
    const wait = lots[at + LONG_FROM] - day;
    if (wait <= 0 || own[k] <= 0) continue;
    const then = long * book.gainShare(asset, lots[at + BASIS]);
    const relief = curvature * lots[at + UNITS] * book.prices[asset] * (1 - wait / BAND_DAYS);
    for (let j = 0; j < own.length; j++)
      if (own[j] > then && own[j] < own[k] && lots[j * PER_LOT + LONG_FROM] <= day) costs[j] += relief;
  }
}

/** The share of an asset's losses that recent purchases would wash if all were taken, and the part that other accounts would take for good. */
function washedShares(book: TaxBook, asset: number): { all: number; elsewhere: number } {
  let lost = 0;
  let here = 0;
  let elsewhere = 0;
  for (const i of book.rules.washDays > 0 ? book.rules.alike[asset] : []) {
    const lots = book.lots[i];
    const others = book.elsewhere[i] ?? [];
    for (let at = 0; at < lots.length; at += PER_LOT) {
      const value = lots[at + UNITS] * book.prices[i];
      if (i === asset && book.gainShare(i, lots[at + BASIS]) < 0) lost += value;
      else if (isRecent(book, lots, at) && !(i === asset && book.goesFirst(i, at))) here += value;
    }
    for (let at = 0; at < others.length; at += PER_LOT)
      if (isRecent(book, others, at)) elsewhere += others[at + UNITS] * book.prices[i];
  }
  return { all: Math.min(1, (here + elsewhere) / lost) || 0, elsewhere: Math.min(1, elsewhere / lost) || 0 };
}
