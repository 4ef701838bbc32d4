// AssemblyScript: the part of ../methods/horizon/switch-bound.ts that splits by asset.
import { OwnVector, Vector } from '../../numeric/assembly/vector';
import { Costs } from './costs';

export class SwitchGains {
  readonly length: i32;
  /** Set by `total`: the move of each holding that gains most. */
  readonly worst: OwnVector;
  /** The slope that the factors' curvature adds, for a multiplier of 1. */
  readonly pull: OwnVector;
  private readonly assets: i32;
  private readonly costs: Costs;
  private readonly trades: Vector;
  /** The loss's slope and curvature in each holding, and how far that may move down and up. */
  private readonly slope: Vector;
  private readonly curvature: Vector;
  private readonly least: Vector;
  private readonly most: Vector;
  /** The worth of sure money, and the share of it that belongs to later periods. */
  private readonly worth: f64;
  private readonly laterShare: f64;

  /** The most that moving the holdings gains, at these multipliers on the budget and on `pull`. */
  total(cashPrice: f64, pulled: f64): f64 {
    const costs = this.costs;
    const now = this.worth + cashPrice;
    let total = 0.0;
    for (let i = 0; i < this.assets; i++) {
      const trade = this.trades[i];
      const curvature = this.curvature[i];
      const later = this.laterShare * (this.worth - this.slope[i]);
      const price = this.slope[i] + cashPrice + pulled * this.pull[i];
      let gain = 0.0;
      this.worst[i] = 0;
      // The costs are linear between these moves: the least, undoing today's trade, none, and the most.
      for (let k = 0, from = this.least[i]; k < 3; k++) {
        const corner = k == 0 ? min(0.0, -trade) : k == 1 ? max(0.0, -trade) : this.most[i];
        const to = max(this.least[i], min(this.most[i], corner));
        if (!(to > from)) continue;
        const paid = now * (costs.of(i, trade + to) - costs.of(i, trade + from));
        const best = -(price + (paid - later * (costs.of(i, to) - costs.of(i, from))) / (to - from)) / curvature;
        const d = max(from, min(to, isNaN(best) ? 0 : best));
        const found =
          later * costs.of(i, d) -
          now * (costs.of(i, trade + d) - costs.of(i, trade)) -
          d * (price + (curvature * d) / 2);
        if (found > gain) {
          gain = found;
          this.worst[i] = d;
        }
        from = to;
      }
      total += gain;
    }
    return total;
  }
}
