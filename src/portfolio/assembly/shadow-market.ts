// AssemblyScript: the part of ../methods/horizon/shadow-market.ts that runs at every node.
import { copy, dot, scale } from '../../numeric/assembly/linear';
import { geometricSum } from '../../numeric/assembly/geometric';
import { List, Matrix, OwnVector, Vector } from '../../numeric/assembly/vector';
import { MarketState } from '../../returns/assembly/market';
import { COS, RATE, SIN, SURPRISE_COS, SURPRISE_SIN, SWING_CENTER } from './layout';
import { PathTools } from './path-tools';
import { StageSolver } from './stage-solver';

const PRECISION = 1e-5;

/** Enters the swings at the continuation's ideal in `swings`. */
declare function layOutSwings(shadow: ShadowMarket): void;

export class ShadowMarket {
  readonly length: i32;
  /** True once wealth has passed the peak of a quadratic utility, where costs are no longer losses. */
  satiated: bool;
  /** True once a period's problem has had no optimum. */
  unbounded: bool;
  readonly tools: PathTools;
  /** By the ideal's index: how each asset's angle moves, in the rows of ./layout.ts. */
  readonly swings: List<Matrix | null>;
  readonly firstSin: OwnVector;
  private readonly today: StageSolver;
  private readonly later: StageSolver;
  /** Each asset's cost of buying, and half that of a round trip. */
  private readonly up: Vector;
  private readonly half: Vector;
  private readonly held: Vector;
  /** An asset that is never sold stays at or above what today's holding has grown to, and one never bought at or below. */
  private readonly oneWay: List<i32>;
  private readonly oneWayCount: i32;
  private readonly grown: OwnVector;
  private readonly sin: OwnVector;
  private readonly expectedSin: OwnVector;
  private readonly fade: OwnVector;
  private readonly slope: OwnVector;
  private readonly start: OwnVector;
  /** The marginal utility of the next period's wealth, times this period's wealth. */
  private stake: f64;

  /** The least loss of a period in this market. It leaves the continuation at that node. Today's costs are the real ones. */
  leastLoss(period: i32, state: MarketState, wealth: f64): f64 {
    const continuation = this.tools.continuation;
    const setting = continuation.setting;
    const length = this.length;
    continuation.locate(period, state, wealth, wealth);
    // There is no bound now, whatever the other nodes say.
    if (this.satiated || this.unbounded) return 0;
    if (period == 0) {
      copy(this.sin, this.firstSin, length);
      copy(this.grown, this.held, length);
      for (let i = 0; i < length; i++) this.fade[i] = 1;
    }
    const solver = period == 0 ? this.today : this.later;
    const next = this.nextSlope(period, state, wealth);
    this.price(period, state, period == 0 ? 0 : this.tools.table.laterSlope(period, wealth), next);
    this.stake = next * max(0, wealth);
    const value = solver.loss.utility;
    value.time = period + 1;
    const worth = max(abs(value.slopeAt(wealth + setting.cashFlows[period])), abs(next));
    const stakes = worth * max(1, continuation.ideal.aversion / setting.riskAversion);
    // Prices move slowly, so the last period's answer is a better start than the ideal.
    if (period > 1 && wealth > 0 && solver.exactStep.set.wealth > 0)
      scale(this.start, wealth / solver.exactStep.set.wealth, solver.holdings, length);
    else copy(this.start, period == 0 ? this.held : continuation.center, length);
    for (let k = 0; k < this.oneWayCount; k++) this.start[this.oneWay[k]] = this.grown[this.oneWay[k]];
    solver.place(state, this.start, wealth, stakes, period);
    this.unbounded = !solver.findMinimum(1, this.slope, 0, null, PRECISION * stakes * setting.priceScale);
    this.satiated = solver.satiated;
    const loss = solver.loss.measure(solver.holdings, solver.expectedWealth());
    return loss + dot(this.slope, solver.holdings, length) - this.hedgingAllowance(period, solver);
  }

  /** Moves the prices with a tilted draw. Returns a term of mean zero that carries most of their noise. */
  advance(drawn: MarketState): f64 {
    const continuation = this.tools.continuation;
    const market = continuation.setting.market;
    const weights = continuation.ideal.weights;
    const common = continuation.waits.elasticity * dot(weights, drawn.surprise, this.length);
    for (let k = 0; k < this.oneWayCount; k++)
      this.grown[this.oneWay[k]] *= market.grossCash + drawn.excess[this.oneWay[k]];
    const swings = this.swingsNow();
    const rates = swings.row(RATE);
    const centers = swings.row(SWING_CENTER);
    const sin = this.sin;
    const spread = drawn.spread;
    let noise = 0.0;
    for (let i = 0; i < market.assetCount; i++) {
      if (rates[i] == 0) continue;
      const fall = rates[i] * ((drawn.surprise[i] - common) / spread - (spread * centers[i]) / continuation.riskAhead);
      sin[i] = Math.sin(Math.asin(sin[i]) - fall);
      noise += weights[i] * this.fade[i] * this.half[i] * (sin[i] - this.expectedSin[i]);
    }
    return this.stake * noise;
  }

  /** Writes what a unit of each asset costs now, less what it is expected to fetch, at these marginal utilities. */
  private price(period: i32, state: MarketState, now: f64, next: f64): void {
    const continuation = this.tools.continuation;
    const market = continuation.setting.market;
    const ideal = continuation.ideal;
    const swings = this.swingsNow();
    const first = continuation.left[0];
    const left = continuation.left[period + 1];
    const tilt = this.tools.tiltFor(ideal.variance, ideal.aversion);
    // The swings' means are for the long-run level of risk. The tilt's shift grows with variance, and a covariance with spread.
    const shift = state.riskLevel / continuation.riskAhead;
    const spread = market.spells ? market.spells!.meanSpread(state.riskLevel) : sqrt(state.riskLevel);
    for (let i = 0; i < market.assetCount; i++) {
      const half = this.half[i];
      const sin = this.sin[i];
      const isSwinging = swings.row(RATE)[i] != 0;
      const middle = this.up[i] - half;
      const price = this.fade[i] * (middle + half * sin);
      let withSurprise = -shift * tilt * ideal.risk[i] * (middle + (isSwinging ? 0 : half * sin));
      let expectedSin = sin;
      if (isSwinging) {
        const cos = sqrt(1 - sin * sin);
        expectedSin = sin * swings.row(COS)[i] - cos * swings.row(SIN)[i];
        withSurprise += half * (shift * sin * swings.row(SURPRISE_COS)[i] - spread * cos * swings.row(SURPRISE_SIN)[i]);
      }
      const fade = min(this.fade[i], left / (isSwinging ? min(first, continuation.waits.overall[i]) : first));
      const gross = market.grossCash + state.mean[i];
      this.slope[i] = now * price - next * fade * (gross * (middle + half * expectedSin) + withSurprise);
      this.expectedSin[i] = expectedSin;
      this.fade[i] = fade;
    }
  }

  /** The expected marginal utility of next period's wealth, for the periods after it. */
  private nextSlope(period: i32, state: MarketState, wealth: f64): f64 {
    const tools = this.tools;
    const center = tools.continuation.center;
    const setting = tools.continuation.setting;
    if (period + 1 == setting.periods) return 0;
    const mean = (1 + setting.cashRate) * wealth + setting.cashFlows[period] + dot(state.mean, center, this.length);
    const loss = tools.lossOf(period, state);
    loss.measure(center, mean);
    const slope = (loss.marginalUtility * tools.table.laterSlope(period + 1, mean)) / loss.utility.slopeAt(mean);
    return isNaN(slope) ? 0 : slope;
  }

  /**
   * Where factors persist, a shock also changes later gains, by up to its own effect times Σ persistence^s. An investor
   * who could hedge all of that would gain half the risk aversion times its variance.
   */
  private hedgingAllowance(period: i32, solver: StageSolver): f64 {
    const setting = this.tools.continuation.setting;
    const market = setting.market;
    if (market.persistence == 0) return 0;
    const carried = market.persistence * geometricSum(market.persistence, setting.periods - period - 1);
    let own = 0.0;
    for (let i = 0; i < this.length; i++) own += market.residualVariance[i] * solver.holdings[i] * solver.holdings[i];
    const loss = solver.loss;
    return (loss.curvature / 2) * carried * carried * (loss.variance - loss.riskLevel * own);
  }

  private swingsNow(): Matrix {
    const index = this.tools.continuation.ideal.index;
    if (!this.swings[index]) layOutSwings(this);
    return this.swings[index]!;
  }
}
