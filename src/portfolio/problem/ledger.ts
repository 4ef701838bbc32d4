import type { Portfolio } from './problem.js';

/** Holdings and cash, in any one unit of money. */
export interface Position {
  readonly holdings: Float64Array;
  cash: number;
}

type Rates = Pick<Portfolio, 'buyCost' | 'sellCost' | 'impact' | 'cashRate' | 'borrowRate' | 'shortFee'>;

export function wealthOf({ holdings, cash }: Position): number {
  let wealth = cash;
  for (let i = 0; i < holdings.length; i++) wealth += holdings[i];
  return wealth;
}

/** The one account of what trading and holding cost: plans, their evaluation and backtests are all booked here. */
export class Ledger {
  /** @param unit The starting wealth, in the money of the positions. Impact does not scale with it. */
  constructor(
    private readonly rates: Rates,
    private readonly unit: number = 1,
  ) {}

  /** What a purchase (+) or sale (-) of one asset costs on top of its value. */
  cost(asset: number, trade: number): number {
    const { buyCost, sellCost, impact } = this.rates;
    const size = Math.abs(trade);
    const slip = impact[asset] > 0 ? impact[asset] * Math.sqrt(size / this.unit) : 0;
    return size * ((trade > 0 ? buyCost[asset] : sellCost[asset]) + slip);
  }

  /** Books trades, paying for them and their costs from cash. Returns the costs. */
  trade(position: Position, trades: ArrayLike<number>): number {
    const { holdings } = position;
    let costs = 0;
    let bought = 0;
    for (let i = 0; i < this.rates.buyCost.length; i++) {
      if (trades[i] === 0) continue;
      holdings[i] += trades[i];
      bought += trades[i];
      costs += this.cost(i, trades[i]);
    }
    position.cash -= bought + costs;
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

  /** Lets one period pass, ending with a deposit (+) or withdrawal (-). Gross returns are `base` + `returns`. */
  advance(position: Position, returns: ArrayLike<number>, cashFlow: number = 0, base: number = 0): void {
    position.cash = this.cashAfterPeriod(position) + cashFlow;
    for (let i = 0; i < this.rates.buyCost.length; i++) position.holdings[i] *= base + returns[i];
  }
}
