import { longTermFrom, yearOf } from './days.js';
import { ascending, averaged, changed, pooled, waitingFactor, type Lot, type Sale } from './lots.js';
import type { TaxRules } from './rules.js';
import { isRecent, washSales, type LossSale } from './wash-sales.js';
import { carriedFrom, taxFor, type TaxYear } from './year.js';

/** A remainder below this share of a sale is rounding. */
const ROUNDING = 1e-10;
const RECENT_FIRST = 1e6;
/** Under a cap, each unit of gain also uses up room, which is taken to be worth this much. */
const CAPPED_GAIN = 0.25;
const NEARLY_LONG_DAYS = 182;

/** The one tax ledger: an account's lots, its year so far, and the tax that each event brings. Copies share their lots. */
export class TaxBook {
  period: number = 0;
  /** By asset: the worth of a unit, and the income reinvested in it. */
  prices: number[];
  reinvested: number[];
  /** Sales at a loss that a purchase could still turn into wash sales. */
  losses: readonly LossSale[] = [];

  /**
   * @param lots By asset, oldest first.
   * @param elsewhere The same in the investor's other accounts. They count for wash sales alone.
   * @param like A book whose prices it starts from.
   */
  constructor(
    readonly rules: TaxRules,
    public lots: (readonly Lot[])[],
    public year: TaxYear,
    public elsewhere: readonly (readonly Lot[])[] = [],
    like?: TaxBook,
  ) {
    this.prices = like?.prices.slice() ?? lots.map(() => 1);
    this.reinvested = like?.reinvested.slice() ?? lots.map(() => 0);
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
  }

  /** As a share of the lot's value. */
  gainShare(asset: number, { basis }: Lot): number {
    return 1 - (basis + this.reinvested[asset]) / this.prices[asset];
  }

  /** While it stays, a recent purchase washes the loss of as many other shares. It goes first if that is more than its own gain. */
  goesFirst(asset: number, lot: Lot): boolean {
    if (this.rules.lotRule !== 'best' || this.rules.washDays === 0 || !isRecent(this, lot)) return false;
    const gain = Math.max(0, this.gainShare(asset, lot));
    return this.lots[asset].some((other) => other !== lot && this.gainShare(asset, other) < -gain);
  }

  /** An asset's lots in the order that a sale takes them. */
  inOrderOfSale(asset: number): Lot[] {
    return this.placesInOrder(asset).map((place) => this.lots[asset][place]);
  }

  /**
   * Books a day's trades in money, and returns the tax that they add to the year's.
   * @param renewed By asset, what is also sold and bought straight back.
   * @param sales Receives the lots that are sold.
   */
  trade(trades: ArrayLike<number>, renewed?: Float64Array, sales: Sale[] = []): number {
    const { rules, day } = this;
    const [before, longFrom] = [taxFor(rules, this.year), longTermFrom(day)];
    const today: Sale[] = [];
    for (let i = 0; i < this.lots.length; i++) {
      if (trades[i] === 0 && !renewed) continue;
      const sold = Math.max(0, -trades[i]) + (renewed?.[i] ?? 0);
      if (sold > 0) this.sell(i, sold, today);
      const units = (Math.max(0, trades[i]) + (renewed?.[i] ?? 0)) / this.prices[i];
      if (!(units > 0)) continue;
      const basis = this.prices[i] - this.reinvested[i];
      this.setLots(i, [...this.lots[i], { units, basis, bought: day, longFrom, replaces: false }]);
    }
    for (const sale of today) {
      this.realise(sale.asset, sale.isLong, sale.value - sale.cost);
      sales.push(sale);
    }
    if (rules.washDays > 0) washSales(this, today);
    return taxFor(rules, this.year) - before;
  }

  setLots(asset: number, lots: readonly Lot[]): void {
    this.lots[asset] = this.rules.lotRule === 'average' ? averaged(lots) : lots;
  }

  realise(asset: number, isLong: boolean, gain: number): void {
    const { short, long, gains } = this.year;
    const taxable = gain * this.taxableShare(asset, isLong);
    this.year = { short: isLong ? short : short + taxable, long: isLong ? long + taxable : long, gains: gains + gain };
  }

  taxableShare(asset: number, isLong: boolean): number {
    const { longRate, shortRate, baseRate } = this.rules;
    return (isLong ? longRate[asset] / baseRate.long : shortRate[asset] / baseRate.short) || 0;
  }

  /**
   * Lets a period pass, in which each asset grew by `gross + excess`, income included. The tax on that income leaves
   * the holdings, and the rest adds to their cost. Returns the tax that cash pays: a refund, where a new year offsets income.
   */
  advance(gross: number, excess: ArrayLike<number>, holdings: Float64Array): number {
    const { rules, prices, lots, day: before } = this;
    const day = rules.days[++this.period];
    for (let i = 0; i < lots.length; i++) {
      // Income is part of the return, so it cannot be more than what is left.
      const income = Math.max(0, Math.min(rules.yields[i], gross + excess[i])) * prices[i];
      const tax = income * rules.incomeRate[i];
      const [price, trace] = [prices[i] * (gross + excess[i]) - tax, ROUNDING * prices[i]];
      prices[i] = Math.max(trace, price);
      if (price < trace) {
        // A holding that is wiped out keeps a trace of value, so that its loss can still be taken.
        holdings[i] = lots[i].reduce((value, { units }) => value + units * trace, 0);
        continue;
      }
      this.reinvested[i] += income - tax;
      if (tax > 0) for (const { units } of lots[i]) holdings[i] -= units * tax;
      if (lots[i].length > rules.mostLots) lots[i] = pooled(lots[i], rules.mostLots, prices[i], day);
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
      if (lots[i].length === 0) continue;
      let shortGain = 0;
      let longGain = 0;
      for (const { units, basis, longFrom } of lots[i]) {
        const gain = units * (prices[i] - reinvested[i] - basis);
        if (asLong || longFrom <= day) longGain += gain;
        else shortGain += gain;
      }
      if (shortGain !== 0) short += shortGain * this.taxableShare(i, false);
      long += longGain * this.taxableShare(i, true);
    }
    return taxFor(rules, { short, long, gains: 0 }) - taxFor(rules, year);
  }

  /** What stands between wealth and wealth after tax. */
  get owed(): number {
    return this.rules.forgives ? 0 : this.taxOnAll();
  }

  /** The best lot has the least tax now, less the worth of tax later. One that is nearly long-term is kept for the next sale. */
  private placesInOrder(asset: number): number[] {
    const { lotRule, longRate, shortRate, deferral, maxGains } = this.rules;
    const [lots, day] = [this.lots[asset], this.day];
    if (lotRule !== 'best' || lots.length < 2) return lots.map((_, place) => place);
    const later = longRate[asset] * Math.min(deferral[this.period], 1 - ROUNDING);
    const [long, extra] = [
      longRate[asset] - later + (maxGains < Infinity ? CAPPED_GAIN : 0),
      shortRate[asset] - longRate[asset],
    ];
    const costOf = (lot: Lot): number => {
      const gain = this.gainShare(asset, lot);
      if (lot.longFrom <= day) return gain * long;
      if (this.goesFirst(asset, lot)) return gain - RECENT_FIRST;
      return gain * (long + extra * (gain > 0 && extra > 0 ? waitingFactor(lot, day, NEARLY_LONG_DAYS) : 1));
    };
    return ascending(lots.map(costOf));
  }

  private sell(asset: number, money: number, sales: Sale[]): void {
    const [price, lots] = [this.prices[asset], this.lots[asset]];
    const left: (Lot | undefined)[] = lots.slice();
    let units = money / price;
    const dust = ROUNDING * units;
    for (const place of this.placesInOrder(asset)) {
      if (units <= dust) break;
      const lot = lots[place];
      const sold = lot.units <= units + dust ? lot.units : units;
      const cost = sold * (lot.basis + this.reinvested[asset]);
      sales.push({
        asset,
        lot,
        value: sold * price,
        cost,
        isLong: lot.longFrom <= this.day,
        disallowed: 0,
        forfeited: 0,
      });
      left[place] = sold < lot.units ? changed(lot, lot.units - sold, lot.basis) : undefined;
      units -= sold;
    }
    this.lots[asset] = left.filter((lot) => lot !== undefined);
  }
}
