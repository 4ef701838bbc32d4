import type { Vector } from '../../../numeric/arena.js';
import type { Random } from '../../../numeric/random.js';
import type { MarketState } from '../../../returns/models/market.js';
import { PeriodLoss } from '../../problem/period-loss.js';
import type { Continuation } from './continuation.js';
import { WealthValue, type WealthTable } from '../../wealth/wealth-value.js';

/** A tilt shifts a period's returns by at most this many standard deviations. */
const MOST_SHIFT = 1;

/** What every simulated path needs: a period's loss under the value of wealth, and draws where that loss matters. */
export class PathTools {
  readonly value: WealthValue;
  readonly scratch: Vector;
  /** True on the second path of an antithetic pair. */
  mirrored: boolean = false;
  private readonly loss: PeriodLoss;
  private readonly tilt: Vector;

  constructor(readonly continuation: Continuation<WealthTable>) {
    const { market } = continuation.setup;
    this.value = new WealthValue(continuation.table, 1);
    this.loss = new PeriodLoss(market, this.value);
    this.tilt = market.vector();
    this.scratch = market.vector();
  }

  /** The loss of this period, from this state. */
  lossOf(period: number, { riskLevel }: MarketState): PeriodLoss {
    this.value.time = period + 1;
    this.loss.riskLevel = riskLevel;
    return this.loss;
  }

  /** The multiple of the holdings by which a draw is tilted: the aversion, unless that would shift returns too far. */
  tiltFor(variance: number, aversion: number): number {
    return Math.min(aversion, MOST_SHIFT / Math.sqrt(variance));
  }

  /** Draws a period, and returns the likelihood ratio. Marginal utility times that ratio stays nearly constant. */
  draw(
    from: MarketState,
    random: Random,
    to: MarketState,
    holdings: Vector,
    variance: number,
    aversion: number,
  ): number {
    const { market } = this.continuation.setup;
    market.arena.combine(this.tilt, this.tiltFor(variance, aversion), holdings, 0, holdings);
    return market.drawTilted(from, random, this.tilt, this.mirrored, to);
  }

  /** The same for the ideal at which the continuation stands. */
  drawAtIdeal(from: MarketState, random: Random, to: MarketState): number {
    const { ideal, riskAhead } = this.continuation;
    return this.draw(from, random, to, ideal.weights, 0, this.tiltFor(ideal.variance, ideal.aversion) / riskAhead);
  }

  /** The value of wealth as period `period` begins, without the utility of the period just ended. */
  laterValue(period: number, wealth: number): number {
    const { utilities, utilityWeights } = this.continuation.setup.portfolio;
    this.value.time = period;
    return this.value.value(wealth) - (utilityWeights[period - 1] > 0 ? utilities[period - 1].level(wealth) : 0);
  }

  laterSlope(period: number, wealth: number): number {
    const { utilities, utilityWeights } = this.continuation.setup.portfolio;
    this.value.time = period;
    return this.value.slope(wealth) - (utilityWeights[period - 1] > 0 ? utilities[period - 1].slope(wealth) : 0);
  }
}
