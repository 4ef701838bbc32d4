import type { Vector } from '../../numeric/arena.js';
import type { DualNewton } from '../../numeric/dual-newton.js';
import type { SeparableProgram } from '../../numeric/separable.js';
import type { MarketState, Prospect } from '../../returns/models/market.js';
import { processOf } from '../../returns/models/model.js';
import type { Markets } from '../problem/markets.js';
import type { Portfolio } from '../problem/problem.js';
import type { RiskLimit } from '../terms/term.js';
import { RiskGauge } from './risk-gauge.js';
import type { TradeSet } from '../kernels.generated.js';

/** One tangent does where the metric is the covariance. Otherwise older ones keep a step from overshooting. */
const TANGENTS = { exact: 1, inexact: 3, corners: 24 };
/** A measure with corners is flat between them, so it gets only this share of a smooth one's curvature. */
const CORNER_CURVATURE = 0.3;
/** Corners take many passes to find, so later periods settle for coming this near the limit. */
const WITH_CORNERS = { precision: 3e-3, passes: 8, allowance: 0.03 };
/** Near no risk at all the curvature would be infinite. It stops growing at this share of the limit. */
const LEAST_SPREAD = 0.3;

/** The program that the tangents go into. */
interface Rows extends TradeSet {
  readonly program: SeparableProgram;
  readonly newton: DualNewton;
}

/** A limit, and the hard rows that hold its tangents. */
interface Bundle {
  readonly limit: RiskLimit;
  readonly gauge: RiskGauge;
  readonly first: number;
  /** What each row was divided by, so that its largest coefficient is 1. */
  readonly sizes: Float64Array;
  newest: number;
  /** By how much the measure passes the limit, and the most that a unit of any asset changes it. */
  excess: number;
  steepest: number;
}

export function hasCorners({ risks, model }: Portfolio): boolean {
  return !processOf(model).symmetric && risks.some(({ level }) => level !== undefined);
}

export function tangentCounts({ risks }: Portfolio, { market, metric }: Markets): number[] {
  return risks.map(({ level }) => {
    if (level !== undefined && !market.normal) return Math.min(TANGENTS.corners, market.assetCount + 3);
    return metric.exact ? TANGENTS.exact : TANGENTS.inexact;
  });
}

/**
 * Limits on risk, by sequential quadratic programming. Each is replaced by its tangents, which are ordinary rows, and its
 * curvature times its multiplier joins the objective. That curvature is a multiple of the metric, whose rows come first.
 */
export class RiskCuts {
  /** Solves end once the holdings move by less than this share of their own risk, or after `passes`. */
  precision: number = 1e-4;
  passes: number = 16;
  /** The share by which a limit may be passed before that counts as a breach. */
  allowance: number = 0;
  private prospect: Prospect;
  private readonly bundles: Bundle[];
  private readonly point: Vector;
  private readonly move: Vector;
  private readonly along: Vector;
  private readonly pull: Vector;
  /** The objective without the limits' curvature. */
  private readonly plain: { stiffness: Vector; gradient: Vector; softness: Float64Array; offsets: Float64Array };
  /** The wealth after costs at `point`. */
  private left: number = 0;
  private isRead: boolean = false;

  /** @param first The index of the first tangent among the hard rows. */
  constructor(
    private readonly set: Rows,
    portfolio: Portfolio,
    private readonly model: Markets,
    first: number,
  ) {
    const { market, metric, forecast } = model;
    this.prospect = forecast.today;
    this.bundles = tangentCounts(portfolio, model).map((count, l) => {
      const limit = portfolio.risks[l];
      const [gauge, sizes] = [new RiskGauge(forecast, portfolio, limit), new Float64Array(count)];
      first += count;
      return { limit, gauge, first: first - count, sizes, newest: 0, excess: 0, steepest: 1 };
    });
    if (hasCorners(portfolio)) Object.assign(this, WITH_CORNERS);
    [this.point, this.move, this.pull] = [0, 1, 2].map(() => market.vector());
    const { length } = metric.rows.rows;
    this.along = market.arena.vector(length);
    const [softness, offsets] = [new Float64Array(length), new Float64Array(length)];
    this.plain = { stiffness: market.vector(), gradient: market.vector(), softness, offsets };
  }

  /** The largest breach at the last solution, as the holdings that would have to move. */
  get breach(): number {
    return this.bundles.reduce(
      (most, { limit, excess, steepest }) =>
        Math.max(most, (excess - this.allowance * limit.share * this.left) / steepest),
      0,
    );
  }

  /** The period whose risk is limited from now on. Where the solver's states are no forecast, today's spell just fades. */
  lookAt(prospect: MarketState, period: number): void {
    const { market, forecast } = this.model;
    const riskLevel = 1 + forecast.riskPersistence ** period * (forecast.today.riskLevel - 1);
    this.prospect = prospect.real ?? (forecast === market ? prospect : { mean: forecast.today.mean, riskLevel });
  }

  /** Forgets the last node's tangents. The first new ones touch at `start`, which has cost so much to reach. */
  begin(start: Vector, costs: number = 0): void {
    const { program, softRows } = this.set;
    const shares = this.set.shares.data;
    program.arena.copy(this.point, start);
    this.left = this.set.wealth - costs;
    this.isRead = false;
    for (const bundle of this.bundles) {
      bundle.sizes.fill(0);
      bundle.newest = 0;
      for (let k = bundle.first; k < bundle.first + bundle.sizes.length; k++) {
        program.arena.clear(program.linear.rows[softRows + k]);
        shares[k] = program.offsets[softRows + k] = 1;
      }
    }
  }

  /**
   * @param solveRows Solves the program as it stands, and returns its row error.
   * @param margin Aims this share inside each limit, and ends at the first answer that meets them all.
   */
  solve(solveRows: () => number, margin: number): number {
    const { program, newton, wealth } = this.set;
    const { arena } = program;
    const { rows, diagonal } = this.model.metric;
    const { point, move, along, pull, plain } = this;
    arena.copy(plain.stiffness, program.stiffness);
    arena.copy(plain.gradient, program.gradient);
    for (let j = 0; j < plain.offsets.length; j++) {
      plain.softness[j] = newton.softness[j];
      plain.offsets[j] = program.offsets[j];
    }
    if (!this.isRead) this.read(this.left);
    for (let pass = 1; ; pass++) {
      this.addTangents(margin);
      this.setCurvature(this.pricedCurvature());
      const error = solveRows();
      arena.combine(move, 1, program.solution, -1, point);
      arena.copy(point, program.solution);
      this.read(wealth - program.moveCost);
      this.set.riskResidual = 0;
      if (this.bundles.every(({ excess }) => excess <= 0) && (this.set.riskCurvature === 0 || margin > 0)) return error;
      arena.multiply(along, rows, move);
      arena.clear(pull);
      arena.addProduct(pull, pull, 1, diagonal, move);
      arena.addRows(pull, rows, along);
      this.set.riskResidual = this.set.riskCurvature * arena.largestMagnitude(pull);
      let spread = Infinity;
      for (const { limit, gauge } of this.bundles)
        spread = Math.min(spread, (this.set.scale() * limit.share) / gauge.multiple);
      if (arena.dot(pull, move) <= (this.precision * spread) ** 2 || pass >= this.passes) return error;
    }
  }

  private read(left: number): void {
    const { arena } = this.set.program;
    this.left = Math.max(0, left);
    this.isRead = true;
    for (const bundle of this.bundles) {
      const { gauge, limit } = bundle;
      bundle.excess = gauge.read(this.point, this.left, this.prospect) - limit.share * this.left;
      bundle.steepest = arena.largestMagnitude(gauge.slope) || 1;
    }
  }

  private addTangents(margin: number): void {
    const { program, softRows } = this.set;
    const shares = this.set.shares.data;
    const { arena } = program;
    const y = program.multipliers.data;
    for (const bundle of this.bundles) {
      const { gauge, limit, first, sizes } = bundle;
      const size = arena.largestMagnitude(gauge.slope);
      if (size > 0) {
        const k = this.freeRow(bundle);
        const row = softRows + first + k;
        arena.combine(program.linear.rows[row], 1 / size, gauge.slope, 0, gauge.slope);
        shares[first + k] = ((1 - margin) * limit.share - gauge.perWealth) / size;
        y[row] = sizes[k] > 0 ? (y[row] * size) / sizes[k] : 0;
        sizes[k] = size;
      }
      for (let k = first; k < first + sizes.length; k++) program.offsets[softRows + k] = shares[k] * this.left;
    }
  }

  /** The oldest row without a price. Where all have one, two merge into their mean by price, which is a valid limit too. */
  private freeRow(bundle: Bundle): number {
    const { program, softRows } = this.set;
    const shares = this.set.shares.data;
    const { first, sizes } = bundle;
    const y = program.multipliers.data.subarray(softRows + first);
    let free = (bundle.newest + 1) % sizes.length;
    for (let age = 2; age <= sizes.length && y[free] > 0; age++) {
      const k = (bundle.newest + age) % sizes.length;
      if (y[k] < y[free]) free = k;
    }
    if (y[free] > 0 && sizes.length > 1) {
      const kept = (free + 1) % sizes.length;
      const total = y[free] + y[kept];
      const [own, other] = [y[kept] / total, y[free] / total];
      const [row, otherRow] = [kept, free].map((k) => program.linear.rows[softRows + first + k]);
      program.arena.combine(row, own, row, other, otherRow);
      shares[first + kept] = own * shares[first + kept] + other * shares[first + free];
      sizes[kept] = 1 / (own / sizes[kept] + other / sizes[free]);
      [y[kept], y[free]] = [total, 0];
    }
    return (bundle.newest = free);
  }

  private pricedCurvature(): number {
    const { program, softRows } = this.set;
    let curvature = 0;
    for (const { gauge, limit, first, sizes } of this.bundles) {
      let price = 0;
      for (let k = 0; k < sizes.length; k++)
        if (sizes[k] > 0) price += program.multipliers.data[softRows + first + k] / sizes[k];
      const spread = Math.max(gauge.spread, (LEAST_SPREAD * limit.share * this.set.scale()) / gauge.multiple);
      curvature += ((gauge.hasCorners ? CORNER_CURVATURE : 1) * price * gauge.multiple) / spread;
    }
    return curvature;
  }

  /** Makes the objective the plain one plus ½ curvature · (z - point)ᵀ metric (z - point). */
  private setCurvature(curvature: number): void {
    const { program } = this.set;
    const { arena } = program;
    const { rows, diagonal } = this.model.metric;
    const { plain, point, move, along } = this;
    this.set.riskCurvature = curvature;
    arena.combine(program.stiffness, 1, plain.stiffness, curvature, diagonal);
    program.stiffnessChanged();
    arena.combine(move, 1, program.center, -1, point);
    arena.addProduct(program.gradient, plain.gradient, curvature, diagonal, move);
    arena.multiply(along, rows, point);
    for (let j = 0; j < plain.offsets.length; j++)
      program.setParabolas(j, 1 / plain.softness[j], plain.offsets[j], curvature, along.data[j]);
  }
}
