import { clear } from '../../dsa/vectors.js';
import type { Fork, Program, ScaledLattice } from '../program.js';

/** A node of the tree as a walk sees it. The arrays are reused, and may be longer than the node needs. */
export interface TreeNode {
  program: Program;
  /** The node's probability. */
  reach: number;
  /** Where its entries begin in a `TreePoint`. */
  xFrom: number;
  yFrom: number;
  u: Float64Array;
  readonly parent: TreeNode | undefined;
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The sum over its branches of probability times Bᵀy, and times `incomingCost` if the walk counts costs. */
  readonly G: Float64Array;
}

export interface Visitor {
  /** Sets the node's x and y. */
  load(node: TreeNode): void;
  /** Called after all the node's successors. It may overwrite x and G. */
  leave?(node: TreeNode): void;
}

/** Visits the nodes in the recursion's order, to judge a point or a direction. */
export function walkTree(lattice: ScaledLattice, state: Float64Array, withCosts: boolean, visitor: Visitor): void {
  const { variables, rows } = lattice;
  const nodes: TreeNode[] = [];
  while (nodes.length < lattice.depth) {
    const [x, y, G] = [variables, rows, variables].map((size) => new Float64Array(size));
    nodes.push({ program: lattice.programs[0], reach: 1, xFrom: 0, yFrom: 0, u: state, parent: nodes.at(-1), x, y, G });
  }
  let [xFrom, yFrom] = [0, 0];
  const visit = ({ next }: Fork, depth: number, reach: number, u: Float64Array, G: Float64Array): void => {
    const node = nodes[depth];
    for (const { program, probability } of next) {
      node.program = program;
      node.reach = reach * probability;
      node.xFrom = xFrom;
      node.yFrom = yFrom;
      node.u = u;
      xFrom += program.c.length;
      yFrom += program.b.length;
      visitor.load(node);
      clear(node.G);
      visit(program, depth + 1, node.reach, node.x, node.G);
      program.B.addTransposedProduct(probability, node.y, G);
      if (withCosts) for (let j = 0; j < state.length; j++) G[j] += probability * program.incomingCost[j];
      visitor.leave?.(node);
    }
  };
  visit(lattice, 0, 1, state, new Float64Array(variables));
}
