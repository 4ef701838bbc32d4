import { sum } from '../../numeric/statistics.js';
import { taxToday, type LotSale, type TaxToday } from '../allocation/tax-today.js';
import { cashFor, Ledger } from '../problem/ledger.js';
import type { Portfolio } from '../problem/problem.js';
import type { TaxBook } from '../tax/book.js';
import type { Lot, Sale } from '../tax/lots.js';
import type { SharedLimit } from './round-orders.js';

export interface OrderLot extends LotSale {
  /** Positive; null for an asset without a price. */
  readonly shares: number | null;
}

/** The tax on orders of any size. Everything here is money, at the list's prices. */
export class OrderTax {
  private readonly book: TaxBook;
  private readonly ledger: Ledger;
  /** What the plan's own trades set aside, and the lots that they sell. */
  readonly planned: number;
  private readonly sales: readonly Sale[];
  private readonly inOrder: Lot[][] = [];
  private readonly washed: ReadonlySet<number>;

  /** @param repriced By asset, its worth at the list's prices over that at the plan's. */
  constructor(
    private readonly portfolio: Portfolio,
    repriced: readonly number[],
    private readonly trades: readonly number[],
  ) {
    this.book = portfolio.book!.copy();
    this.book.prices = repriced;
    this.ledger = new Ledger(portfolio);
    const entered = this.ledger.enter(this.book, this.inUnits(trades), true);
    this.planned = portfolio.wealth * cashFor(entered);
    this.sales = entered.sales;
    this.washed = new Set(this.sales.filter(({ disallowed }) => disallowed > 0).map(({ asset }) => asset));
  }

  setAside(values: readonly number[]): number {
    return this.portfolio.wealth * this.ledger.setAside(this.book, this.inUnits(values));
  }

  /** The most by which one order, changed from the plan's, can raise the tax. */
  beyondPlan(asset: number, value: number): number {
    const { longRate, shortRate } = this.book.rules;
    const rise = Math.max(0, this.gainOn(asset, value) - this.gainOn(asset, this.trades[asset]));
    return rise * Math.max(longRate[asset], shortRate[asset]);
  }

  get gainsCap(): SharedLimit[] {
    const { book, portfolio, sales, trades } = this;
    if (book.rules.maxGains === Infinity) return [];
    const realised = sum(sales.map(({ value, cost, disallowed }) => value - cost + disallowed));
    const spare = portfolio.wealth * Math.max(0, book.rules.maxGains - book.year.gains - realised);
    return [
      {
        room: spare + sum(trades.map((trade, i) => this.gainOn(i, trade))),
        use: (asset, value) => this.gainOn(asset, value),
      },
    ];
  }

  /** Whether buying an asset would make a wash sale of one of these orders. */
  wouldWash(asset: number, values: readonly number[]): boolean {
    return this.book.rules.washDays > 0 && this.book.rules.alike[asset].some((i) => values[i] < 0);
  }

  /** @param steps The money in the smallest order of each asset, to which what is bought back is rounded down. */
  settle(values: readonly number[], steps: readonly number[]): TaxToday {
    const { portfolio, ledger } = this;
    const [book, trades] = [this.book.copy(), this.inUnits(values)];
    const renewed = ledger
      .enter(this.book, trades, true)
      .renewed?.map(
        (share, i) => (Math.floor((share * portfolio.wealth) / steps[i] + 1e-6) * steps[i]) / portfolio.wealth,
      );
    const sales: Sale[] = [];
    return taxToday(portfolio, book, { tax: book.trade(trades, renewed, sales), renewed, sales });
  }

  /** Where the plan's own sale is washed, no loss is counted on. */
  private gainOn(asset: number, value: number): number {
    const { book, portfolio } = this;
    let [left, gain] = [-value, 0];
    const least = this.washed.has(asset) ? 0 : -Infinity;
    for (const lot of left > 0 ? (this.inOrder[asset] ??= book.inOrderOfSale(asset)) : []) {
      const sold = Math.min(left, portfolio.wealth * lot.units * book.prices[asset]);
      [left, gain] = [left - sold, gain + sold * Math.max(least, book.gainShare(asset, lot.basis))];
    }
    return gain;
  }

  private inUnits(values: readonly number[]): number[] {
    return values.map((value) => value / this.portfolio.wealth);
  }
}
