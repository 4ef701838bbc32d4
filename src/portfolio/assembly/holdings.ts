// AssemblyScript: the loops of ../problem/ledger.ts, for holdings that lie in an arena.
import { dot, multiplyAdd, sum, total } from '../../numeric/assembly/linear';
import { bytesOf, Input, Output, OwnVector, Vector, padded } from '../../numeric/assembly/vector';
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
    grow(this.money, this.money, gross, excess, padded(excess.length));
  }
}

/** A stage's point is its holdings after trades, and then its sure wealth. The next position is linear in it. */
export class PointMap {
  readonly assetCount: i32;
  readonly gross: f64;

  /** Writes the next holdings, and returns the next wealth. */
  advance(point: Input, excess: Vector, held: Vector): f64 {
    const length = padded(this.assetCount);
    const sure = point[this.assetCount];
    point[this.assetCount] = 0;
    grow(held, point, this.gross, excess, length);
    return sure + dot(point, excess, length);
  }

  /** Its adjoint: out += weight · the slope in the point, given those in the next holdings and wealth. */
  addSlope(weight: f64, perHolding: Vector, perWealth: f64, excess: Vector, out: Output): void {
    for (let i = 0; i < this.assetCount; i++)
      out[i] += weight * (perHolding[i] * (this.gross + excess[i]) + perWealth * excess[i]);
    out[this.assetCount] += weight * perWealth;
  }
}

export function grow(out: Vector, money: Vector, gross: f64, excess: Vector, length: i32): void {
  for (let i: usize = 0, end = bytesOf(length); i < end; i += 16)
    out.setPair(i, f64x2.mul(money.pair(i), f64x2.add(f64x2.splat(gross), excess.pair(i))));
}
