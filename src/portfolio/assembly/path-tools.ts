// AssemblyScript: what every simulated path needs.
import { dot } from '../../numeric/assembly/linear';
import { Vector } from '../../numeric/assembly/vector';
import { MarketState } from '../../returns/assembly/market';
import { Continuation } from './continuation';
import { PeriodLoss } from './valuation';
import { WealthTable } from './wealth-table';

/** A tilt shifts a period's returns by at most this many standard deviations. */
const MOST_SHIFT = 1.0;

/** A period's loss under the value of wealth, and draws from the market's stream where that loss matters. */
export class PathTools {
  readonly continuation: Continuation;
  readonly table: WealthTable;
  readonly loss: PeriodLoss;
  /** True on the second path of an antithetic pair. */
  mirrored: bool;

  /** The loss of this period, from this state. */
  lossOf(period: i32, state: MarketState): PeriodLoss {
    this.loss.utility.time = period + 1;
    this.loss.riskLevel = state.riskLevel;
    return this.loss;
  }

  /** Measures that loss, for holdings that leave this sure wealth. */
  measure(period: i32, state: MarketState, holdings: Vector, sure: f64): f64 {
    return this.lossOf(period, state).measure(holdings, sure + dot(state.mean, holdings, state.length));
  }

  /** The multiple of the holdings by which a draw is tilted: the aversion, unless that would shift returns too far. */
  tiltFor(variance: f64, aversion: f64): f64 {
    return min(aversion, MOST_SHIFT / sqrt(variance));
  }

  /**
   * Draws a period for the holdings that `loss` last saw, and returns the likelihood ratio. Marginal utility times that
   * ratio stays nearly constant.
   */
  draw(from: MarketState, to: MarketState, holdings: Vector, variance: f64, aversion: f64): f64 {
    const tilt = this.tiltFor(variance, aversion);
    return this.continuation.setting.market.drawTilted(from, holdings, this.loss.exposure, tilt, this.mirrored, to);
  }

  /** The same after `measure`, with the aversion that it found. */
  drawAsMeasured(from: MarketState, to: MarketState, holdings: Vector): f64 {
    const loss = this.loss;
    const aversion = loss.marginalUtility > 0 ? loss.curvature / loss.marginalUtility : 0;
    return this.draw(from, to, holdings, loss.variance, aversion);
  }

  /** The same for the ideal at which the continuation stands. */
  drawAtIdeal(from: MarketState, to: MarketState): f64 {
    const continuation = this.continuation;
    const ideal = continuation.ideal;
    const tilt = this.tiltFor(ideal.variance, ideal.aversion) / continuation.riskAhead;
    return continuation.setting.market.drawTilted(from, ideal.weights, ideal.exposure, tilt, this.mirrored, to);
  }
}
