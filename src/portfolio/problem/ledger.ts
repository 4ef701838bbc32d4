import type { Vector } from '../../numeric/arena.js';
import type { TaxBook } from '../tax/book.js';
import type { Sale } from '../tax/lots.js';
import { renewalsOf } from '../tax/renewals.js';
import { capOn } from '../terms/term.js';
import type { Portfolio } from './problem.js';
import type { Holdings } from '../kernels.generated.js';

/** In any one unit of money. */
export interface Position {
  readonly holdings: Float64Array;
  cash: number;
  book?: TaxBook;
  /** The same holdings, where they lie in an arena. The kernels then make the ledger's loops, at their own rates. */
  readonly inKernels?: Holdings;
}

type Rates = Pick<
  Portfolio,
  'costs' | 'fee' | 'cashRate' | 'borrowRate' | 'shortFee' | 'buyLimit' | 'sellLimit' | 'rows'
>;

/** What trades pay to the book. */
export interface Levy {
  readonly tax: number;
  /** By asset, what is sold at a loss and bought straight back, and the costs of that. */
  readonly renewed?: Float64Array;
  readonly costs: number;
  readonly sales: readonly Sale[];
}

/** A levy, the trades that brought it, and the book after them. */
export type Entered = Levy & { readonly trades: ArrayLike<number>; readonly book: TaxBook };

export function wealthOf({ holdings, cash, inKernels }: Position): number {
  if (inKernels) return cash + inKernels.invested();
  let wealth = cash;
  for (let i = 0; i < holdings.length; i++) wealth += holdings[i];
  return wealth;
}

/** The cash that a levy needs. A refund comes too late to pay for purchases. */
export function cashFor({ tax, costs }: Levy): number {
  return Math.max(0, tax) + costs;
}

/** After the tax that selling everything would bring, unless that is forgiven. */
export function netWealthOf(position: Position): number {
  return wealthOf(position) - (position.book?.owed ?? 0);
}

/** Writes the holdings whose returns move that wealth: tax takes its share of every gain and loss. */
export function netExposure({ holdings, book }: Position, { data: out }: Vector): void {
  const { forgives, longRate } = book!.rules;
  for (let i = 0; i < holdings.length; i++) out[i] = holdings[i] * (forgives ? 1 : 1 - longRate[i]);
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

  /** False where limits on trades rule out selling an asset and buying it back. */
  mayRenew(asset: number): boolean {
    const { buyLimit, sellLimit, rows } = this.rates;
    return Math.min(buyLimit[asset], sellLimit[asset], capOn('trades', rows)) === Infinity;
  }

  /**
   * Enters trades in a copy of a book.
   * @param renews Whether to take the losses that need no change of holdings.
   * @param listsSales False leaves `sales` empty, which is quicker.
   */
  enter(before: TaxBook, trades: ArrayLike<number>, renews: boolean, listsSales: boolean = true): Entered {
    const book = before.copy();
    const roundTrip = (i: number, money: number): number => this.cost(i, money) + this.cost(i, -money);
    const renewed = renews
      ? renewalsOf(book, trades, (i, money) => (this.mayRenew(i) ? roundTrip(i, money) : Infinity))
      : undefined;
    const sales: Sale[] = [];
    const tax = book.trade(trades, renewed, listsSales ? sales : undefined);
    return {
      trades,
      book,
      tax,
      renewed,
      sales,
      costs: renewed?.reduce((total, money, i) => total + roundTrip(i, money), 0) ?? 0,
    };
  }

  /** The cash that trades would need for that. */
  setAside(book: TaxBook | undefined, trades: ArrayLike<number>): number {
    return book ? cashFor(this.enter(book, trades, true, false)) : 0;
  }

  /** Books trades, paying for them, their costs, their tax and any spending from cash. Returns the costs. */
  trade(
    position: Position,
    trades: ArrayLike<number>,
    spending: number = 0,
    renews: boolean = false,
    entered?: Entered,
  ): number {
    const { holdings, book, inKernels } = position;
    const levy = book && (entered?.trades === trades ? entered : this.enter(book, trades, renews, false));
    if (levy) book.takeTradesOf(levy.book);
    let paid = spending + (levy?.tax ?? 0) + (inKernels?.tradeAsListed(trades) ?? 0);
    let costs = (levy?.costs ?? 0) + (inKernels?.costs ?? 0);
    for (let i = 0; !inKernels && i < holdings.length; i++) {
      if (trades[i] === 0) continue;
      holdings[i] += trades[i];
      paid += trades[i];
      costs += this.cost(i, trades[i]);
    }
    position.cash -= paid + costs;
    return costs;
  }

  /** Cash one period on: with its interest, and less the fees on short holdings. */
  cashAfterPeriod({ holdings, cash, inKernels }: Position): number {
    const { cashRate, borrowRate, shortFee } = this.rates;
    let fees = inKernels?.shortFees() ?? 0;
    for (let i = 0; !inKernels && i < shortFee.length; i++) if (holdings[i] < 0) fees -= shortFee[i] * holdings[i];
    return cash * (1 + (cash < 0 ? borrowRate : cashRate)) - fees;
  }

  /** Wealth one period on, if every holding earned the cash rate. */
  sureWealth(position: Position): number {
    return this.cashAfterPeriod(position) + (1 + this.rates.cashRate) * (wealthOf(position) - position.cash);
  }

  /** Lets one period pass, with these returns above the cash rate, and ending with a deposit (+) or withdrawal (-). */
  advance(position: Position, excess: ArrayLike<number>, cashFlow: number = 0): void {
    const { holdings, inKernels } = position;
    const gross = 1 + this.rates.cashRate;
    position.cash = this.cashAfterPeriod(position) + cashFlow;
    if (inKernels) inKernels.grow(gross, excess);
    else for (let i = 0; i < holdings.length; i++) holdings[i] *= gross + excess[i];
    if (position.book) position.cash -= position.book.advance(gross, excess, holdings);
  }
}
