import { InputError } from '../../errors.js';
import { checkData, checkVector } from '../dsa/check-data.js';
import { coneSize, type Cone } from '../dsa/cones.js';
import type { StageData } from '../dsa/problem.js';
import type { ConvexSet } from '../dsa/sets.js';
import { checkGraph, placeOf, type Chance, type Graph, type GraphNode } from '../graph.js';

/**
 * One outcome of a node's noise: a stage in the paper's form over a box. Its first variables are the state that it
 * hands on, and B acts on the state that it receives.
 */
export interface LatticeOutcome extends Omit<StageData, 'h' | 'F'>, Chance {
  readonly set: ConvexSet;
  readonly cone?: Cone;
  /** The cost of each unit of the state received. */
  readonly incomingCost?: ArrayLike<number>;
}

export type LatticeNode = GraphNode<LatticeOutcome>;
export type LatticeProblem = Graph<LatticeNode>;

export function checkLattice(problem: LatticeProblem): void {
  checkGraph(problem);
  const states = problem.initialState.length;
  problem.nodes.forEach(({ outcomes }, node) => {
    const place = placeOf(problem, node);
    for (const outcome of outcomes) {
      const { set, cone = [] } = outcome;
      if (!set?.bounds || set.size < states) {
        throw new InputError(`${place}: the set must be a box that begins with the ${states} state variables.`);
      }
      if ('F' in outcome || 'h' in outcome) throw new InputError(`${place}: a lattice takes no F or h. Use solveDsa.`);
      checkData(outcome, { place, variables: set.size, rows: coneSize(cone), previous: states });
      checkVector(place, 'incomingCost', outcome.incomingCost, states, 'state');
    }
  });
}
