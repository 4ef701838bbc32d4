import type { Continuation } from './continuation.js';
import { flatnessAt } from './patience.js';
import * as kernels from '../../kernels.generated.js';

/** One who can only buy stops this many deviations of all drift to come short of the ideal (Beneš, Shepp and Witsenhausen 1980). */
const FOLLOWER = 0.6388;
/** One correction moves an edge by at most this many periods' drift, and half a round trip. */
const MOST_STEPS = 2;
/** Near ruin, or the peak of a quadratic, risk aversion is many times today's, and errors there say nothing of the rest. */
const UNLIKE_TODAY = 4;

/**
 * What the band policy has learnt from its own paths. Wherever it trades, the later stages report the true slope of their
 * value. Its mean error against the quadratic's becomes a further cost of buying or of selling, which moves that edge of
 * the band: policy iteration, by stochastic approximation. Knots lie where the periods left have halved.
 */
export class Edges extends kernels.Edges {
  /** The table's rows, one after another. */
  readonly biases: Float64Array;
  private learner?: kernels.EdgeLearner;

  constructor(private readonly continuation: Continuation) {
    const { market, portfolio } = continuation.setup;
    const knots = Math.floor(Math.log2(portfolio.periods)) + 2;
    const table = market.arena.matrix(2 * knots, market.width);
    continuation.placeToday();
    super(market.arena, { table, periods: portfolio.periods, mostAversion: UNLIKE_TODAY * continuation.aversion });
    this.biases = new Float64Array(table.rows[0].data.buffer, table.address, table.rows.length * table.length);
    const { buyLimit, sellLimit, periods } = portfolio;
    table.rows.forEach(({ data: row }, index) => {
      const [otherWay, left] = [index % 2 === 0 ? sellLimit : buyLimit, periods / 2 ** (index >> 1) - 1];
      for (let i = 0; i < market.assetCount; i++)
        if (otherWay[i] === 0 && left > 0) row[i] = FOLLOWER * Math.sqrt(left) * this.slopeOfStep(i, left);
    });
  }

  /** Today's further slope in an asset that trades one way only. */
  oneWaySlope(asset: number): number {
    const { buyLimit, sellLimit } = this.continuation.setup.portfolio;
    return sellLimit[asset] === 0
      ? this.table.rows[0].data[asset]
      : buyLimit[asset] === 0
        ? -this.table.rows[1].data[asset]
        : 0;
  }

  /** @param blocks Each has the mean evidence of an equal share of `draws` paths. */
  learn(blocks: readonly Float64Array[], step: number, draws: number): void {
    const learner = (this.learner ??= this.createLearner(blocks[0].length / 4 / this.table.length));
    for (const block of blocks) learner.gather(block, 1 / blocks.length);
    learner.learn(step, draws);
  }

  private createLearner(knots: number): kernels.EdgeLearner {
    const { arena, continuation, table } = this;
    const { market, portfolio } = continuation.setup;
    const { costs, buyLimit, sellLimit, periods } = portfolio;
    continuation.placeToday();
    const { patience, worth } = continuation;
    const [flatness, most] = [0, 1].map(() => arena.matrix(knots, market.width));
    for (let knot = 0; knot < most.rowCount; knot++) {
      const [flat, reach, left] = [flatness.rows[knot].data, most.rows[knot].data, periods / 2 ** knot];
      for (let i = 0; i < market.assetCount; i++) {
        const counted = Math.min(patience.overall[i], left);
        flat[i] = flatnessAt(counted);
        reach[i] = costs.half[i] + MOST_STEPS * this.slopeOfStep(i, counted);
      }
    }
    return new kernels.EdgeLearner(arena, {
      ...{ flatness, most, worth, biases: table, costs: costs.layOut(arena, table.length) },
      ...{ shares: arena.vector(2 * knots * table.length), evidence: arena.vector(4 * knots * table.length) },
      // A side that is never traded has no edge to move, so it makes up the whole of what a round trip lacks.
      onBuying: market.vector(buyLimit.map((limit, i) => (limit === 0 ? 1 : sellLimit[i] === 0 ? 0 : 0.5))),
    });
  }

  /** By how much one period's drift changes an asset's slope, if its risk counts for so many periods. */
  private slopeOfStep(asset: number, counted: number): number {
    const { aversion, setup, patience } = this.continuation;
    const std = setup.metric.std[asset];
    return aversion * std * std * counted * patience.wander[asset];
  }
}
