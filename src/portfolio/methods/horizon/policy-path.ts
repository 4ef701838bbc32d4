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
      return new kernels.PathNode(arena, { length, state, multipliers: arena.vector(step.set.program.rowCount) });
    });
    super(arena, {
      ...{ length, policy, tools, depth, nodes: arena.list(nodes), evidence: arena.vector(2 * edges.biases.length) },
      taught: depth === portfolio.periods - 1 ? depth : Math.floor(depth / 2),
    });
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
