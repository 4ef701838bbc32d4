import type { Arena, Vector } from './arena.js';
import * as at from './assembly/layout.js';
import * as kernels from './kernels.generated.js';

export { BEYOND_REACH, MOVE_COST, MOVEMENT, NEGATIVE, NEGATIVE_FEE } from './assembly/layout.js';

/** Stands for infinity in the kernels, where 0 · ∞ must be 0. */
export const UNBOUNDED = 1e100;

/** From a move of `at`, which is signed and not 0, the bias on each further unit is `rise` more. */
export interface Kink {
  readonly at: Vector;
  readonly rise: Vector;
}

/** By variable, the convex cost of a move u: up·u⁺ + down·u⁻ + impact·|u|^1.5. */
export interface CostCurve {
  readonly up: Float64Array;
  readonly down: Float64Array;
  readonly impact?: Float64Array;
}

/**
 * A convex program whose variables meet only in a few rows:
 *
 *     minimise  Σ gradient·(z - center) + ½ stiffness·(z - center)² + upBias·(z - anchor)⁺ + downBias·(anchor - z)⁺
 *     over  lower ≤ z ≤ upper,
 *     with rows  value_j = linear_j · z + features_j · f(z) - offset_j,
 *
 * where f(z) holds five sums: MOVE_COST = Σ cost(z - anchor) by each variable's `CostCurve`,
 * MOVEMENT = Σ |z - anchor|, NEGATIVE = Σ z⁻, NEGATIVE_FEE = Σ negativeCost·z⁻ and BEYOND_REACH = Σ (z - reach)⁺.
 * Given a multiplier for each row, every variable has a closed-form answer.
 */
export class SeparableProgram extends kernels.Program {
  readonly gradient: Vector;
  readonly center: Vector;
  /** Positive; call `stiffnessChanged` after writing it. */
  readonly stiffness: Vector;
  readonly anchor: Vector;
  /** Costs of a move that no row counts. With those that rows do count, a round trip must not gain. */
  readonly upBias: Vector;
  readonly downBias: Vector;
  /** They make the biases convex curves. On each side of a variable's anchor, the nearest comes first. */
  readonly kinks: readonly Kink[];
  readonly negativeCost: Vector;
  /** How far above the anchor, and how far below it, a variable can go. */
  readonly reach: Vector;
  readonly reachDown: Vector;
  readonly leastShare: Vector;
  readonly mostShare: Vector;
  readonly lower: Vector;
  readonly upper: Vector;
  readonly solution: Vector;
  readonly offsets: Float64Array;
  readonly multipliers: Vector;
  /** Row values at `solution`. */
  readonly values: Vector;

  constructor(arena: Arena, size: number, rowCount: number, firstKinkedRow: number, kinkCount: number = 0) {
    super(arena, {
      ...{ rowCount, firstKinkedRow, kinkCount },
      table: arena.matrix(at.TABLE_ROWS + 2 * kinkCount, size),
      duals: arena.matrix(at.DUAL_ROWS, rowCount),
      linear: arena.matrix(rowCount, size),
      features: arena.matrix(rowCount, at.FEATURES),
      totals: arena.vector(at.FEATURES + 1),
      prices: arena.vector(at.FEATURES),
      moves: new kernels.Moves(arena, {
        list: arena.list(size + 4),
        slopes: arena.matrix(rowCount, size),
        features: arena.matrix(at.FEATURES + 1, size),
      }),
      hessian: arena.vector(rowCount * rowCount + 1),
    });
    const { rows } = this.table;
    this.gradient = rows[at.GRADIENT];
    this.center = rows[at.CENTER];
    this.stiffness = rows[at.STIFFNESS];
    this.anchor = rows[at.ANCHOR];
    this.upBias = rows[at.UP_BIAS];
    this.downBias = rows[at.DOWN_BIAS];
    this.kinks = Array.from({ length: kinkCount }, (_, k) => ({
      at: rows[at.TABLE_ROWS + 2 * k],
      rise: rows[at.TABLE_ROWS + 2 * k + 1],
    }));
    this.negativeCost = rows[at.NEGATIVE_COST];
    this.reach = rows[at.REACH];
    this.reachDown = rows[at.REACH_DOWN];
    this.leastShare = rows[at.LEAST_SHARE];
    this.mostShare = rows[at.MOST_SHARE];
    this.lower = rows[at.LOWER];
    this.upper = rows[at.UPPER];
    this.solution = rows[at.SOLUTION];
    this.offsets = this.dualRow(at.OFFSET);
    this.multipliers = this.duals.rows[at.MULTIPLIER];
    this.values = this.duals.rows[at.VALUE];
  }

  /** One of the rows of assembly/layout.ts that have an entry for each of the program's rows. */
  dualRow(row: number): Float64Array {
    return this.duals.rows[row].data.subarray(0, this.rowCount);
  }

  setCosts({ up, down, impact }: CostCurve): void {
    const { rows } = this.table;
    rows[at.UP_COST].data.set(up);
    rows[at.DOWN_COST].data.set(down);
    rows[at.IMPACT].data.set(impact ?? []);
    this.curved = impact !== undefined;
  }

  /** MOVE_COST at `solution`. */
  get moveCost(): number {
    return this.totals.data[at.MOVE_COST];
  }

  /**
   * What one more unit of each variable is worth at `solution` before the cost of moving it, what it is worth besides
   * while the variable is negative, and the price of that cost.
   */
  marginalValues(): { values: Float64Array; lifts: Float64Array; costPrice: number } {
    const { negativeCost, prices } = this;
    const values = this.solution.data.map((_, i) => this.marginalValue(i));
    const lifts = negativeCost.data.map((fee) => prices.data[at.NEGATIVE] + prices.data[at.NEGATIVE_FEE] * fee);
    return { values, lifts, costPrice: prices.data[at.MOVE_COST] };
  }

  marginalValue(i: number): number {
    return -this.table.rows[at.PULL].data[i] - this.stiffness.data[i] * (this.solution.data[i] - this.center.data[i]);
  }
}
