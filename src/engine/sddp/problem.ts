/** The nonzeros of a matrix as [row, column, value]. Repeated positions add up. */
export type Entries = readonly (readonly [row: number, column: number, value: number])[];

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
export interface StageOutcome extends Partial<LinearStage> {
  readonly probability: number;
}

/** The probabilities out of a node may sum to less than 1, which discounts what follows. */
export interface Arc {
  /** An index into `nodes`. */
  readonly node: number;
  readonly probability: number;
}

export interface LatticeNode {
  /** For messages. */
  readonly name?: string;
  readonly stage: LinearStage;
  /** Seen before the node decides, and independent of the past. Default: the stage as it stands. */
  readonly outcomes?: readonly StageOutcome[];
  /** The columns of x that become the next node's u. */
  readonly state: readonly number[];
  readonly next: readonly Arc[];
  /** The outgoing state at which the first cut is made. Default: the one that is best for this node alone. */
  readonly start?: ArrayLike<number>;
}

/** A Markov lattice without cycles. The objective is the expected sum of the nodes' costs, minimised. */
export interface Lattice {
  readonly nodes: readonly LatticeNode[];
  readonly first: readonly Arc[];
  /** The u of the first nodes. */
  readonly initialState: ArrayLike<number>;
}

/** The lattice with one node for each stage. */
export function chain(stages: readonly Omit<LatticeNode, 'next'>[], initialState: ArrayLike<number> = []): Lattice {
  const arcTo = (node: number): Arc[] => (node < stages.length ? [{ node, probability: 1 }] : []);
  return { nodes: stages.map((stage, t) => ({ ...stage, next: arcTo(t + 1) })), first: arcTo(0), initialState };
}

export function nameOf(lattice: Lattice, node: number): string {
  return lattice.nodes[node].name ?? `node ${node + 1}`;
}
