import { InputError } from '../../errors.js';
import { nameOf, type Arc, type Entries, type Lattice, type LinearStage } from './problem.js';

const ROUNDING = 1e-6;

const isIndex = (index: number, size: number): boolean => Number.isInteger(index) && index >= 0 && index < size;

/** Refuses a malformed lattice, and returns the number of linear programs in its whole scenario tree. */
export function checkLattice(lattice: Lattice): number {
  const { nodes } = lattice;
  const seen = new Map<number, { incoming: number; programs?: number }>();

  const visitAll = (place: string, arcs: readonly Arc[], incoming: number): number => {
    if (!(totalOf(place, arcs) <= 1 + ROUNDING)) throw new InputError(`${place}: the arcs' probabilities exceed 1.`);
    return arcs.reduce((programs, { node }) => {
      if (!isIndex(node, nodes.length)) throw new InputError(`${place}: an arc leads to ${node}, which is no node.`);
      return programs + visit(node, incoming);
    }, 0);
  };

  const visit = (index: number, incoming: number): number => {
    const place = nameOf(lattice, index);
    const before = seen.get(index);
    if (before) {
      if (before.programs === undefined) throw new InputError(`${place} lies on a cycle. Give a finite horizon.`);
      if (before.incoming !== incoming) throw new InputError(`${place} is handed states of different lengths.`);
      return before.programs;
    }
    seen.set(index, { incoming });
    const { stage, outcomes = [{ probability: 1 }], state, next, start } = nodes[index];
    const sizes = { columns: stage.cost.length, rows: stage.rowLower.length, incoming };
    checkStage(place, stage, sizes);
    outcomes.forEach((outcome, k) => checkStage(`${place}, outcome ${k + 1}`, outcome, sizes));
    if (Math.abs(totalOf(place, outcomes) - 1) > ROUNDING) {
      throw new InputError(`${place}: the outcomes' probabilities must sum to 1.`);
    }
    if (!state.every((column) => isIndex(column, sizes.columns)) || new Set(state).size < state.length) {
      throw new InputError(`${place}: state must list distinct columns of the stage.`);
    }
    checkVector(`${place}: start`, start, state.length);
    const programs = outcomes.length * (Math.sign(sizes.columns) + visitAll(place, next, state.length));
    seen.set(index, { incoming, programs });
    return programs;
  };

  if (!(totalOf('first', lattice.first) > 0)) throw new InputError('A lattice needs at least one first node.');
  checkVector('initialState', lattice.initialState, lattice.initialState.length);
  return visitAll('first', lattice.first, lattice.initialState.length);
}

function totalOf(place: string, choices: readonly { probability: number }[]): number {
  return choices.reduce((total, { probability }) => {
    if (!(probability >= 0)) throw new InputError(`${place}: a probability is ${probability}. Give one from 0 to 1.`);
    return total + probability;
  }, 0);
}

function checkStage(
  place: string,
  stage: Partial<LinearStage>,
  { columns, rows, incoming }: { columns: number; rows: number; incoming: number },
): void {
  checkVector(`${place}: constant`, [stage.constant ?? 0], 1);
  checkVector(`${place}: cost`, stage.cost, columns);
  checkVector(`${place}: lower`, stage.lower, columns, -Infinity);
  checkVector(`${place}: upper`, stage.upper, columns, Infinity);
  checkVector(`${place}: rowLower`, stage.rowLower, rows, -Infinity);
  checkVector(`${place}: rowUpper`, stage.rowUpper, rows, Infinity);
  checkEntries(`${place}: A`, stage.A, rows, columns);
  checkEntries(`${place}: B`, stage.B, rows, incoming);
}

function checkVector(place: string, values: ArrayLike<number> | undefined, size: number, absent?: number): void {
  if (values === undefined) return;
  if (values.length !== size) throw new InputError(`${place} has ${values.length} entries. Give ${size}.`);
  for (let i = 0; i < size; i++) {
    if (Number.isFinite(values[i]) || (absent !== undefined && values[i] === absent)) continue;
    throw new InputError(`${place}[${i}] is ${values[i]}. Give a finite number.`);
  }
}

function checkEntries(place: string, entries: Entries | undefined, rows: number, columns: number): void {
  const bad = entries?.find(([i, j, value]) => !isIndex(i, rows) || !isIndex(j, columns) || !Number.isFinite(value));
  if (bad) throw new InputError(`${place} is ${rows} by ${columns} and finite, so it cannot hold [${bad.join(', ')}].`);
}
