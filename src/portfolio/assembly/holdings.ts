// AssemblyScript: the loops of ../problem/ledger.ts, for holdings that lie in an arena.
import { multiplyAdd, sum, total } from '../../numeric/assembly/linear';
import { bytesOf, Input, OwnVector, Vector } from '../../numeric/assembly/vector';
import { Costs } from './costs';

export class Holdings {
  readonly length: i32;
  readonly money: OwnVector;
  /** Of the last trades. */
  costs: f64;
  private readonly rates: Costs;
  private readonly fee: f64;
  private readonly shortFee: Vector | null;

  invested(): f64 {
    return sum(this.money, this.length);
  }

  /** Books trades, and returns what they pay before their costs. */
  trade(trades: Vector, count: i32): f64 {
    let paid = 0.0;
    let costs = 0.0;
    for (let i = 0; i < count; i++) {
      if (trades[i] == 0) continue;
      this.money[i] += trades[i];
      paid += trades[i];
      costs += this.rates.of(i, trades[i]) + this.fee;
    }
    this.costs = costs;
    return paid;
  }

  tradeAsListed(trades: Input): f64 {
    return this.trade(trades, trades.length);
  }

  shortFees(): f64 {
    const rates = this.shortFee;
    const zero = f64x2.splat(0);
    let fees = zero;
    for (let i: usize = 0, end = bytesOf(this.length); rates && i < end; i += 16)
      fees = multiplyAdd(fees, rates.pair(i), f64x2.pmin(this.money.pair(i), zero));
    return -total(fees);
  }

  /** Multiplies each holding by `gross` plus its excess return. */
  grow(gross: f64, excess: Input): void {
    grow(this.money, this.money, gross, excess, (excess.length + 1) & ~1);
  }
}

export function grow(out: Vector, money: Vector, gross: f64, excess: Vector, length: i32): void {
  for (let i: usize = 0, end = bytesOf(length); i < end; i += 16)
    out.setPair(i, f64x2.mul(money.pair(i), f64x2.add(f64x2.splat(gross), excess.pair(i))));
}
