import { projectOnDual } from '../../dsa/cones.js';
import { clear, dot } from '../../dsa/vectors.js';
import type { Verdict } from '../run.js';
import type { TreeIterates } from './iterates.js';
import { walkTree } from './walk.js';

/** A certificate rules out every solution with entries up to this many scaled units. */
const RANGE = 1e7;
const ROUNDING = 1e-9;

/** One side of Farkas's lemma: a direction proves its case if it gains, and the conditions on it barely leak. */
class Certificate {
  leak: number = 0;
  /** The node with the largest gain. */
  node: number = 0;
  private gain: number = 0;
  private gross: number = 0;
  private largest: number = 0;

  add(gain: number, node: number): void {
    this.gain += gain;
    this.gross += Math.abs(gain);
    if (gain <= this.largest) return;
    this.largest = gain;
    this.node = node;
  }

  get holds(): boolean {
    return this.gain > ROUNDING * this.gross + RANGE * this.leak;
  }
}

/**
 * With no optimum the iterates run off along a ray: y if the constraints conflict, x if the cost falls without limit.
 * This tests their move since the anchor. `unbounded` still needs a feasible point.
 */
export function findRay({ lattice, latest, anchor }: TreeIterates): Verdict | undefined {
  const [infeasible, unbounded] = [new Certificate(), new Certificate()];
  const rows = new Float64Array(lattice.rows);
  walkTree(lattice, new Float64Array(lattice.initialState.length), false, {
    load({ program: { b, c, curvature, lower, upper, cone }, x, y, xFrom, yFrom }) {
      for (let j = 0; j < c.length; j++) {
        const move = latest.x[xFrom + j] - anchor.x[xFrom + j];
        x[j] = curvature[j] === 0 && (move > 0 ? upper[j] === Infinity : lower[j] === -Infinity) ? move : 0;
      }
      for (let i = 0; i < b.length; i++) y[i] = latest.y[yFrom + i] - anchor.y[yFrom + i];
      projectOnDual(cone, y);
    },
    leave({ program, reach, parent, u, x, y, G }) {
      const { A, B, b, c, node } = program;
      clear(rows);
      if (!parent) B.addProduct(1, lattice.initialState, rows);
      for (let i = 0; i < b.length; i++) infeasible.add(reach * y[i] * (b[i] + rows[i]), node);
      A.addTransposedProduct(-1, y, G);
      for (let j = 0; j < c.length; j++) {
        const bound = G[j] > 0 ? program.lower[j] : program.upper[j];
        if (Math.abs(bound) < RANGE) infeasible.add(reach * G[j] * bound, node);
        else infeasible.leak += reach * Math.abs(G[j]) * (Number.isFinite(bound) ? Math.abs(bound) / RANGE : 1);
        unbounded.add(-reach * c[j] * x[j], node);
      }
      unbounded.add(-reach * dot(program.incomingCost, u), node);
      clear(rows);
      B.addProduct(1, u, rows);
      A.addProduct(-1, x, rows);
      projectOnDual(program.cone, rows);
      for (let i = 0; i < b.length; i++) unbounded.leak += reach * Math.abs(rows[i]);
    },
  });
  if (infeasible.holds) return { status: 'infeasible', node: infeasible.node };
  return unbounded.holds ? { status: 'unbounded', node: unbounded.node } : undefined;
}
