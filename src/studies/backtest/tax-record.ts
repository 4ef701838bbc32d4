import { sum } from '../../numeric/statistics.js';
import { wealthOf, type Ledger, type Position } from '../../portfolio/problem/ledger.js';
import { rateOverPart } from '../../portfolio/settings/rates.js';
import type { Move } from '../../portfolio/walk/walk.js';
import { resolvedFor, testPeriods, type Setup } from './setup.js';

const ROUNDING = 1e-12;

/** A strategy's tax. Money is over the starting wealth. */
export interface TaxRecord {
  /** `wealth` and `returns`, after the tax that selling everything would bring at each moment. */
  readonly soldWealth: number[];
  readonly soldReturns: number[];
  /** In each period, on gains, income and interest, less refunds. */
  readonly paid: number[];
  /** In each period, the losses on the lots sold, and those that the wash-sale rule put off. */
  readonly harvested: number[];
  readonly disallowed: number[];
}

/** Watches a position that has a book, and writes down its tax. */
export class TaxRecorder {
  readonly record: TaxRecord;
  /** For a row, before tax. */
  private readonly cashRate: number;
  /** The wealth that this period would end with, before its flow, if it brought no more tax. */
  private untaxed: number = 0;

  constructor(
    private readonly setup: Setup,
    private readonly ledger: Ledger,
    private readonly position: Position,
  ) {
    const [soldReturns, paid, harvested, disallowed] = [0, 1, 2, 3].map(() => Array(testPeriods(setup)).fill(0));
    this.record = { soldWealth: [1, ...paid], soldReturns, paid, harvested, disallowed };
    const { cashRate, calendar } = resolvedFor(setup);
    this.cashRate = rateOverPart(cashRate, calendar.rowsPerPeriod);
  }

  /** Before a move is booked. Returns the money that it trades only to sell and buy straight back. */
  trading(period: number, { trades, renews = false }: Move): number {
    const [{ record, setup }, before] = [this, this.position.book!];
    const { tax, sales, renewed = [], book: after } = this.ledger.enter(before, trades, renews);
    const gains = sales.map(({ value, cost }) => value - cost);
    record.paid[period] = tax / setup.wealth;
    record.harvested[period] = sum(gains.map((gain) => Math.max(0, -gain))) / setup.wealth;
    // A purchase can also undo the loss of an earlier sale, which only the year's total shows.
    const putOff = (after.year.gains - before.year.gains - sum(gains)) / setup.wealth;
    record.disallowed[period] = putOff > ROUNDING ? putOff : 0;
    return 2 * sum(renewed);
  }

  /** Before a period passes. */
  passing(period: number): void {
    const { holdings, cash } = this.position;
    const { table, window } = this.setup;
    const start = cash > 0 ? cash * (1 + this.cashRate) : this.ledger.cashAfterPeriod(this.position);
    this.untaxed = sum(holdings.map((money, i) => money * (1 + (table.returns[i][window + period] || 0)))) + start;
  }

  passed(period: number, flow: number): void {
    const { soldWealth, soldReturns, paid } = this.record;
    const [unit, wealth] = [this.setup.wealth, wealthOf(this.position)];
    const sold = wealth - this.position.book!.taxOnAll();
    const levied = this.untaxed + flow - wealth;
    if (Math.abs(levied) > ROUNDING * Math.abs(wealth)) paid[period] += levied / unit;
    if (soldWealth[period] > 0) soldReturns[period] = Math.max(-1, (sold - flow) / unit / soldWealth[period] - 1);
    soldWealth[period + 1] = wealth > 0 ? Math.max(0, sold) / unit : 0;
  }
}
