import { Ledger } from '../../../src/portfolio/problem/ledger.js';
import { definePortfolio } from '../../../src/portfolio/problem/problem.js';
import type { PortfolioSettings } from '../../../src/portfolio/settings/table.js';
import type { TaxBook } from '../../../src/portfolio/tax/book.js';
import { packed, unpacked, type Sale } from '../../../src/portfolio/tax/lots.js';
import { dayOf, longTermFrom } from '../../../src/portfolio/tax/days.js';
import { independentModel } from '../models.js';

const MODEL = independentModel([1, 1, 1], [0.1, 0.1, 0.1]);

export const [A, B] = [0, 1];

/** A ledger and its book, driven as published examples are told: in dates, shares and money. */
export class Account {
  readonly book: TaxBook;
  /** All the tax so far, less refunds. */
  paid = 0;
  private readonly ledger: Ledger;
  private readonly holdings = new Float64Array(3);
  private readonly days = [dayOf('1930-01-01')];

  constructor(settings: PortfolioSettings = {}) {
    const portfolio = definePortfolio(MODEL, { wealth: 1 }, { taxRate: 0.2, cost: 0, lotRule: 'fifo', ...settings });
    const deferral = new Array(100).fill(0);
    this.book = portfolio.book!.copy({ ...portfolio.book!.rules, days: this.days, deferral });
    this.ledger = new Ledger(portfolio);
  }

  /** Moves to a date, on which a share of each asset costs so much. Assets left out keep their price. */
  on(date: string, ...prices: number[]): this {
    const position = { holdings: this.holdings, cash: 0, book: this.book };
    this.days.push(dayOf(date));
    this.ledger.advance(
      position,
      this.book.prices.map((price, i) => (prices[i] ?? price) / price - 1),
    );
    this.paid -= position.cash;
    return this;
  }

  /** Shares of each asset: + buys, - sells. */
  trade(...shares: number[]): Sale[] {
    const sales: Sale[] = [];
    const trades = this.book.prices.map((price, i) => price * (shares[i] ?? 0));
    this.paid += this.book.trade(trades, undefined, sales);
    trades.forEach((money, i) => (this.holdings[i] += money));
    return sales;
  }

  buyElsewhere(asset: number, units: number): void {
    const { book } = this;
    const lot = {
      units,
      basis: book.prices[asset],
      bought: book.day,
      longFrom: longTermFrom(book.day),
      replaces: false,
    };
    book.elsewhere = book.lots.map((_, i) => [...(book.elsewhere[i] ?? []), ...(i === asset ? packed([lot]) : [])]);
  }

  /** What each lot of an asset cost in all, to the cent. */
  costs(asset = A): number[] {
    return unpacked(this.book.lots[asset]).map(({ units, basis }) =>
      cents(units * (basis + this.book.reinvested[asset])),
    );
  }

  get gains(): number {
    return cents(this.book.year.gains);
  }
}

export const cents = (money: number): number => Math.round(100 * money) / 100 + 0;
export const sum = (values: Iterable<number>): number => [...values].reduce((a, b) => a + b, 0);
