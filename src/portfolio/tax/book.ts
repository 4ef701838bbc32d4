import { longTermFrom, yearOf } from './days.js';
import {
  averaged,
  BASIS,
  BOUGHT,
  LONG_FROM,
  PER_LOT,
  pooled,
  Ranking,
  UNITS,
  unpacked,
  waitingFactor,
  type Lot,
  type Lots,
  type Sale,
} from './lots.js';
import type { TaxRules } from './rules.js';
import { isRecent, washSales, type LossSale } from './wash-sales.js';
import { carriedFrom, taxFor, type TaxYear } from './year.js';

/** A remainder below this share of a sale is rounding. */
const ROUNDING = 1e-10;
const RECENT_FIRST = 1e6;
/** Under a cap, each unit of gain also uses up room, which is taken to be worth this much. */
const CAPPED_GAIN = 0.25;
const NEARLY_LONG_DAYS = 182;

type OpenYear = { -readonly [Field in keyof TaxYear]: number };

const ranking = new Ranking();

/** The one tax ledger: an account's lots, its year so far, and the tax that each event brings. Copies share their lots and prices, which are replaced and never changed. */
export class TaxBook {
  period: number = 0;
  /** By asset: the worth of a unit, and the income reinvested in it. */
  prices: readonly number[];
  reinvested: readonly number[];
  /** Sales at a loss that a purchase could still turn into wash sales. */
  losses: readonly LossSale[] = [];
  /** NaN once an event may have changed it. */
  private knownOwed: number = NaN;

  /**
   * @param lots By asset.
   * @param elsewhere The same in the investor's other accounts. They count for wash sales alone.
   * @param like A book whose prices it starts from.
   */
  constructor(
    readonly rules: TaxRules,
    public lots: Lots[],
    public year: TaxYear,
    public elsewhere: readonly Lots[] = [],
    like?: TaxBook,
  ) {
    this.prices = like?.prices ?? lots.map(() => 1);
    this.reinvested = like?.reinvested ?? lots.map(() => 0);
  }

  get day(): number {
    return this.rules.days[this.period];
  }

  copy(rules: TaxRules = this.rules): TaxBook {
    const copy = new TaxBook(rules, this.lots.slice(), this.year, this.elsewhere, this);
    copy.period = this.period;
    copy.losses = this.losses;
    return copy;
  }

  /** Catches up with a copy in which trades have since been booked. */
  takeTradesOf({ lots, year, losses, elsewhere }: TaxBook): void {
    this.lots = lots.slice();
    this.year = year;
    this.losses = losses;
    this.elsewhere = elsewhere;
    this.knownOwed = NaN;
  }

  /** As a share of the value of a lot with this basis. */
  gainShare(asset: number, basis: number): number {
    return 1 - (basis + this.reinvested[asset]) / this.prices[asset];
  }

  /** While it stays, a recent purchase washes the loss of as many other shares. It goes first if that is more than its own gain. */
  goesFirst(asset: number, place: number): boolean {
    const lots = this.lots[asset];
    if (this.rules.lotRule !== 'best' || this.rules.washDays === 0 || !isRecent(this, lots, place)) return false;
    return this.hasLoss(asset, Math.max(0, this.gainShare(asset, lots[place + BASIS])), place);
  }

  /** Whether a lot, other than that at `except`, has lost more than this share of its value. */
  hasLoss(asset: number, beyond: number = 0, except: number = -1): boolean {
    const lots = this.lots[asset];
    for (let at = 0; at < lots.length; at += PER_LOT)
      if (at !== except && this.gainShare(asset, lots[at + BASIS]) < -beyond) return true;
    return false;
  }

  /** An asset's lots in the order that a sale takes them. */
  inOrderOfSale(asset: number): Lot[] {
    const [lots, order] = [unpacked(this.lots[asset]), this.orderOfSale(asset)];
    return lots.map((_, k) => lots[order[k]]);
  }

  /**
   * Books a day's trades in money, and returns the tax that they add to the year's.
   * @param renewed By asset, what is also sold and bought straight back.
   * @param sales Receives the lots that are sold.
   */
  trade(trades: ArrayLike<number>, renewed?: Float64Array, sales?: Sale[]): number {
    const { rules, day } = this;
    const [before, longFrom] = [taxFor(rules, this.year), longTermFrom(day)];
    const [year, losing] = [this.openYear(), [] as Sale[]];
    for (let i = 0; i < this.lots.length; i++) {
      if (trades[i] === 0 && !renewed) continue;
      const sold = Math.max(0, -trades[i]) + (renewed?.[i] ?? 0);
      if (sold > 0) this.sell(i, sold, year, losing, sales);
      const units = (Math.max(0, trades[i]) + (renewed?.[i] ?? 0)) / this.prices[i];
      if (!(units > 0)) continue;
      const lots = this.lots[i];
      this.setLots(i, lots.toSpliced(lots.length, 0, units, this.prices[i] - this.reinvested[i], day, longFrom, 0));
    }
    if (rules.washDays > 0) washSales(this, losing);
    return taxFor(rules, this.year) - before;
  }

  setLots(asset: number, lots: Lots): void {
    this.knownOwed = NaN;
    this.lots[asset] = this.rules.lotRule === 'average' ? averaged(lots) : lots;
  }

  realise(asset: number, isLong: boolean, gain: number): void {
    this.addGain(this.openYear(), asset, isLong, gain);
  }

  taxableShare(asset: number, isLong: boolean): number {
    const { long, short } = this.rules.taxable;
    return (isLong ? long : short)[asset];
  }

  /**
   * Lets a period pass, in which each asset grew by `gross + excess`, income included. The tax on that income leaves
   * the holdings, and the rest adds to their cost. Returns the tax that cash pays: a refund, where a new year offsets income.
   */
  advance(gross: number, excess: ArrayLike<number>, holdings: Float64Array): number {
    const { rules, lots, day: before } = this;
    const [prices, reinvested] = [this.prices.slice(), this.reinvested.slice()];
    [this.prices, this.reinvested] = [prices, reinvested];
    this.knownOwed = NaN;
    const day = rules.days[++this.period];
    for (let i = 0; i < lots.length; i++) {
      // Income is part of the return, so it cannot be more than what is left.
      const income = Math.max(0, Math.min(rules.yields[i], gross + excess[i])) * prices[i];
      const tax = income * rules.incomeRate[i];
      const price = prices[i] * (gross + excess[i]) - tax;
      const trace = ROUNDING * prices[i];
      const own = lots[i];
      let units = 0;
      for (let at = 0; at < own.length; at += PER_LOT) units += own[at + UNITS];
      prices[i] = Math.max(trace, price);
      if (price < trace) {
        // A holding that is wiped out keeps a trace of value, so that its loss can still be taken.
        holdings[i] = units * trace;
        continue;
      }
      reinvested[i] += income - tax;
      holdings[i] -= units * tax;
      if (own.length > rules.mostLots * PER_LOT) lots[i] = pooled(own, rules.mostLots, prices[i], day);
    }
    let refund = 0;
    for (let years = yearOf(day) - yearOf(before); years > 0; years--)
      refund += taxFor(rules, (this.year = carriedFrom(rules, this.year)));
    return refund;
  }

  /** The tax on selling everything now. @param asLong True counts every lot as long-term. */
  taxOnAll(asLong: boolean = false): number {
    const { rules, year, lots, prices, reinvested, day } = this;
    let { short, long } = year;
    for (let i = 0; i < lots.length; i++) {
      const own = lots[i];
      if (own.length === 0) continue;
      let shortGain = 0;
      let longGain = 0;
      for (let at = 0; at < own.length; at += PER_LOT) {
        const gain = own[at + UNITS] * (prices[i] - reinvested[i] - own[at + BASIS]);
        if (asLong || own[at + LONG_FROM] <= day) longGain += gain;
        else shortGain += gain;
      }
      if (shortGain !== 0) short += shortGain * this.taxableShare(i, false);
      long += longGain * this.taxableShare(i, true);
    }
    return taxFor(rules, { short, long, gains: 0 }) - taxFor(rules, year);
  }

  /** What stands between wealth and wealth after tax. */
  get owed(): number {
    if (Number.isNaN(this.knownOwed)) this.knownOwed = this.rules.forgives ? 0 : this.taxOnAll();
    return this.knownOwed;
  }

  /** The best lot has the least tax now, less the worth of tax later. One that is nearly long-term is kept for the next sale. */
  private orderOfSale(asset: number): Int32Array {
    const { lotRule, longRate, shortRate, deferral, maxGains } = this.rules;
    const { day } = this;
    const lots = this.lots[asset];
    const count = lots.length / PER_LOT;
    const costs = ranking.roomFor(count);
    const later = longRate[asset] * Math.min(deferral[this.period], 1 - ROUNDING);
    const long = longRate[asset] - later + (maxGains < Infinity ? CAPPED_GAIN : 0);
    const extra = shortRate[asset] - longRate[asset];
    for (let k = 0, at = 0; k < count; k++, at += PER_LOT) {
      const gain = this.gainShare(asset, lots[at + BASIS]);
      const longFrom = lots[at + LONG_FROM];
      if (lotRule !== 'best') costs[k] = k;
      else if (longFrom <= day) costs[k] = gain * long;
      else if (this.goesFirst(asset, at)) costs[k] = gain - RECENT_FIRST;
      else
        costs[k] = gain * (long + extra * (gain > 0 && extra > 0 ? waitingFactor(longFrom, day, NEARLY_LONG_DAYS) : 1));
    }
    return ranking.ascending(count);
  }

  /** Gives the book a year of its own, to add to. */
  private openYear(): OpenYear {
    const { short, long, gains } = this.year;
    this.knownOwed = NaN;
    return (this.year = { short, long, gains });
  }

  private addGain(year: OpenYear, asset: number, isLong: boolean, gain: number): void {
    const taxable = gain * this.taxableShare(asset, isLong);
    if (isLong) year.long += taxable;
    else year.short += taxable;
    year.gains += gain;
  }

  /** @param losing Receives the sales at a loss. */
  private sell(asset: number, money: number, year: OpenYear, losing: Sale[], sales?: Sale[]): void {
    const price = this.prices[asset];
    const lots = this.lots[asset].slice();
    const order = this.orderOfSale(asset);
    let units = money / price;
    let emptied = 0;
    const dust = ROUNDING * units;
    for (let k = 0; k * PER_LOT < lots.length && units > dust; k++) {
      const place = order[k] * PER_LOT;
      const sold = lots[place + UNITS] <= units + dust ? lots[place + UNITS] : units;
      const value = sold * price;
      const cost = sold * (lots[place + BASIS] + this.reinvested[asset]);
      const longFrom = lots[place + LONG_FROM];
      const isLong = longFrom <= this.day;
      this.addGain(year, asset, isLong, value - cost);
      if ((lots[place + UNITS] -= sold) === 0) emptied++;
      units -= sold;
      if (!sales && cost <= value) continue;
      const sale = {
        asset,
        place,
        bought: lots[place + BOUGHT],
        longFrom,
        value,
        cost,
        isLong,
        disallowed: 0,
        forfeited: 0,
      };
      sales?.push(sale);
      if (cost > value) losing.push(sale);
    }
    this.lots[asset] = emptied > 0 ? withoutEmpty(lots) : lots;
  }
}

function withoutEmpty(lots: number[]): Lots {
  let end = 0;
  for (let at = 0; at < lots.length; at += PER_LOT)
    if (lots[at + UNITS] !== 0) for (let field = 0; field < PER_LOT; field++) lots[end++] = lots[at + field];
  return lots.slice(0, end);
}
