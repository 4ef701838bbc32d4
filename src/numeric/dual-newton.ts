import type { Vector } from './arena.js';
import type { SeparableProgram } from './separable.js';

// Guards against cycling, for Newton's steps and for the trials of one search.
const MOST_STEPS = 200;
const MOST_TRIALS = 60;
/** Rounding can leave an error up to this; a short step at a larger one has only met a bound. */
const SMALL_ERROR = 1e-6;
const ROUNDING = 4 * Number.EPSILON;
// Where the dual is nearly polyhedral, loose steps zigzag across a ridge. A tight search stops on the ridge, whose
// variable then enters the next Hessian.
const LOOSE_STEPS = 2;
/** The share of its first slope that a search may leave. */
const SLOPE_LEFT = { loose: 0.7, tight: 0.01 };
/** A step that leaves this share of its slope was too short for a flat dual, so the stride grows. */
const STRIDE = { slopeLeft: 0.5, growth: 3 };
/** Duplicate rows cancel a pivot to rounding, and a row that moves no variable has none. */
const LEAST_PIVOT = { share: 1e-13, absolute: 1e-200 };
/** A trial rose if it overshot by less than this share of the first slope, or passed Armijo's test. */
const RISE = { overshoot: 1e-3, armijo: 1e-4 };
/** The guess at the top is trusted while it cuts the bracket, or the slope, to this share. */
const TRUST = { width: 0.5, slope: 0.3 };
const BRACKET_MARGIN = 0.1; // Other guesses stay this far inside the bracket, so that it shrinks.

/**
 * Solves a separable program by a projected semismooth Newton method on its multipliers y, maximising
 *
 *     Lagrangian(y) - Σ ½ softness_j (y_j - rest_j)²   over  least ≤ y ≤ most.
 *
 * A hard row has softness 0, and a finite `most` makes it an exact penalty. A soft row adds
 * rest·value + value² / (2 softness) to the objective; soft rows come first. Without impact the dual is piecewise
 * quadratic, so the method ends exactly, mostly within a handful of steps.
 */
export class DualNewton {
  readonly softness: Float64Array;
  readonly rest: Float64Array;
  readonly least: Float64Array;
  readonly most: Float64Array;
  private readonly slope: Float64Array;
  private readonly origin: Float64Array;
  private readonly direction: Float64Array;
  private readonly working: Int32Array;
  private readonly hessian: Vector;
  private count: number = 0;
  private value: number = 0;

  constructor(private readonly program: SeparableProgram) {
    const { rowCount, arena } = program;
    this.softness = new Float64Array(rowCount);
    this.rest = new Float64Array(rowCount);
    this.least = new Float64Array(rowCount);
    this.most = new Float64Array(rowCount);
    this.slope = new Float64Array(rowCount);
    this.origin = new Float64Array(rowCount);
    this.direction = new Float64Array(rowCount);
    this.working = new Int32Array(rowCount);
    this.hessian = arena.vector(rowCount * rowCount);
  }

  /** Makes a soft row the sum of two parabolas, which is one, centred between them. */
  setParabolas(row: number, curvature: number, center: number, added: number, addedCenter: number): void {
    this.softness[row] = 1 / (curvature + added);
    this.program.offsets[row] = center + added * this.softness[row] * (addedCenter - center);
  }

  /**
   * Starts from the program's multipliers, and returns the largest row error left.
   * @param stride A typical hard multiplier: the first step's length where the dual is flat.
   */
  solve(tolerance: number, stride: number): number {
    const y = this.program.multipliers.data;
    for (let j = 0; j < this.program.rowCount; j++) y[j] = Math.min(Math.max(y[j], this.least[j]), this.most[j]);
    this.evaluate();
    let error = this.chooseWorkingRows();
    let metBound = false;
    for (let step = 0; step < MOST_STEPS && error > tolerance; step++) {
      if (metBound && step >= LOOSE_STEPS) this.holdRowsAtBounds(tolerance);
      do this.findDirection(stride);
      while (this.dropBlockedRows());
      const rise = this.directionalSlope();
      if (!(rise > 0) || !this.searchLine(rise, step >= LOOSE_STEPS)) return this.chooseWorkingRows();
      if (this.directionalSlope() > STRIDE.slopeLeft * rise) stride *= STRIDE.growth;
      metBound = this.hasMetBound();
      const stuck = this.isStuck();
      error = this.chooseWorkingRows();
      if (stuck && error < SMALL_ERROR) break;
    }
    return error;
  }

  private evaluate(): void {
    const { program, softness, rest, slope } = this;
    const y = program.multipliers.data;
    const values = program.values.data;
    let value = program.respond();
    for (let j = 0; j < slope.length; j++) {
      const give = softness[j] * (y[j] - rest[j]);
      slope[j] = values[j] - give;
      value -= 0.5 * give * (y[j] - rest[j]);
    }
    this.value = value;
  }

  /** Keeps the rows that no bound holds back, and returns their largest slope. */
  private chooseWorkingRows(): number {
    const { slope, least, most, working } = this;
    const y = this.program.multipliers.data;
    let error = 0;
    this.count = 0;
    for (let j = 0; j < slope.length; j++) {
      if ((y[j] <= least[j] && slope[j] <= 0) || (y[j] >= most[j] && slope[j] >= 0)) continue;
      working[this.count++] = j;
      error = Math.max(error, Math.abs(slope[j]));
    }
    return error;
  }

  /** Newton's equations by LDLᵀ. A hard row's pivot is raised where its step would be longer than `stride`. */
  private findDirection(stride: number): void {
    const { count, working, direction, softness } = this;
    this.program.curvature(working, count, this.hessian);
    const H = this.hessian.data;
    for (let a = 0; a < count; a++) {
      const row = a * count;
      let pivot = H[row + a] + softness[working[a]];
      const leastPivot = LEAST_PIVOT.share * pivot + LEAST_PIVOT.absolute;
      let right = this.slope[working[a]];
      // Row a of L·D is parked in column a of the upper triangle.
      for (let b = 0; b < a; b++) {
        let entry = H[row + b];
        for (let c = 0; c < b; c++) entry -= H[c * count + a] * H[b * count + c];
        const ratio = entry / H[b * count + b];
        H[b * count + a] = entry;
        H[row + b] = ratio;
        pivot -= ratio * entry;
        right -= ratio * direction[b];
      }
      H[row + a] = Math.max(pivot, leastPivot, softness[working[a]] === 0 ? Math.abs(right) / stride : 0);
      direction[a] = right;
    }
    for (let a = count - 1; a >= 0; a--) {
      let step = direction[a] / H[a * count + a];
      for (let b = a + 1; b < count; b++) step -= H[b * count + a] * direction[b];
      direction[a] = step;
    }
  }

  private dropBlockedRows(): boolean {
    const { count, working, direction, least, most } = this;
    const y = this.program.multipliers.data;
    this.count = 0;
    for (let a = 0; a < count; a++) {
      const j = working[a];
      const blocked = (y[j] <= least[j] && direction[a] < 0) || (y[j] >= most[j] && direction[a] > 0);
      if (!blocked) working[this.count++] = j;
    }
    return this.count < count;
  }

  private isAtBound(row: number): boolean {
    const y = this.program.multipliers.data[row];
    return y <= this.least[row] || y >= this.most[row];
  }

  private hasMetBound(): boolean {
    for (let a = 0; a < this.count; a++) if (this.direction[a] !== 0 && this.isAtBound(this.working[a])) return true;
    return false;
  }

  /** Freeing one row whenever another meets its bound can jam, so rows stay at bounds while the others have work. */
  private holdRowsAtBounds(tolerance: number): void {
    const { count, working, slope } = this;
    let hasWork = false;
    for (let a = 0; a < count; a++) hasWork ||= !this.isAtBound(working[a]) && Math.abs(slope[working[a]]) > tolerance;
    if (!hasWork) return;
    this.count = 0;
    for (let a = 0; a < count; a++) if (!this.isAtBound(working[a])) working[this.count++] = working[a];
  }

  /** True if the last step changed the multipliers by no more than rounding. */
  private isStuck(): boolean {
    const y = this.program.multipliers.data;
    for (let a = 0; a < this.count; a++) {
      if (Math.abs(y[this.working[a]] - this.origin[a]) > ROUNDING * Math.abs(this.origin[a])) return false;
    }
    return true;
  }

  private directionalSlope(): number {
    let rise = 0;
    for (let a = 0; a < this.count; a++) rise += this.slope[this.working[a]] * this.direction[a];
    return rise;
  }

  private moveTo(length: number): void {
    const { working, direction, origin, least, most } = this;
    const y = this.program.multipliers.data;
    for (let a = 0; a < this.count; a++) {
      const j = working[a];
      const bound = direction[a] > 0 ? most[j] : least[j];
      y[j] =
        length > 0 && length >= Math.abs((bound - origin[a]) / direction[a])
          ? bound
          : origin[a] + length * direction[a];
    }
    this.evaluate();
  }

  /** Takes Newton's step if it rises, else brackets the top along it. False if rounding allows no rise. */
  private searchLine(rise: number, tight: boolean): boolean {
    const { working, direction, origin, least, most } = this;
    const start = this.value;
    let length = 1;
    for (let a = 0; a < this.count; a++) {
      const j = working[a];
      origin[a] = this.program.multipliers.data[j];
      if (direction[a] !== 0)
        length = Math.min(length, Math.abs(((direction[a] > 0 ? most[j] : least[j]) - origin[a]) / direction[a]));
    }
    let near = 0;
    let nearValue = start;
    let nearSlope = rise;
    let far = 0;
    let farValue = 0;
    let farSlope = 0;
    for (let trial = 0; trial < MOST_TRIALS; trial++) {
      this.moveTo(length);
      const slope = this.directionalSlope();
      // The first test serves where the rise is lost in the rounding of the values.
      const rose = slope > -RISE.overshoot * rise || this.value >= start + RISE.armijo * length * rise;
      if (slope >= 0 && trial === 0) return true;
      if (rose && (tight ? Math.abs(slope) < SLOPE_LEFT.tight * rise : slope < SLOPE_LEFT.loose * rise)) return true;
      const width = far - near;
      const before = slope >= 0 ? nearSlope : farSlope;
      if (slope >= 0) {
        near = length;
        nearValue = this.value;
        nearSlope = slope;
      } else {
        far = length;
        farValue = this.value;
        farSlope = slope;
      }
      const trusted = trial === 0 || far - near < TRUST.width * width || slope / before < TRUST.slope;
      length = near + (far - near) * topShare(far - near, farValue - nearValue, nearSlope, farSlope, trusted);
      if (!(length > near && length < far)) break;
    }
    this.moveTo(near);
    return near > 0;
  }
}

/**
 * Where a concave function tops out in a bracket, taking it to be one parabola joined to one line; or, where that
 * guess has just gained little, the crossing of the two tangents.
 */
function topShare(width: number, change: number, nearSlope: number, farSlope: number, trusted: boolean): number {
  const secant = nearSlope / (nearSlope - farSlope);
  // Twice the share of the bracket that lies beyond the crossing of the two tangents.
  const bend = (2 * (nearSlope * width - change)) / ((nearSlope - farSlope) * width);
  if (!(bend > 0 && bend < 2)) return 0.5;
  if (!trusted) return Math.min(1 - BRACKET_MARGIN, Math.max(BRACKET_MARGIN, 1 - bend / 2));
  return bend < 1 ? 1 - bend + bend * secant : (2 - bend) * secant;
}
