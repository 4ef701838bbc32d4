// AssemblyScript: the program that ../separable.ts states, its dual function, and the curvature of that.
import * as at from './layout';
import { addWeightedRows, clear, copy, dot, multiply } from './linear';
import { Moves } from './moves';
import { invert, placeBounds, respond, respondPlainly, sensitivities } from './separable';
import { List, Matrix, Vector } from './vector';

export class Program {
  readonly table: Matrix;
  readonly duals: Matrix;
  readonly linear: Matrix;
  readonly features: Matrix;
  readonly prices: Vector;
  /** f(z) at the solution. */
  readonly totals: Vector;
  /** Room for Newton's method. */
  readonly moves: Moves;
  readonly hessian: Vector;
  readonly rowCount: i32;
  /** Rows before this one have no features. */
  readonly firstKinkedRow: i32;
  readonly kinkCount: i32;
  /** False promises z ≥ 0 and no price on BEYOND_REACH, which skips those kinks. */
  signed: bool = true;
  curved: bool;
  /** True from `readAnchors` until the next solve, which then need not read them again. */
  hasReadAnchors: bool;

  get isPlain(): bool {
    return !(this.signed || this.curved || this.kinkCount > 0);
  }

  get solution(): Vector {
    return this.table.row(at.SOLUTION);
  }

  get multipliers(): Vector {
    return this.duals.row(at.MULTIPLIER);
  }

  get offsets(): Vector {
    return this.duals.row(at.OFFSET);
  }

  get softness(): Vector {
    return this.duals.row(at.SOFTNESS);
  }

  readAnchors(): void {
    multiply(this.duals.row(at.AT_ANCHOR), this.linear, this.table.row(at.ANCHOR));
    this.hasReadAnchors = true;
  }

  stiffnessChanged(): void {
    const table = this.table;
    invert(changetype<usize>(table.row(at.COMPLIANCE)), changetype<usize>(table.row(at.STIFFNESS)), table.length);
  }

  /** Sets the bounds to scale · share, moved where need be to lie within reach of the anchor. */
  placeBounds(scale: f64): void {
    placeBounds(changetype<usize>(this.table), this.table.length, scale);
  }

  /** Makes a soft row the sum of two parabolas, which is one, centred between them. */
  setParabolas(row: i32, curvature: f64, center: f64, added: f64, addedCenter: f64): void {
    const softness = 1 / (curvature + added);
    this.softness[row] = softness;
    this.offsets[row] = center + added * softness * (addedCenter - center);
  }

  /**
   * Writes the optimal value's slope in each anchor, and returns its slope in the scale given to `placeBounds`.
   * A bound that was out of reach counts as a penalty per unit of breach.
   */
  sensitivities(perAnchor: Vector, scale: f64, penalty: f64): f64 {
    const table = changetype<usize>(this.table);
    const prices = changetype<usize>(this.prices);
    return sensitivities(changetype<usize>(perAnchor), table, this.table.length, prices, scale, penalty, this.isPlain);
  }
}

/** Minimises the Lagrangian at the current multipliers, and returns the minimum, up to a constant. */
export function minimise(program: Program): f64 {
  const table = program.table;
  const length = table.length;
  const rowCount = program.rowCount;
  const y = program.multipliers;
  const values = program.duals.row(at.VALUE);
  const offsets = program.offsets;
  const kinked = program.firstKinkedRow;
  const features = program.features;
  const prices = changetype<usize>(program.prices);
  const totals = changetype<usize>(program.totals);
  const list = changetype<usize>(program.moves.list);
  addWeightedRows(table.row(at.PULL), table.row(at.GRADIENT), program.linear.row(0), y, rowCount, length);
  clear(program.prices, features.length);
  addWeightedRows(
    program.prices,
    program.prices,
    features.row(kinked),
    y.from(kinked),
    rowCount - kinked,
    features.length,
  );
  const moved = program.isPlain
    ? respondPlainly(changetype<usize>(table), length, prices, totals, list)
    : respond(
        changetype<usize>(table),
        length,
        prices,
        totals,
        program.signed,
        program.curved,
        program.kinkCount,
        list,
      );
  copy(values, program.duals.row(at.AT_ANCHOR), program.duals.length);
  program.moves.pack(moved, table, program.linear, values);
  let lagrangian = program.totals[at.QUADRATIC];
  for (let j = 0; j < rowCount; j++) {
    values[j] += (j < kinked ? 0 : dot(features.row(j), program.totals, features.length)) - offsets[j];
    lagrangian += y[j] * values[j];
  }
  return lagrangian;
}

/** Writes the lower triangle of -∂values/∂multipliers for the first `count` of `rows`, as a count × count matrix. */
export function curvature(program: Program, rows: List<i32>, count: i32): void {
  program.moves.linearise(program.table, program.features, program.firstKinkedRow, program.isPlain, program.curved);
  program.moves.curvature(program.hessian, rows, count);
}
