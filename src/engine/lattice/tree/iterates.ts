import { sumOverTree, type ScaledLattice } from '../program.js';

/** A primal and a dual value for every node of the tree, in the order in which the recursion meets the nodes. */
export interface TreePoint {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** The warm start of every node, and what the nodes of one pass share. */
export class TreeIterates {
  /** Where the next step begins. */
  readonly current: TreePoint;
  /** The result of the last step, which lies in X and K*. */
  readonly latest: TreePoint;
  readonly anchor: TreePoint;
  /** How far each entry is expected to move, relative to the others. */
  readonly spans: TreePoint;
  /** τ for each variable and 1 / η for each row, before `weight`. */
  readonly steps: TreePoint;
  /** Multiplies τ and divides η. */
  weight: number = 1;
  /** The anchor's share in this pass. */
  pull: number = 0.5;
  /** Where the next node's entries begin. */
  nextX: number = 0;
  nextY: number = 0;
  /** The squared length of this pass's step, with each node weighted by its probability. */
  moved: number = 0;

  constructor(readonly lattice: ScaledLattice) {
    const variables = sumOverTree(lattice, ({ c }) => c.length);
    const rows = sumOverTree(lattice, ({ b }) => b.length);
    const point = (): TreePoint => ({ x: new Float64Array(variables), y: new Float64Array(rows) });
    [this.current, this.latest, this.anchor, this.spans, this.steps] = Array.from({ length: 5 }, point);
    this.spans.x.fill(1);
    this.spans.y.fill(1);
  }

  restart(): void {
    for (const { x, y } of [this.current, this.anchor]) {
      x.set(this.latest.x);
      y.set(this.latest.y);
    }
  }
}
