// AssemblyScript: the parts of ../methods/horizon/band-policy.ts and edges.ts that run at every node.
import * as at from '../../numeric/assembly/layout';
import { combine, copy, sum } from '../../numeric/assembly/linear';
import { Program } from '../../numeric/assembly/program';
import { Matrix, OwnVector, Vector } from '../../numeric/assembly/vector';
import { MarketState } from '../../returns/assembly/market';
import { Continuation } from './continuation';
import { ExactStep, LocalModel } from './exact-step';

export class Edges {
  /** The biases, by knot and then side (buy, sell). In sure money for each unit traded. */
  readonly table: Matrix;
  /** A node with this relative risk aversion, or more, teaches nothing. */
  readonly mostAversion: f64;
  private readonly periods: f64;

  apply(period: i32, program: Program): void {
    const table = this.table;
    const place = this.placeOf(period);
    const row = 2 * <i32>place;
    const along = place - floor(place);
    combine(program.table.row(at.UP_BIAS), 1 - along, table.row(row), along, table.row(row + 2), table.length);
    combine(program.table.row(at.DOWN_BIAS), 1 - along, table.row(row + 1), along, table.row(row + 3), table.length);
  }

  /**
   * @param evidence For each bias: its weighted errors, and then their weights.
   * @param error The true slope in the holding less the policy's, times `weight`.
   */
  record(evidence: Vector, place: f64, asset: i32, buys: bool, error: f64, weight: f64): void {
    for (let knot = <i32>place; knot <= <i32>place + 1; knot++) {
      const slot = evidence.from(2 * ((2 * knot + i32(!buys)) * this.table.length + asset));
      const part = 1 - abs(place - knot);
      slot[0] += part * (buys ? error : -error);
      slot[1] += part * weight;
    }
  }

  /** Among the knots. */
  placeOf(period: i32): f64 {
    return Math.log2(this.periods / (this.periods - period));
  }
}

/** One exact step on the period's mean-variance loss plus the continuation value: it trades to the edge of a band. */
export class BandPolicy {
  readonly length: i32;
  readonly continuation: Continuation;
  readonly step: ExactStep;
  readonly model: LocalModel;
  readonly edges: Edges;
  /** By period, the cash to keep for withdrawals that the limits on trades could not meet in time. */
  readonly reserves: Vector;
  /** The holdings before `trade`, and the trades after it. */
  readonly trades: OwnVector;

  /** Returns the largest breach of a limit. */
  trade(period: i32, state: MarketState, cash: f64): f64 {
    const wealth = cash + sum(this.trades, this.length);
    this.prepare(period, state, this.trades, wealth, 1, wealth, wealth);
    this.solve();
    combine(this.trades, 1, this.step.holdings, -1, this.trades, this.length);
    return this.step.set.breach();
  }

  /**
   * States a node's problem, in sure money.
   * @param penalty Scales the price of a breach.
   * @param left The wealth that today's tax leaves.
   * @param net The wealth that all tax leaves.
   */
  prepare(period: i32, state: MarketState, held: Vector, wealth: f64, penalty: f64, left: f64, net: f64): void {
    const continuation = this.continuation;
    const model = this.model;
    continuation.place(period, state, left, held, net);
    combine(model.gradient, 1, continuation.ownSlope, 1, continuation.slope, this.length);
    const stakes = max(1, continuation.ideal.aversion / continuation.setting.riskAversion);
    this.step.place(state, held, wealth, penalty * stakes, period, this.reserves[period]);
    this.edges.apply(period, this.step.set.program);
    model.expectedWealth = this.step.sure;
    model.marginalUtility = 1;
    model.curvature = continuation.aversion;
    model.riskLevel = state.riskLevel;
  }

  /** @param guess Multipliers to start from. Default: those of no trade. */
  solve(guess: Vector | null = null): void {
    const step = this.step;
    const program = step.set.program;
    step.state(this.model, this.continuation);
    if (guess) copy(program.multipliers, guess, program.duals.length);
    else {
      step.guessNoTrade();
      step.guessCashPrice(this.continuation.ideal.cashPrice);
    }
    step.solve(this.model);
  }

  /** out = the slope of the last node's quadratic at its answer. */
  slopeAtAnswer(out: Vector): void {
    const offset = this.trades;
    combine(offset, 1, this.step.holdings, -1, this.model.holdings, this.length);
    this.step.curvatureTimes(offset, out, false);
    combine(out, 1, out, 1, this.model.gradient, this.length);
  }
}
