import { InputError } from '../../errors.js';
import type { Cone } from '../dsa/cones.js';
import { entriesOf, SparseMatrix, type Entry } from '../dsa/operators.js';
import { lastToFirst, ROOT, transitionsFrom, type Transition } from '../graph.js';
import type { LatticeOutcome, LatticeProblem } from './problem.js';
import type { Branch, Program, ScaledLattice } from './program.js';
import { UnitFit } from './units.js';

/** An outcome, with the unknown unit of each of its rows, its columns and the states that it receives. */
interface Unknowns {
  readonly outcome: LatticeOutcome;
  readonly incoming: readonly number[];
  readonly columns: readonly number[];
  readonly rows: readonly number[];
  readonly A: Entry[];
  readonly B: Entry[];
}

const WIDEST_UNIT = 1e100;
/** A column whose scaled entries are all below this hardly enters its rows. */
const FAINT = 1 / 16;

/** Scales all stages together, since a state's unit links the stage that sets it to the one that reads it. */
export function equilibrate(problem: LatticeProblem): ScaledLattice {
  const order = lastToFirst(problem);
  const fit = new UnitFit();
  const cost = fit.unknown();
  const { handedOn, received } = stateUnits(problem, order, fit);
  handedOn(ROOT).forEach((state, j) => fit.relate(state, problem.initialState[j], UnitFit.ONE));
  const unknowns = order.map((node) =>
    problem.nodes[node].outcomes.map((outcome) => relate(fit, cost, outcome, received(node), handedOn(node))),
  );
  const sizes = fit.solve();
  if (!sizes.every((size) => size < WIDEST_UNIT && size > 1 / WIDEST_UNIT)) {
    throw new InputError(
      'The numbers of the problem are too large or too small to compute with. Check their exponents.',
    );
  }
  for (const each of unknowns.flat()) widenFaintColumns(each, sizes);

  const programs: Program[] = [];
  const outcomesAt: Branch[][] = [];
  const depths: number[] = [];
  const depthBelow = (next: readonly Branch[]): number =>
    next.reduce((most, { program }) => Math.max(most, depths[program.node]), 0);
  const branchesOf = (transitions: readonly Transition[] = []): Branch[] =>
    transitions
      .flatMap(({ node, probability: move }) =>
        (outcomesAt[node] ?? []).map(({ program, probability }) => ({ program, probability: move * probability })),
      )
      .filter(({ probability }) => probability > 0);
  order.forEach((node, position) => {
    const next = branchesOf(problem.nodes[node].next);
    depths[node] = 1 + depthBelow(next);
    outcomesAt[node] = unknowns[position].map((each, outcome) => {
      const program = { id: programs.length, node, outcome, next, ...rescale(each, sizes, sizes[cost]) };
      programs.push(program);
      return { program, probability: each.outcome.probability };
    });
  });
  const next = branchesOf(problem.first);
  return {
    next,
    programs,
    initialState: Float64Array.from(handedOn(ROOT), (state, j) => problem.initialState[j] / sizes[state]),
    costUnit: sizes[cost],
    leastCost: programs.reduce((least, program) => Math.min(least, leastCostOf(program)), 1),
    depth: depthBelow(next),
    variables: programs.reduce((most, { c }) => Math.max(most, c.length), 0),
    rows: programs.reduce((most, { b }) => Math.max(most, b.length), 0),
  };
}

/**
 * The fit explains a dear variable by a tiny unit, above all if tie-breaking costs outnumber the real ones. It would
 * then have to travel millions of units to matter in any row, so its unit grows until it does, within its bounds.
 */
function widenFaintColumns({ outcome, incoming, columns, rows, A }: Unknowns, sizes: Float64Array): void {
  const largest = new Float64Array(columns.length);
  for (const [i, j, value] of A) largest[j] = Math.max(largest[j], Math.abs(value) / sizes[rows[i]]);
  const { lower, upper } = outcome.set.bounds!;
  for (let j = incoming.length; j < columns.length; j++) {
    const unit = largest[j] > 0 ? Math.min(1 / largest[j], upper[j] - lower[j]) : 0;
    if (unit * FAINT > sizes[columns[j]]) sizes[columns[j]] = 2 ** Math.round(Math.log2(unit));
  }
}

function leastCostOf({ c, curvature, incomingCost }: Program): number {
  return [...c, ...curvature, ...incomingCost].reduce((least, cost) => Math.min(least, Math.abs(cost) || 1), 1);
}

/** Nodes with a successor in common hand on their states in the same units. */
function stateUnits(
  problem: LatticeProblem,
  order: readonly number[],
  fit: UnitFit,
): Record<'handedOn' | 'received', (node: number) => readonly number[]> {
  const leaders = new Map<number, number>();
  const leaderOf = (node: number): number => (leaders.has(node) ? leaderOf(leaders.get(node)!) : node);
  const parents: number[] = [];
  for (const parent of [ROOT, ...order]) {
    for (const { node } of transitionsFrom(problem, parent)) {
      const [own, other] = [leaderOf(parent), leaderOf((parents[node] ??= parent))];
      if (own !== other) leaders.set(own, other);
    }
  }
  const units: number[][] = [];
  const handedOn = (node: number): number[] =>
    (units[leaderOf(node) - ROOT] ??= Array.from(problem.initialState, () => fit.unknown()));
  return { handedOn, received: (node) => handedOn(parents[node]) };
}

function relate(
  fit: UnitFit,
  cost: number,
  outcome: LatticeOutcome,
  incoming: readonly number[],
  outgoing: readonly number[],
): Unknowns {
  const columns = Array.from({ length: outcome.set.size }, (_, j) => outgoing[j] ?? fit.unknown());
  const rows = rowUnknowns(fit, outcome.cone ?? []);
  const [A, B] = [entriesOf(outcome.A), entriesOf(outcome.B)];
  for (const [i, j, value] of A) fit.relateTerm(rows[i], value, columns[j]);
  for (const [i, j, value] of B) fit.relateTerm(rows[i], value, incoming[j]);
  const kinds = (outcome.cone ?? []).flatMap(({ kind, size }) => new Array<string>(size).fill(kind));
  Array.from(outcome.b ?? []).forEach((b, i) => fit.relateLimit(rows[i], b, kinds[i] === 'non-negative' && b < 0));
  incoming.forEach((state, j) => fit.relate(cost, outcome.incomingCost?.[j] ?? 0, state));
  columns.forEach((column, j) => {
    fit.relate(cost, outcome.c?.[j] ?? 0, column);
    fit.relate(cost, outcome.curvature?.[j] ?? 0, column, column);
    const { lower, upper } = outcome.set.bounds!;
    fit.relateLimit(column, lower[j], lower[j] < 0);
    fit.relateLimit(column, upper[j], upper[j] > 0);
  });
  return { outcome, incoming, columns, rows, A, B };
}

/** A cone keeps its shape if its rows share one unit; in 2 t s ≥ ‖z‖², if that of z is the mean of those of t and s. */
function rowUnknowns(fit: UnitFit, cone: Cone): number[] {
  return cone.flatMap(({ kind, size }) => {
    if (kind === 'second-order') return new Array<number>(size).fill(fit.unknown());
    if (kind !== 'rotated-second-order') return Array.from({ length: size }, () => fit.unknown());
    const [t, s, z] = [fit.unknown(), fit.unknown(), fit.unknown()];
    fit.relate(z, 1, t, s, 0.5);
    return [t, s, ...new Array<number>(size - 2).fill(z)];
  });
}

function rescale(
  unknowns: Unknowns,
  sizes: Float64Array,
  costUnit: number,
): Omit<Program, 'id' | 'node' | 'outcome' | 'next'> {
  const { outcome } = unknowns;
  const { cone = [] } = outcome;
  const [units, rowUnits, stateUnits] = [unknowns.columns, unknowns.rows, unknowns.incoming].map((list) =>
    Float64Array.from(list, (unknown) => sizes[unknown]),
  );
  let from = 0;
  for (const { kind, size } of cone) {
    if (kind === 'rotated-second-order') {
      rowUnits.fill(Math.sqrt(rowUnits[from] * rowUnits[from + 1]), from + 2, from + size);
    }
    from += size;
  }
  const matrix = (entries: Entry[], columnUnits: Float64Array): SparseMatrix => {
    const scaled = entries.map(([i, j, value]): Entry => [i, j, (value * columnUnits[j]) / rowUnits[i]]);
    return new SparseMatrix(rowUnits.length, columnUnits.length, scaled);
  };
  return {
    units,
    lower: units.map((unit, j) => outcome.set.bounds!.lower[j] / unit),
    upper: units.map((unit, j) => outcome.set.bounds!.upper[j] / unit),
    c: units.map((unit, j) => ((outcome.c?.[j] ?? 0) * unit) / costUnit),
    curvature: units.map((unit, j) => ((outcome.curvature?.[j] ?? 0) * unit * unit) / costUnit),
    constant: (outcome.constant ?? 0) / costUnit,
    incomingCost: stateUnits.map((unit, j) => ((outcome.incomingCost?.[j] ?? 0) * unit) / costUnit),
    A: matrix(unknowns.A, units),
    B: matrix(unknowns.B, stateUnits),
    b: rowUnits.map((unit, i) => (outcome.b?.[i] ?? 0) / unit),
    cone,
  };
}
