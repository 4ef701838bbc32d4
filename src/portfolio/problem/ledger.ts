import type { Vector } from '../../numeric/arena.js';
import type { Portfolio } from './problem.js';

/** What else the past leaves behind, such as tax lots. It sees each event first, and returns the money that this costs. */
export interface Book {
  trade(position: Position, trades: ArrayLike<number>): number;
  advance(position: Position, excess: ArrayLike<number>): number;
  copy(): Book;
}

/** In any one unit of money. */
export interface Position {
  readonly holdings: Float64Array;
  cash: number;
  book?: Book;
}

type Rates = Pick<Portfolio, 'costs' | 'fee' | 'cashRate' | 'borrowRate' | 'shortFee'>;

export function wealthOf({ holdings, cash }: Position): number {
  let wealth = cash;
  for (let i = 0; i < holdings.length; i++) wealth += holdings[i];
  return wealth;
}

/** The only code that turns a position, a decision and a period's returns into the next position. */
export class Ledger {
  /** @param unit The starting wealth, in the money of the positions. Impact and the fee do not scale with it. */
  constructor(
    private readonly rates: Rates,
    private readonly unit: number = 1,
  ) {}

  cost(asset: number, trade: number): number {
    return trade === 0 ? 0 : this.rates.costs.of(asset, trade, this.unit) + this.rates.fee * this.unit;
  }

  /** Books trades, paying for them, their costs and any spending from cash. Returns the costs. */
  trade(position: Position, trades: ArrayLike<number>, spending: number = 0): number {
    const { holdings } = position;
    let paid = spending + (position.book?.trade(position, trades) ?? 0);
    let costs = 0;
    for (let i = 0; i < holdings.length; i++) {
      if (trades[i] === 0) continue;
      holdings[i] += trades[i];
      paid += trades[i];
      costs += this.cost(i, trades[i]);
    }
    position.cash -= paid + costs;
    return costs;
  }

  /** Cash one period on: with its interest, and less the fees on short holdings. */
  cashAfterPeriod({ holdings, cash }: Position): number {
    const { cashRate, borrowRate, shortFee } = this.rates;
    let fees = 0;
    for (let i = 0; i < shortFee.length; i++) if (holdings[i] < 0) fees -= shortFee[i] * holdings[i];
    return cash * (1 + (cash < 0 ? borrowRate : cashRate)) - fees;
  }

  /** Wealth one period on, if every holding earned the cash rate. */
  sureWealth(position: Position): number {
    return this.cashAfterPeriod(position) + (1 + this.rates.cashRate) * (wealthOf(position) - position.cash);
  }

  /** Lets one period pass, with these returns above the cash rate, and ending with a deposit (+) or withdrawal (-). */
  advance(position: Position, excess: ArrayLike<number>, cashFlow: number = 0): void {
    const { holdings } = position;
    const gross = 1 + this.rates.cashRate;
    position.cash = this.cashAfterPeriod(position) + cashFlow - (position.book?.advance(position, excess) ?? 0);
    for (let i = 0; i < holdings.length; i++) holdings[i] *= gross + excess[i];
  }

  /** The same for a stage's point: its holdings, then its sure wealth. Writes the next holdings, and returns the wealth. */
  advancePoint(point: Float64Array, { data: excess }: Vector, { data: held }: Vector): number {
    const assets = this.rates.shortFee.length;
    const gross = 1 + this.rates.cashRate;
    let wealth = point[assets];
    for (let i = 0; i < assets; i++) {
      held[i] = point[i] * (gross + excess[i]);
      wealth += point[i] * excess[i];
    }
    return wealth;
  }

  /** The adjoint of `advancePoint`: out += weight · the slope in the point, given those in the next holdings and wealth. */
  addSlopeInPoint(
    weight: number,
    perHolding: Vector,
    perWealth: number,
    { data: excess }: Vector,
    out: Float64Array,
  ): void {
    const assets = this.rates.shortFee.length;
    const gross = 1 + this.rates.cashRate;
    for (let i = 0; i < assets; i++)
      out[i] += weight * (perHolding.data[i] * (gross + excess[i]) + perWealth * excess[i]);
    out[assets] += weight * perWealth;
  }
}
