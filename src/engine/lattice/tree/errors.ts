import { projectOnDual } from '../../dsa/cones.js';
import { copy, dot } from '../../dsa/vectors.js';
import type { Estimate } from '../run.js';
import type { TreeIterates } from './iterates.js';
import { walkTree } from './walk.js';

export interface TreeErrors extends Estimate {
  /** The expected sum of the sizes of the cost terms. */
  readonly gross: number;
  /** The largest relative slope of the Lagrangian along which a variable is free to move. */
  readonly drift: number;
  /** Squared distances from the anchor, in the norms of the steps. */
  readonly primalDistance: number;
  readonly dualDistance: number;
}

/** How far the latest iterates are from meeting the optimality conditions of the whole tree. */
export function measureErrors(tree: TreeIterates): TreeErrors {
  const { lattice, latest, anchor, weight } = tree;
  const [target, shortfall, delta] = [0, 1, 2].map(() => new Float64Array(lattice.rows));
  const decisions: Float64Array[] = [];
  const sums = { objective: 0, gap: 0, violation: 0, gross: 0, drift: 0, primalDistance: 0, dualDistance: 0 };
  walkTree(lattice, lattice.initialState, true, {
    load({ program, x, y, xFrom, yFrom, parent }) {
      for (let j = 0; j < program.c.length; j++) x[j] = latest.x[xFrom + j];
      for (let i = 0; i < program.b.length; i++) y[i] = latest.y[yFrom + i];
      if (!parent) decisions.push(x.slice(0, program.c.length));
    },
    leave({ program, reach, u, x, y, G, xFrom, yFrom }) {
      const { A, B, b, c, curvature, lower, upper } = program;
      const { x: tau, y: sigma } = tree.steps;
      for (let i = 0; i < b.length; i++) target[i] = b[i];
      B.addProduct(1, u, target);
      copy(target, shortfall);
      A.addProduct(-1, x, shortfall);
      copy(shortfall, delta);
      projectOnDual(program.cone, delta);
      let slackness = 0;
      let gap = 0;
      for (let i = 0; i < b.length; i++) {
        slackness += y[i] * (delta[i] - shortfall[i]);
        gap += Math.abs(y[i] * delta[i]);
        sums.violation = Math.max(sums.violation, Math.abs(delta[i]) / (1 + Math.abs(target[i])));
        sums.dualDistance += (reach * (y[i] - anchor.y[yFrom + i]) ** 2) / (weight * sigma[yFrom + i]);
      }
      A.addTransposedProduct(-1, y, G);
      let cost = program.constant + dot(program.incomingCost, u);
      for (let j = 0; j < c.length; j++) {
        const term = (c[j] + 0.5 * curvature[j] * x[j]) * x[j];
        const slope = c[j] + curvature[j] * x[j] + G[j];
        // The optimum is taken to be no further from x than x is from 0, plus one unit.
        const room = Math.min(slope > 0 ? x[j] - lower[j] : upper[j] - x[j], 1 + Math.abs(x[j]));
        cost += term;
        gap += Math.abs(slope) * room;
        sums.gross += reach * Math.abs(term);
        sums.drift = Math.max(sums.drift, (Math.abs(slope) * Math.min(1, room)) / (1 + Math.abs(c[j])));
        sums.primalDistance += reach * weight * tau[xFrom + j] * (x[j] - anchor.x[xFrom + j]) ** 2;
      }
      for (let i = 0; i < b.length; i++) cost += y[i] * shortfall[i];
      sums.objective += reach * cost;
      sums.gap += reach * (gap + Math.abs(slackness));
    },
  });
  return { ...sums, decisions };
}
