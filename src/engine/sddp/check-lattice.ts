import { InputError } from '../../errors.js';
import { checkVector } from '../dsa/check-data.js';
import { isIndex } from '../dsa/vectors.js';
import { checkGraph, placeOf, ROOT, transitionsFrom } from '../graph.js';
import type { Entries, Lattice, LinearStage } from './problem.js';

/** Refuses a malformed lattice, and returns the number of linear programs in its whole scenario tree. */
export function checkLattice(lattice: Lattice): number {
  const order = checkGraph(lattice);
  const received: number[] = [];
  for (const parent of [ROOT, ...order]) {
    const { length } = parent === ROOT ? lattice.initialState : lattice.nodes[parent].state;
    for (const { node } of transitionsFrom(lattice, parent)) {
      if ((received[node] ??= length) === length) continue;
      throw new InputError(`${placeOf(lattice, node)} is handed states of different lengths.`);
    }
  }
  const programs: number[] = [];
  const programsAfter = (parent: number): number =>
    transitionsFrom(lattice, parent).reduce((sum, { node }) => sum + (programs[node] ?? 0), 0);
  for (const node of order) {
    const place = placeOf(lattice, node);
    const { stage, outcomes = [{ probability: 1 }], state, start } = lattice.nodes[node];
    const sizes = { columns: stage.cost.length, rows: stage.rowLower.length, incoming: received[node] };
    checkStage(place, stage, sizes);
    outcomes.forEach((outcome, k) => checkStage(`${place}, outcome ${k + 1}`, outcome, sizes));
    if (!state.every((column) => isIndex(column, sizes.columns)) || new Set(state).size < state.length) {
      throw new InputError(`${place}: state must list distinct columns of the stage.`);
    }
    checkVector(place, 'start', start, state.length, 'state');
    programs[node] = outcomes.length * (Math.sign(sizes.columns) + programsAfter(node));
  }
  return programsAfter(ROOT);
}

function checkStage(
  place: string,
  stage: Partial<LinearStage>,
  { columns, rows, incoming }: { columns: number; rows: number; incoming: number },
): void {
  checkVector(place, 'constant', [stage.constant ?? 0], 1, 'stage');
  checkVector(place, 'cost', stage.cost, columns, 'column');
  checkVector(place, 'lower', stage.lower, columns, 'column', -Infinity);
  checkVector(place, 'upper', stage.upper, columns, 'column', Infinity);
  checkVector(place, 'rowLower', stage.rowLower, rows, 'row', -Infinity);
  checkVector(place, 'rowUpper', stage.rowUpper, rows, 'row', Infinity);
  checkEntries(`${place}: A`, stage.A, rows, columns);
  checkEntries(`${place}: B`, stage.B, rows, incoming);
}

function checkEntries(place: string, entries: Entries | undefined, rows: number, columns: number): void {
  const bad = entries?.find(([i, j, value]) => !isIndex(i, rows) || !isIndex(j, columns) || !Number.isFinite(value));
  if (bad) throw new InputError(`${place} is ${rows} by ${columns} and finite, so it cannot hold [${bad.join(', ')}].`);
}
