import type { Setup } from '../../step/setup.js';
import { roundTripHalves, type Patience } from './patience.js';
import type { Continuation } from '../../kernels.generated.js';

/** How hard it is to move along one direction: its proportional cost, and its impact. */
interface Friction {
  readonly cost: number;
  readonly impact: number;
}

/**
 * Patience under market impact, which depends on how far the holdings are from the ideal. A distance x that loses
 * ½·a·x² a period is best closed at the speed where impact costs twice that. Its slope is then cost + 1.5·(k²·a·x²)^⅓.
 */
export class SlowTrades {
  private readonly assets: Friction[];
  private readonly factors: Friction[];

  constructor(
    private readonly setup: Setup,
    impact: Float64Array,
  ) {
    this.assets = Array.from(roundTripHalves(setup), (cost, i) => ({ cost, impact: impact[i] }));
    // The cheapest way to move a factor trades each asset in proportion to (loading / impact)².
    this.factors = setup.metric.rows.rows.map(({ data }) => {
      let [moved, costs] = [0, 0];
      this.assets.forEach((asset, i) => {
        const trade = asset.impact > 0 ? (data[i] / asset.impact) ** 2 : 0;
        moved += trade * Math.abs(data[i]);
        costs += trade * asset.cost;
      });
      return moved > 0 ? { cost: costs / moved, impact: moved ** -0.5 } : { cost: 0, impact: 0 };
    });
  }

  /** Rewrites a continuation's curvatures for a node that begins `distance` from the centre, and lets lasting losses count for more. */
  adjust(
    { distance, slope, perAsset, perFactor }: Continuation,
    patience: Patience,
    aversion: number,
    later: number,
  ): void {
    const { metric, market } = this.setup;
    const curvature = ({ cost, impact }: Friction, own: number, x: number, periods: number): number => {
      if (later === 0 || x === 0) return own * later;
      const forCost = Math.min(periods - 1, cost / (own * x), later);
      const forImpact = 1.5 * Math.cbrt((impact / own) ** 2 / x);
      // The end of the horizon cuts the wait short, as it does for quadratic impact.
      return own * (forCost + (forImpact > 0 ? forImpact * Math.tanh((later - forCost) / forImpact) : 0));
    };
    this.assets.forEach((asset, i) => {
      const x = Math.max(Math.abs(distance.data[i]), patience.wander[i]);
      perAsset.data[i] = curvature(asset, aversion * metric.diagonal.data[i], x, patience.perAsset[i]);
      const lasting = Math.max(0, patience.lasting[i]);
      const slip = 1.5 * Math.cbrt(2 * lasting * x * asset.impact ** 2);
      slope.data[i] += Math.min(slip, Math.max(0, later * lasting - asset.cost));
    });
    this.factors.forEach((factor, j) => {
      const x = Math.abs(market.arena.dot(metric.rows.rows[j], distance));
      perFactor!.data[j] = curvature(factor, aversion, x, patience.perFactor[j]);
    });
  }
}
