// AssemblyScript: the part of ../limits/trade-set.ts that runs at every node.
import * as at from '../../numeric/assembly/layout';
import { copy } from '../../numeric/assembly/linear';
import { solveDual } from '../../numeric/assembly/newton';
import { Program } from '../../numeric/assembly/program';
import { bytesOf, Vector } from '../../numeric/assembly/vector';
import { MarketState } from '../../returns/assembly/market';

// Limits on risk are rare, and stay outside.
declare function beginRisk(set: TradeSet, period: i32): void;
declare function solveUnderRisk(set: TradeSet, tolerance: f64, stride: f64, margin: f64): f64;
declare function breachOfRisk(set: TradeSet): f64;

export class TradeSet {
  readonly program: Program;
  readonly softRows: i32;
  /** One for each hard row, which is row `softRows + index` of the program: its limit as a share of wealth. */
  readonly shares: Vector;
  /** For each hard row: how much it counts the costs. */
  readonly costShares: Vector;
  wealth: f64 = 1;
  /** What the trades pay beyond their cost curves, such as fees and tax. The rows count it as costs. */
  fees: f64;
  /** The period whose risk is limited, if that has been said. */
  prospect: MarketState | null;
  /** The multiple of the metric that the limits on risk added to the last solve, and the slope that this left unexplained. */
  riskCurvature: f64;
  riskResidual: f64;
  private readonly freeSplit: bool;
  /** The first hard rows are limits, and the next hold the tangents of risks. */
  private readonly limitCount: i32;
  private readonly tangentCount: i32;
  /** The index of the row that only prices borrowing, or -1. */
  private readonly pricedRow: i32;
  private costsAreFrozen: bool;

  /** The scale of the weight limits: a ruined investor may hold nothing. */
  scale(): f64 {
    return max(this.wealth, 1e-30);
  }

  /** The largest breach of a limit at the program's solution. */
  breach(): f64 {
    const program = this.program;
    const table = program.table;
    let breach = this.tangentCount > 0 ? breachOfRisk(this) : 0;
    for (let index = 0, j = this.softRows; j < program.rowCount; index++, j++) {
      if (index == this.pricedRow || (index >= this.limitCount && index < this.limitCount + this.tangentCount))
        continue;
      const costs = this.costsAreFrozen ? program.totals[at.MOVE_COST] * this.costShares[index] : 0;
      breach = max(breach, program.duals.row(at.VALUE)[j] + costs + (program.offsets[j] - this.roomOf(index)));
    }
    const solution = program.solution;
    const least = table.row(at.LEAST_SHARE);
    const most = table.row(at.MOST_SHARE);
    const scale = f64x2.splat(this.scale());
    let worst = f64x2.splat(breach);
    for (let i: usize = 0, end = bytesOf(table.length); i < end; i += 16) {
      const z = solution.pair(i);
      const under = f64x2.sub(f64x2.mul(scale, least.pair(i)), z);
      worst = f64x2.pmax(worst, f64x2.pmax(under, f64x2.sub(z, f64x2.mul(scale, most.pair(i)))));
    }
    return max(f64x2.extract_lane(worst, 0), f64x2.extract_lane(worst, 1));
  }

  /** Has the hard rows take the trading costs as this much, without slack. */
  freezeCosts(costs: f64): void {
    this.costsAreFrozen = true;
    for (let index = 0; index < this.limitCount; index++) {
      this.program.features.row(this.softRows + index)[at.MOVE_COST] = 0;
      this.program.offsets[this.softRows + index] = this.roomOf(index) - this.costShares[index] * costs;
    }
  }

  /** Returns the largest row error left. @param margin See `RiskCuts.solve`. */
  solve(tolerance: f64, stride: f64, margin: f64 = 0): f64 {
    if (this.tangentCount == 0) return solveDual(this.program, tolerance, stride);
    // Tangents change the rows.
    this.program.hasReadAnchors = false;
    return solveUnderRisk(this, tolerance, stride, margin);
  }

  /** Starts from `held`. Each hard row is relaxed by `slack`, and a breach costs `penalty` per unit. */
  place(held: Vector, wealth: f64, slack: f64, penalty: f64, period: i32 = 0): void {
    const program = this.program;
    const table = program.table;
    this.wealth = wealth;
    copy(table.row(at.ANCHOR), held, table.length);
    program.placeBounds(this.scale());
    for (let j = this.softRows; j < program.rowCount; j++) {
      program.offsets[j] = this.roomOf(j - this.softRows) + slack;
      program.duals.row(at.MOST)[j] = penalty;
    }
    if (this.tangentCount > 0) beginRisk(this, period);
    // The trade limit does not bind the free part.
    for (let i = 0; this.freeSplit && i < table.length; i++) {
      const lowest = -table.row(at.REACH_DOWN)[i];
      table.row(at.UPPER)[i] = max(table.row(at.MOST_SHARE)[i] * wealth, lowest);
      table.row(at.LOWER)[i] = max(table.row(at.LEAST_SHARE)[i] * wealth, lowest);
    }
  }

  private roomOf(index: i32): f64 {
    return this.shares[index] * this.wealth - (this.fees > 0 ? this.costShares[index] * this.fees : 0);
  }
}
