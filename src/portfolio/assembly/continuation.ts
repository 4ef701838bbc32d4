// AssemblyScript: the part of ../methods/horizon/continuation.ts that runs at every node.
import { addProduct, addRows, clamp, combine, multiply, multiplyAdd } from '../../numeric/assembly/linear';
import { meanLevel } from '../../numeric/assembly/geometric';
import { bytesOf, List, OwnVector, Vector } from '../../numeric/assembly/vector';
import { MarketState } from '../../returns/assembly/market';
import { Quadratic, Setting } from './exact-step';
import { Frontier, Ideal } from './frontier';
import { LEAST_WEALTH } from './layout';
import { WealthGrid } from './valuation';

/** Writes `tolerance`, where no grid gives it. */
declare function readTolerance(continuation: Continuation, period: i32, wealth: f64): void;
/** Enters the patience at `ideal` in `patiences`. */
declare function layOutPatience(continuation: Continuation): void;
/** Rewrites the quadratic for a node that begins `distance` from the centre. */
declare function allowForImpact(continuation: Continuation, aversion: f64, later: f64): void;

/** The `Patience` of ../methods/horizon/patience.ts at one ideal. */
export class Waits {
  readonly lasting: Vector;
  readonly perAsset: Vector;
  readonly perFactor: Vector;
  readonly overall: Vector;
  readonly signal: f64;
  readonly elasticity: f64;
  /** For each wall: its asset, price, cost and width. */
  readonly walls: Vector;
  readonly wallCount: i32;
}

export class Continuation extends Quadratic {
  readonly setting: Setting;
  readonly frontier: Frontier;
  readonly slope: OwnVector;
  /** The slope of the coming period's own loss at the centre, and its absolute risk aversion. */
  readonly ownSlope: OwnVector;
  aversion: f64;
  /** The slope of log tolerance in wealth, by which the centre and the curvature move with it. */
  perWealth: f64;
  /** The mean risk level over the periods that a signal counts. The ideal is for aversion times this. */
  riskAhead: f64 = 1;
  ideal: Ideal;
  waits: Waits;
  /** By the ideal's index. */
  readonly patiences: List<Waits | null>;
  /** By period: the periods that are left, each counted by its share of the utility to come. */
  readonly left: Vector;
  /** The risk tolerance in money, and its slope in wealth. */
  readonly tolerance: Vector;
  readonly distance: OwnVector;
  private readonly grid: WealthGrid | null;
  private readonly riskPeriods: f64;
  /** The costs of buying and of selling. */
  private readonly up: Vector;
  private readonly down: Vector;
  private readonly isSkewed: bool;
  private readonly hasImpact: bool;
  private readonly along: Vector;

  /**
   * @param held Where the node begins. Only the quadratic needs it, and only under market impact.
   * @param net The wealth that sets the tolerance of risk.
   */
  place(period: i32, state: MarketState, wealth: f64, held: Vector | null, net: f64): void {
    this.locate(period, state, wealth, net);
    const setting = this.setting;
    const ideal = this.ideal;
    const waits = this.waits;
    const length = this.length;
    const aversion = this.riskAhead / this.tolerance[0];
    const ownShare = state.riskLevel / this.riskAhead;
    combine(this.ownSlope, ownShare * ideal.aversion, ideal.risk, -1, state.mean, length);

    // A lasting loss counts until the end, but for no more than the trade that would end it.
    const later = this.left[period] - 1;
    const idle = later * ideal.cashPrice;
    // Where a spread keeps cash at zero, debt lasts too. Its price undoes the pull to invest, and adds what it loses.
    const onDebt = ideal.cashPrice > 0 ? setting.borrowRate - setting.cashRate - ideal.cashPrice : 0;
    this.perDebt = onDebt > 0 ? min(idle, setting.highestCost) + min(later * onDebt, setting.highestCost) : 0;
    this.shapeAssets(later, idle, aversion);
    for (let j = 0; j < setting.rows.rowCount; j++) this.perFactor![j] = aversion * min(waits.perFactor[j] - 1, later);
    if (held && this.hasImpact) {
      combine(this.distance, 1, held, -1, this.center, length);
      allowForImpact(this, aversion, later);
    }
    for (let k = 0; k < waits.wallCount; k++) {
      const wall = waits.walls.from(4 * k);
      const curvature = min(wall[2] - wall[1], later * wall[1]) / (wall[3] * max(LEAST_WEALTH, wealth));
      this.perAsset[<i32>wall[0]] = max(this.perAsset[<i32>wall[0]], curvature);
    }
    if (ownShare != 1) combine(this.slope, 1, this.slope, (1 - ownShare) * ideal.aversion, ideal.risk, length);
    if (setting.market.persistence == 0) return;
    const periods = min(waits.signal, later + 1);
    const ahead = this.distance;
    setting.market.meanAhead(state, periods, ahead);
    combine(ahead, 1, ahead, -1, state.mean, length);
    combine(ahead, 1, ahead, 1 - periods, this.frontier.mean, length);
    combine(this.slope, 1, this.slope, -1, ahead, length);
  }

  /** The part of `place` that finds the ideal, its patience and the centre. */
  locate(period: i32, state: MarketState, wealth: f64, net: f64): void {
    const frontier = this.frontier;
    const tolerance = this.tolerance;
    const grid = this.grid;
    const spells = this.setting.market.spells;
    const invested = max(LEAST_WEALTH, wealth);
    if (grid) grid.tolerance(period, net, tolerance);
    else readTolerance(this, period, net);
    const periods = min(this.riskPeriods, this.left[period]);
    this.riskAhead = meanLevel(spells ? spells.persistence : 0, state.riskLevel, periods);
    frontier.locate((this.riskAhead * invested) / tolerance[0]);
    const ideal = (this.ideal = frontier.nearest);
    if (!this.patiences[ideal.index]) layOutPatience(this);
    this.waits = this.patiences[ideal.index]!;
    this.aversion = 1 / tolerance[0];
    this.perWealth = ideal.cashPrice > 0 ? 1 / invested : tolerance[1] / tolerance[0];
    const high = invested * frontier.fraction;
    combine(
      this.center,
      invested * (1 - frontier.fraction),
      frontier.low.weights,
      high,
      frontier.high.weights,
      this.length,
    );
  }

  /** out += factor · the slope at z. */
  addSlopeAt(z: Vector, factor: f64, out: Vector): void {
    const rows = this.setting.rows;
    const off = this.distance;
    combine(off, 1, z, -1, this.center, this.length);
    combine(out, 1, out, factor, this.slope, this.length);
    addProduct(out, out, factor, this.perAsset, off, this.length);
    multiply(this.along, rows, off);
    for (let j = 0; j < rows.rowCount; j++) this.along[j] *= factor * this.perFactor![j];
    addRows(out, rows, this.along);
  }

  /**
   * slope = later·lasting - min(idle, up) + lean, within -up and down. In the middle of its band, a unit is as likely to
   * be sold later as to save a purchase, so lean = (down - up) / 2 · min(1, later / overall).
   */
  private shapeAssets(periodsLater: f64, idleLoss: f64, aversion: f64): void {
    const one = f64x2.splat(1);
    const later = f64x2.splat(periodsLater);
    const idle = f64x2.splat(idleLoss);
    const lasting = this.waits.lasting;
    const overall = this.waits.overall;
    const patience = this.waits.perAsset;
    const diagonal = this.setting.diagonal;
    const ups = this.up;
    const downs = this.down;
    const slopes = this.slope;
    const perAsset = this.perAsset;
    const isSkewed = this.isSkewed;
    for (let i: usize = 0, end = bytesOf(this.length); i < end; i += 16) {
      const up = ups.pair(i);
      const down = downs.pair(i);
      let slope = f64x2.sub(f64x2.mul(later, lasting.pair(i)), f64x2.pmin(up, idle));
      if (isSkewed) {
        const lean = f64x2.mul(f64x2.sub(down, up), f64x2.splat(0.5));
        slope = multiplyAdd(slope, lean, f64x2.pmin(one, f64x2.div(later, overall.pair(i))));
      }
      slopes.setPair(i, clamp(slope, f64x2.neg(up), down));
      const counted = f64x2.pmin(f64x2.pmax(f64x2.splat(0), f64x2.sub(patience.pair(i), one)), later);
      perAsset.setPair(i, f64x2.mul(f64x2.mul(f64x2.splat(aversion), diagonal.pair(i)), counted));
    }
  }
}
