import { totalProbability, type Chance, type Transition } from '../graph.js';
import type { LatticeProblem } from '../lattice/problem.js';
import { InputError } from '../../errors.js';
import { realize, type Realization } from './realization.js';
import type { SofFile } from './schema.js';

export interface SofLattice {
  /** Always a minimisation: a maximised objective is negated. */
  readonly lattice: LatticeProblem;
  readonly sense: 'min' | 'max';
  /** By node and outcome, in the lattice's order. */
  readonly realizations: Realization[][];
}

/** Files round their probabilities: three outcomes of 0.333 are meant to be thirds. */
const ROUNDING = 1.5e-3;

/** Rescales probabilities whose sum is 1 but for rounding. With `mayDiscount`, a sum below 1 is meant. */
function unrounded<Item extends Chance>(items: Item[], mayDiscount: boolean): Item[] {
  const total = totalProbability(items);
  if (Math.abs(total - 1) > ROUNDING || (mayDiscount && total < 1)) return items;
  return items.map((item) => ({ ...item, probability: item.probability / total }));
}

/** The nodes that the root can reach, with the realizations that can occur, as engine stages. */
export function toLattice(file: SofFile): SofLattice {
  const stateNames = Object.keys(file.root.state_variables);
  const positions = new Map<string, number>();
  const transitions = (from: string, successors: Record<string, number> = {}): Transition[] =>
    unrounded(
      Object.entries(successors).flatMap(([name, probability]) => {
        if (!Object.hasOwn(file.nodes, name)) throw new InputError(`${from} leads to "${name}", which is not a node.`);
        if (probability === 0) return [];
        if (!positions.has(name)) positions.set(name, positions.size);
        return [{ node: positions.get(name)!, probability }];
      }),
      true,
    );

  const first = transitions('The root', file.root.successors);
  const senses = new Set<string>();
  const realizations: Realization[][] = [];
  const nodes = [];
  // The map grows as successors are met, and its iterator follows.
  for (const name of positions.keys()) {
    const node = file.nodes[name];
    if (!Object.hasOwn(file.subproblems, node.subproblem)) {
      throw new InputError(`Node "${name}" uses the subproblem "${node.subproblem}", which is not in "subproblems".`);
    }
    const subproblem = file.subproblems[node.subproblem];
    senses.add(subproblem.subproblem.objective.sense);
    const listed = node.realizations?.length ? node.realizations : [{ probability: 1, support: {} }];
    const own = unrounded(listed, false).flatMap((realization, index) => {
      const place = `Node "${name}"${listed.length > 1 ? `, realization ${index + 1}` : ''}`;
      return realization.probability > 0 ? [realize({ place, subproblem, stateNames, ...realization })] : [];
    });
    realizations.push(own);
    nodes.push({
      name,
      outcomes: own.map(({ outcome }) => outcome),
      next: transitions(`Node "${name}"`, node.successors),
    });
  }
  if (senses.has('min') && senses.has('max')) {
    throw new InputError('Some subproblems minimise and others maximise. Give them all one sense.');
  }
  return {
    lattice: { initialState: Object.values(file.root.state_variables), first, nodes },
    sense: senses.has('max') ? 'max' : 'min',
    realizations,
  };
}
