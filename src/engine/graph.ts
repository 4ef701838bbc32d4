import { InputError } from '../errors.js';
import { checkVector } from './dsa/check-data.js';
import { isIndex } from './dsa/vectors.js';

export interface Chance {
  readonly probability: number;
}

/** A move to the node at a position in `nodes`. Probabilities that sum to less than 1 discount what follows. */
export interface Transition extends Chance {
  readonly node: number;
}

export interface GraphNode<Outcome extends Chance = Chance> {
  /** For messages. */
  readonly name?: string;
  /** Seen before the node decides, and independent of the past. */
  readonly outcomes: readonly Outcome[];
  readonly next?: readonly Transition[];
}

/**
 * A lattice without cycles: the noise has finite support, and the future depends on the past only through a node and
 * a state. The objective is the expected sum of the nodes' costs, minimised. Each solver has its own form of node.
 */
export interface Graph<Node extends Partial<GraphNode> = Partial<GraphNode>> {
  /** The state that the first nodes receive. */
  readonly initialState: ArrayLike<number>;
  readonly first: readonly Transition[];
  readonly nodes: readonly Node[];
}

/** The place of the initial state, before the first nodes. */
export const ROOT = -1;
const PROBABILITY_SLACK = 1e-9;
/** The recursion takes a few frames of the call stack for each stage. */
const MOST_STAGES = 2000;

export function transitionsFrom({ first, nodes }: Graph, node: number): readonly Transition[] {
  return node === ROOT ? first : (nodes[node].next ?? []);
}

export function totalProbability(chances: readonly Chance[]): number {
  return chances.reduce((total, { probability }) => total + probability, 0);
}

/** The position that a uniform draw from [0, 1) selects, in proportion to the probabilities. */
export function pick(chances: readonly Chance[], uniform: number): number {
  let left = uniform * totalProbability(chances);
  const index = chances.findIndex(({ probability }) => (left -= probability) < 0);
  return index >= 0 ? index : chances.findLastIndex(({ probability }) => probability > 0);
}

export function placeOf({ nodes }: Graph, node: number): string {
  return node === ROOT ? 'The root' : `Node "${nodes[node].name ?? node}"`;
}

/** Refuses a malformed graph, whatever its nodes hold. Returns `lastToFirst`. */
export function checkGraph(graph: Graph): number[] {
  const { initialState, nodes } = graph;
  checkVector('The problem', 'initialState', initialState, initialState.length, 'state');
  for (let from = ROOT; from < nodes.length; from++) {
    const place = placeOf(graph, from);
    const transitions = transitionsFrom(graph, from);
    const stray = transitions.find(({ node }) => !isIndex(node, nodes.length));
    if (stray) {
      throw new InputError(`${place} leads to node ${stray.node}, but the nodes count from 0 to ${nodes.length - 1}.`);
    }
    const onward = checkedTotal(place, transitions);
    if (onward > 1 + PROBABILITY_SLACK) {
      throw new InputError(`${place}: the probabilities of its successors sum to ${onward}. They must not exceed 1.`);
    }
    if (from === ROOT && onward === 0) {
      throw new InputError('The root leads to no node. Give it a successor with a positive probability.');
    }
    const total = checkedTotal(place, nodes[from]?.outcomes ?? [{ probability: 1 }]);
    if (Math.abs(total - 1) > PROBABILITY_SLACK) {
      throw new InputError(`${place}: the probabilities of its outcomes sum to ${total}. They must sum to 1.`);
    }
  }
  return lastToFirst(graph);
}

function checkedTotal(place: string, chances: readonly Chance[]): number {
  const wrong = chances.find(({ probability }) => !(probability >= 0));
  if (wrong) throw new InputError(`${place}: ${wrong.probability} is not a probability.`);
  return totalProbability(chances);
}

/** The nodes that the root can reach, each after all its successors. Refuses a cycle. */
export function lastToFirst(graph: Graph): number[] {
  const open = new Set<number>();
  const stagesFrom = new Map<number, number>();
  const visit = ({ node, probability }: Transition): number => {
    if (probability === 0) return 0;
    if (open.has(node)) {
      throw new InputError(
        `${placeOf(graph, node)} lies on a cycle. ` +
          'Cyclic (infinite-horizon) graphs are not supported: unroll the cycle into stages.',
      );
    }
    if (open.size + (stagesFrom.get(node) ?? 1) > MOST_STAGES) {
      throw new InputError(`The problem has more than ${MOST_STAGES} stages. Merge periods, or shorten the horizon.`);
    }
    if (!stagesFrom.has(node)) {
      open.add(node);
      const next = transitionsFrom(graph, node);
      stagesFrom.set(node, 1 + next.reduce((most, each) => Math.max(most, visit(each)), 0));
      open.delete(node);
    }
    return stagesFrom.get(node)!;
  };
  graph.first.forEach(visit);
  return [...stagesFrom.keys()];
}
