// AssemblyScript: the program that ../separable.ts states, its dual function, and the curvature of that.
import * as at from './layout';
import { addRows, addWeightedRows, clear, copy, dot, multiply } from './linear';
import {
  gatherSlopes,
  invert,
  listMoving,
  placeBounds,
  respond,
  respondPlainly,
  sensitivities,
  weightedGram,
} from './separable';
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
  readonly moving: List<i32>;
  readonly slopes: Vector;
  readonly hessian: Vector;
  readonly rowCount: i32;
  /** Rows before this one have no features. */
  readonly firstKinkedRow: i32;
  readonly kinkCount: i32;
  /** False promises z ≥ 0 and no price on BEYOND_REACH, which skips those kinks. */
  signed: bool = true;
  curved: bool;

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
    return sensitivities(changetype<usize>(perAnchor), table, this.table.length, prices, scale, penalty);
  }
}

/** Minimises the Lagrangian at the current multipliers, and returns the minimum. */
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
  copy(table.row(at.PULL), table.row(at.GRADIENT), length);
  addRows(table.row(at.PULL), program.linear, y);
  clear(program.prices, features.length);
  addWeightedRows(program.prices, features.row(kinked), y.from(kinked), rowCount - kinked, features.length);
  if (program.signed || program.curved || program.kinkCount)
    respond(changetype<usize>(table), length, prices, totals, program.signed, program.curved, program.kinkCount);
  else respondPlainly(changetype<usize>(table), length, prices, totals);
  multiply(values, program.linear, program.solution);
  let lagrangian = program.totals[at.QUADRATIC];
  for (let j = 0; j < rowCount; j++) {
    values[j] += (j < kinked ? 0 : dot(features.row(j), program.totals, features.length)) - offsets[j];
    lagrangian += y[j] * values[j];
  }
  return lagrangian;
}

/** Writes the lower triangle of -∂values/∂multipliers for the first `count` of `rows`, as a count × count matrix. */
export function curvature(program: Program, rows: List<i32>, count: i32): void {
  const table = changetype<usize>(program.table);
  const length = program.table.length;
  const list = changetype<usize>(program.moving);
  const slopes = changetype<usize>(program.slopes);
  const moving = listMoving(table, length, list);
  const packed = moving + (moving & 1);
  for (let k = 0; k < count; k++) {
    const features = rows[k] < program.firstKinkedRow ? 0 : changetype<usize>(program.features.row(rows[k]));
    gatherSlopes(
      slopes + 8 * k * packed,
      table,
      length,
      list,
      moving,
      changetype<usize>(program.linear.row(rows[k])),
      features,
    );
  }
  const weights = slopes + 8 * length * program.rowCount;
  gatherSlopes(
    weights,
    table,
    length,
    list,
    moving,
    table + 8 * length * (program.curved ? at.GIVE : at.COMPLIANCE),
    0,
  );
  weightedGram(changetype<usize>(program.hessian), slopes, weights, weights + 8 * length, count, packed);
}
