import { InputError } from '../../errors.js';
import { isCurved } from '../dsa/cones.js';
import { lastToFirst, placeOf, ROOT, transitionsFrom } from '../graph.js';
import type { LatticeOutcome, LatticeProblem } from '../lattice/problem.js';

export type SofMethod = 'dsa' | 'sddp';

/** About the most nodes at which DSA keeps a warm start. Beyond that it is slow, and SDDP is not. */
const LARGE_TREE = 10_000;

/** The method asked for, or else the one that suits the problem, with the reason if that is not DSA. */
export function chooseMethod(problem: LatticeProblem, asked?: SofMethod): { method: SofMethod; methodReason?: string } {
  const curved = problem.nodes.findIndex(({ outcomes }) => !outcomes.every(isLinear));
  if (asked === 'sddp' && curved >= 0) {
    throw new InputError(
      `${placeOf(problem, curved)} has quadratic or cone terms, and SDDP solves only linear problems. Use the method dsa.`,
    );
  }
  if (asked || curved >= 0) return { method: asked ?? 'dsa' };
  const nodes = treeNodes(problem);
  // SDDP gains by sharing cuts, which a tree that is written out in full does not allow.
  const stated = problem.nodes.reduce((sum, { outcomes }) => sum + outcomes.length, 0);
  if (nodes <= Math.max(LARGE_TREE, 2 * stated)) return { method: 'dsa' };
  const count = nodes < Infinity ? nodes.toPrecision(2) : 'over 1e+308';
  return {
    method: 'sddp',
    methodReason: `SDDP was chosen: the problem is linear, and its scenario tree of ${count} nodes is too large for DSA.`,
  };
}

function isLinear({ cone = [], curvature = [] }: LatticeOutcome): boolean {
  return !cone.some(({ kind }) => isCurved(kind)) && Array.from(curvature).every((value) => value === 0);
}

function treeNodes(problem: LatticeProblem): number {
  const from: number[] = [];
  const after = (parent: number): number =>
    transitionsFrom(problem, parent).reduce((sum, { node }) => sum + from[node], 0);
  for (const node of lastToFirst(problem)) from[node] = problem.nodes[node].outcomes.length * (1 + after(node));
  return after(ROOT);
}
