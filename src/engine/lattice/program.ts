import type { Cone } from '../dsa/cones.js';
import type { SparseMatrix } from '../dsa/operators.js';

/** Whatever has successors: the root, or an outcome of a node. */
export interface Fork {
  readonly next: readonly Branch[];
}

export interface Branch {
  readonly program: Program;
  /** Of the move to the node and of the outcome there. */
  readonly probability: number;
}

/** An outcome of a node, in units where its numbers are near 1. */
export interface Program extends Fork {
  /** Its position in `ScaledLattice.programs`. */
  readonly id: number;
  readonly node: number;
  readonly outcome: number;
  /** The size of one scaled unit of each variable. */
  readonly units: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly c: Float64Array;
  readonly curvature: Float64Array;
  readonly constant: number;
  readonly incomingCost: Float64Array;
  readonly A: SparseMatrix;
  readonly B: SparseMatrix;
  readonly b: Float64Array;
  readonly cone: Cone;
}

export interface ScaledLattice extends Fork {
  readonly initialState: Float64Array;
  /** The size of one scaled unit of the objective. */
  readonly costUnit: number;
  /** The smallest cost coefficient that is not 0, or 1 if that is less. */
  readonly leastCost: number;
  /** Each comes after all its successors. */
  readonly programs: readonly Program[];
  /** Stages on the longest path. */
  readonly depth: number;
  /** The most variables and rows of any program. */
  readonly variables: number;
  readonly rows: number;
}

/** The sum of `measure` over the nodes of the scenario tree, without walking it. */
export function sumOverTree(lattice: ScaledLattice, measure: (program: Program) => number): number {
  const sums: number[] = [];
  const below = ({ next }: Fork): number => next.reduce((sum, { program }) => sum + sums[program.id], 0);
  for (const program of lattice.programs) sums[program.id] = measure(program) + below(program);
  return below(lattice);
}

/** Roughly the nanoseconds of one SPDT step. Effort is counted, not timed, so that a seed fixes the answer. */
export function workOf({ A, B }: Program): number {
  return 3 * (A.values.length + B.values.length) + 10 * (A.rows + A.columns) + 100;
}

/** Stands in for the sum of an empty row or column, which allows any step. */
export const EMPTY_SUM: number = 1e-3;
