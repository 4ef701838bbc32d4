import * as at from './assembly/layout.js';
import type { SeparableProgram } from './separable.js';

/**
 * Solves a separable program by a projected semismooth Newton method on its multipliers y, maximising
 *
 *     Lagrangian(y) - Σ ½ softness_j (y_j - rest_j)²   over  least ≤ y ≤ most.
 *
 * A hard row has softness 0, and a finite `most` makes it an exact penalty. A soft row adds
 * rest·value + value² / (2 softness) to the objective; soft rows come first. Without impact the dual is piecewise
 * quadratic, so the method ends exactly, mostly within a handful of steps. Those are in `assembly/newton.ts`.
 */
export class DualNewton {
  readonly softness: Float64Array;
  readonly rest: Float64Array;
  readonly least: Float64Array;
  readonly most: Float64Array;

  constructor(private readonly program: SeparableProgram) {
    [this.softness, this.rest, this.least, this.most] = [at.SOFTNESS, at.REST, at.LEAST, at.MOST].map((row) =>
      program.dualRow(row),
    );
  }

  /**
   * Starts from the program's multipliers, and returns the largest row error left.
   * @param stride A typical hard multiplier: the first step's length where the dual is flat.
   */
  solve(tolerance: number, stride: number): number {
    return this.program.arena.kernels.solveDual(this.program.address, tolerance, stride);
  }
}
