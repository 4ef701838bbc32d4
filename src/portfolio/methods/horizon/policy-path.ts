import type { Market } from '../../../returns/models/market.js';
import type { BandPolicy } from './band-policy.js';
import type { PathTools } from './path-tools.js';
import * as kernels from '../../kernels.generated.js';

/** Samples the slope of the later stages in today's point, by following the band policy for `depth` periods. */
export class PolicyPath extends kernels.PolicyPath {
  private readonly market: Market;
  private readonly today: kernels.PathNode;

  constructor(policy: BandPolicy, tools: PathTools, depth: number) {
    const { arena, length, continuation, edges, step } = policy;
    const { market, portfolio } = continuation.setup;
    const nodes = Array.from({ length: depth + 1 }, (_, period) => {
      const state = period === 0 ? market.today : market.createState();
      const [multipliers, projections] = arena.matrix(2, step.set.program.rowCount).rows;
      return new kernels.PathNode(arena, { length, state, multipliers, projections });
    });
    const taught = depth === portfolio.periods - 1 ? depth : Math.floor(depth / 2);
    // Two sums for each side of each asset, at the knots that those periods reach.
    const evidence = arena.vector(4 * length * (Math.floor(edges.placeOf(taught)) + 2));
    super(arena, { length, policy, tools, depth, nodes: arena.list(nodes), taught, evidence });
    [this.market, this.today] = [market, nodes[0]];
  }

  /** @param point The holdings, then the sure wealth. */
  startAt(point: Float64Array): void {
    const { assetCount } = this.market;
    this.today.holdings.data.set(point.subarray(0, assetCount));
    this.today.sure = point[assetCount];
    this.arena.clear(this.evidence);
  }

  /** out += weight · the slope in that point, along the path that the tools have begun. */
  addSlope(teaches: boolean, weight: number, out: Float64Array): void {
    const { assetCount } = this.market;
    this.follow(teaches);
    for (let i = 0; i < assetCount; i++) out[i] += weight * this.slope.data[i];
    out[assetCount] += weight * this.perSure;
  }
}
