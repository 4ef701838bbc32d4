import type { Entry } from '../dsa/operators.js';
import type { Chance, Graph, GraphNode, Transition } from '../graph.js';

/** The nonzeros of a matrix as [row, column, value]. Repeated positions add up. */
export type Entries = readonly Entry[];

/**
 * With u the state handed on by the node before:
 *
 *     minimise constant + ⟨cost, x⟩ + stateCost(u)  with  lower ≤ x ≤ upper  and  rowLower ≤ A x + B u ≤ rowUpper.
 *
 * An absent bound is infinite.
 */
export interface LinearStage {
  readonly cost: ArrayLike<number>;
  readonly constant?: number;
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
  readonly A: Entries;
  readonly B: Entries;
  readonly rowLower: ArrayLike<number>;
  readonly rowUpper: ArrayLike<number>;
  /** A convex function. It returns its value and adds a subgradient to `slope`: its tangents enter the cuts. */
  readonly stateCost?: (u: Float64Array, slope: Float64Array) => number;
}

/** Each field given replaces the stage's whole field, and has the same size. */
export type StageOutcome = Partial<LinearStage> & Chance;

/** Without `outcomes`, a node has its stage as it stands. */
export interface LatticeNode extends Partial<GraphNode<StageOutcome>> {
  readonly stage: LinearStage;
  /** The columns of x that become the next node's u. */
  readonly state: readonly number[];
  /** The outgoing state at which the first cut is made. Default: the one that is best for this node alone. */
  readonly start?: ArrayLike<number>;
}

export type Lattice = Graph<LatticeNode>;

/** The lattice with one node for each stage. */
export function chain(stages: readonly Omit<LatticeNode, 'next'>[], initialState: ArrayLike<number> = []): Lattice {
  const arcTo = (node: number): Transition[] => (node < stages.length ? [{ node, probability: 1 }] : []);
  return { nodes: stages.map((stage, t) => ({ ...stage, next: arcTo(t + 1) })), first: arcTo(0), initialState };
}
