import type { Kink } from '../../../numeric/separable.js';
import type { Ledger } from '../../problem/ledger.js';
import type { Portfolio } from '../../problem/problem.js';
import type { TaxBook } from '../../tax/book.js';
import { ascending, waitingFactor } from '../../tax/lots.js';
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
  /** Room for each lot's cost, and for their order. */
  private costs: Float64Array = new Float64Array(0);
  private readonly places: number[] = [];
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
    const { rules, day, period } = book;
    const { up, down } = this.portfolio.costs;
    const later = rules.longRate[i] * rules.deferral[period];
    const short = rates[0] * book.taxableShare(i, false) + rates[2] - later;
    const long = rates[1] * book.taxableShare(i, true) + rates[2] - later;
    // What can be sold and bought straight back gives up its loss without any change of holdings.
    const harvests = takesLosses && (rules.washDays > 0 || !this.ledger.mayRenew(i));
    let washed: { all: number; elsewhere: number } | undefined;
    const lots = book.lots[i];
    if (this.costs.length < lots.length) this.costs = new Float64Array(2 * lots.length);
    const { costs } = this;
    for (let k = 0; k < lots.length; k++) {
      const lot = lots[k];
      const gain = book.gainShare(i, lot);
      const times = gain > 0 && short > long ? waitingFactor(lot, day, BAND_DAYS) : 1;
      let cost = gain * (lot.longFrom > day ? long + times * (short - long) : long);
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
    const order = rules.lotRule === 'best' ? this.bestOrder(book, i, washed !== undefined) : undefined;
    this.pieces = 0;
    for (let k = 0; k < lots.length; k++)
      this.add(lots[order?.[k] ?? k].units * book.prices[i], costs[order?.[k] ?? k]);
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

  private bestOrder(book: TaxBook, asset: number, hasLoss: boolean): number[] {
    const { costs, places } = this;
    const lots = book.lots[asset];
    if (!hasLoss || !lots.some((lot) => book.goesFirst(asset, lot))) return ascending(costs, lots.length, places);
    return ascending(Float64Array.from(lots, (lot, k) => (book.goesFirst(asset, lot) ? -Infinity : costs[k])));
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
  const [{ day }, lots, own] = [book, book.lots[asset], costs.slice(0, book.lots[asset].length)];
  lots.forEach((lot, k) => {
    if (lot.longFrom <= day || own[k] <= 0) return;
    const then = long * book.gainShare(asset, lot);
    const relief = curvature * lot.units * book.prices[asset] * (1 - (lot.longFrom - day) / BAND_DAYS);
    for (let j = 0; j < own.length; j++)
      if (own[j] > then && own[j] < own[k] && lots[j].longFrom <= day) costs[j] += relief;
  });
}

/** The share of an asset's losses that recent purchases would wash if all were taken, and the part that other accounts would take for good. */
function washedShares(book: TaxBook, asset: number): { all: number; elsewhere: number } {
  let [lost, here, elsewhere] = [0, 0, 0];
  for (const i of book.rules.washDays > 0 ? book.rules.alike[asset] : []) {
    for (const lot of book.lots[i]) {
      if (i === asset && book.gainShare(i, lot) < 0) lost += lot.units * book.prices[i];
      else if (isRecent(book, lot) && !(i === asset && book.goesFirst(i, lot))) here += lot.units * book.prices[i];
    }
    for (const lot of book.elsewhere[i] ?? []) if (isRecent(book, lot)) elsewhere += lot.units * book.prices[i];
  }
  return { all: Math.min(1, (here + elsewhere) / lost) || 0, elsewhere: Math.min(1, elsewhere / lost) || 0 };
}
