// AssemblyScript: the part of ../walk/fixed-policy.ts that runs at every node.
import { clamp, sum } from '../../numeric/assembly/linear';
import { bytesOf, Matrix, OwnVector, Vector } from '../../numeric/assembly/vector';
import { Costs } from './costs';

const ROUNDING = 1e-12;

export class FixedTrades {
  readonly length: i32;
  /** By period. */
  readonly planned: Matrix;
  /** The holdings, which the caller sets, and the trades from them. */
  readonly held: OwnVector;
  readonly trades: OwnVector;
  wealth: f64;
  private readonly costs: Costs;
  private readonly minWeight: Vector;
  private readonly maxWeight: Vector;
  private readonly buyLimit: Vector;
  private readonly sellLimit: Vector;
  private readonly cashFloor: f64;

  /** Cuts a period's trades back to each asset's limits, and to the cash. False if that leaves one of those breached. */
  cutBack(period: i32, cash: f64): bool {
    const held = this.held;
    const trades = this.trades;
    const planned = this.planned.row(period);
    const end = bytesOf(this.length);
    const wealth = (this.wealth = cash + sum(held, this.length));
    const scale = max(wealth, 1e-30);
    let outOfReach = f64x2.splat(0);
    let optional = 0.0;
    for (let i: usize = 0; i < end; i += 16) {
      const least = f64x2.sub(f64x2.mul(this.minWeight.pair(i), f64x2.splat(scale)), held.pair(i));
      const most = f64x2.sub(f64x2.mul(this.maxWeight.pair(i), f64x2.splat(scale)), held.pair(i));
      const allowed = clamp(planned.pair(i), least, most);
      const reached = clamp(allowed, f64x2.neg(this.sellLimit.pair(i)), this.buyLimit.pair(i));
      outOfReach = v128.or(outOfReach, v128.or(f64x2.gt(reached, most), f64x2.lt(reached, least)));
      trades.setPair(i, reached);
      if (!v128.any_true(f64x2.ne(reached, f64x2.splat(0)))) continue;
      for (let asset = <i32>(i >> 3), last = asset + 1; asset <= last; asset++) {
        const spare = this.spareOf(asset, scale);
        cash -= trades[asset] + this.costs.of(asset, trades[asset]);
        optional += spare + this.costs.of(asset, spare);
      }
    }
    // Purchases shrink in proportion until the cash suffices.
    const shortfall = this.cashFloor > -Infinity ? this.cashFloor * wealth - cash : 0;
    const cut = shortfall > 0 && optional > 0 ? min(1.0, shortfall / optional) : 0;
    for (let i = 0; cut > 0 && i < this.length; i++) if (trades[i] > 0) trades[i] -= cut * this.spareOf(i, scale);
    return !v128.any_true(outOfReach) && !(shortfall > optional + ROUNDING);
  }

  /** The part of a purchase that no least weight demands. */
  private spareOf(asset: i32, scale: f64): f64 {
    const lacking = this.minWeight[asset] * scale - this.held[asset];
    const spare = this.trades[asset] - (lacking > 0 ? lacking : 0);
    return spare > 0 ? spare : 0;
  }
}
