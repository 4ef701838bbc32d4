// AssemblyScript: the curves of ../terms/costs.ts.
import { Vector } from '../../numeric/assembly/vector';

export class Costs {
  readonly up: Vector;
  readonly down: Vector;
  readonly impact: Vector | null;
  /** Half the cost of a small round trip. */
  readonly half: Vector;

  /** What a purchase (+) or sale (-) costs on top of its value. */
  of(asset: i32, trade: f64): f64 {
    const impact = this.impact;
    const size = abs(trade);
    return size * ((trade > 0 ? this.up[asset] : this.down[asset]) + (impact ? impact[asset] * sqrt(size) : 0));
  }
}
