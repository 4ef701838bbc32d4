import { InputError } from '../../errors.js';
import { checkData, checkVector } from '../dsa/check-data.js';
import { coneSize, type Cone } from '../dsa/cones.js';
import type { StageData } from '../dsa/problem.js';
import type { ConvexSet } from '../dsa/sets.js';

/**
 * One outcome of a node's noise: a stage in the paper's form over a box. Its first variables are the state that it
 * hands on, and B acts on the state that it receives.
 */
export interface LatticeOutcome extends Omit<StageData, 'h' | 'F'> {
  readonly probability: number;
  readonly set: ConvexSet;
  readonly cone?: Cone;
  /** The cost of each unit of the state received. */
  readonly incomingCost?: ArrayLike<number>;
}

/** A move to the node at a position in `nodes`. Probabilities that sum to less than 1 discount what follows. */
export interface Transition {
  readonly node: number;
  readonly probability: number;
}

export interface LatticeNode {
  /** For messages. */
  readonly name?: string;
  readonly outcomes: readonly LatticeOutcome[];
  readonly next?: readonly Transition[];
}

/** A problem whose noise has finite support and whose future depends on the past only through a node and a state. */
export interface LatticeProblem {
  readonly initialState: ArrayLike<number>;
  readonly first: readonly Transition[];
  readonly nodes: readonly LatticeNode[];
}

const PROBABILITY_SLACK = 1e-9;
/** The recursion takes a few frames of the call stack for each stage. */
const MOST_STAGES = 2000;

function placeOf(problem: LatticeProblem, node: number): string {
  return `Node "${problem.nodes[node].name ?? node}"`;
}

export function checkLattice(problem: LatticeProblem): void {
  const states = problem.initialState.length;
  checkVector('The problem', 'initialState', problem.initialState, states, 'state');
  checkTransitions('The root', problem.first, problem.nodes.length);
  if (!problem.first.some(({ probability }) => probability > 0)) {
    throw new InputError('The root leads to no node. Give it a successor with a positive probability.');
  }
  problem.nodes.forEach(({ outcomes, next = [] }, node) => {
    const place = placeOf(problem, node);
    checkTransitions(place, next, problem.nodes.length);
    const total = totalProbability(place, outcomes);
    if (Math.abs(total - 1) > PROBABILITY_SLACK) {
      throw new InputError(`${place}: the probabilities of its outcomes sum to ${total}. They must sum to 1.`);
    }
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
  lastToFirst(problem);
}

function checkTransitions(place: string, transitions: readonly Transition[], nodes: number): void {
  for (const { node } of transitions) {
    if (!Number.isInteger(node) || node < 0 || node >= nodes) {
      throw new InputError(`${place} leads to node ${node}, but the nodes count from 0 to ${nodes - 1}.`);
    }
  }
  const total = totalProbability(place, transitions);
  if (total > 1 + PROBABILITY_SLACK) {
    throw new InputError(`${place}: the probabilities of its successors sum to ${total}. They must not exceed 1.`);
  }
}

function totalProbability(place: string, items: readonly { probability: number }[]): number {
  const wrong = items.find(({ probability }) => !(probability >= 0));
  if (wrong) throw new InputError(`${place}: ${wrong.probability} is not a probability.`);
  return items.reduce((sum, { probability }) => sum + probability, 0);
}

/** The nodes that the root can reach, each after all its successors. Refuses a cycle. */
export function lastToFirst(problem: LatticeProblem): number[] {
  const open = new Set<number>();
  const stagesFrom = new Map<number, number>();
  const visit = ({ node, probability }: Transition): number => {
    if (probability === 0) return 0;
    if (open.has(node)) {
      throw new InputError(
        `${placeOf(problem, node)} lies on a cycle. ` +
          'Cyclic (infinite-horizon) graphs are not supported: unroll the cycle into stages.',
      );
    }
    if (open.size + (stagesFrom.get(node) ?? 1) > MOST_STAGES) {
      throw new InputError(`The problem has more than ${MOST_STAGES} stages. Merge periods, or shorten the horizon.`);
    }
    if (!stagesFrom.has(node)) {
      open.add(node);
      const { next = [] } = problem.nodes[node];
      stagesFrom.set(node, 1 + next.reduce((most, each) => Math.max(most, visit(each)), 0));
      open.delete(node);
    }
    return stagesFrom.get(node)!;
  };
  problem.first.forEach(visit);
  return [...stagesFrom.keys()];
}
