import { entriesOf, type Entry } from '../dsa/operators.js';
import { addScaled, dot } from '../dsa/vectors.js';
import { placeOf } from '../graph.js';
import { equilibrate } from '../lattice/equilibrate.js';
import type { LatticeOutcome, LatticeProblem } from '../lattice/problem.js';
import { nearestPowerOfTwo } from '../sddp/highs.js';
import type { Lattice, LatticeNode, LinearStage, StageOutcome } from '../sddp/problem.js';

/** A number in the problem is its scaled value times its unit. */
export interface Units {
  readonly cost: number;
  /** By node. The first are those of the state handed on. */
  readonly columns: readonly Float64Array[];
}

/** The sizes of some numbers, 0 and infinity aside. `least` is at most 1, and `most` at least 1. */
class Span {
  private smallest: number = Infinity;
  private largest: number = 0;

  get least(): number {
    return Math.min(1, this.smallest);
  }

  get most(): number {
    return Math.max(1, this.largest);
  }

  /** The largest over the smallest. */
  get spread(): number {
    return Math.max(1, this.largest / this.smallest);
  }

  /** Returns the value. */
  note(value: number): number {
    const size = Math.abs(value);
    if (size === 0 || size === Infinity) return value;
    this.smallest = Math.min(this.smallest, size);
    this.largest = Math.max(this.largest, size);
    return value;
  }
}

/** Of the scaled numbers. Limits are bounds, right-hand sides and the terms of the initial state. */
export type Spans = Record<'entries' | 'costs' | 'limits', Span>;

/** The units are fitted to about this many variables, from outcomes spread evenly over each node. */
const FITTED_VARIABLES = 1500;

/** One unit for each variable of a node, so that outcomes with the same matrix still have the same once scaled. */
export function fitUnits(problem: LatticeProblem): Units {
  const variables = problem.nodes.reduce((sum, { outcomes }) => sum + outcomes[0].set.size, 0);
  const count = Math.max(2, Math.floor(FITTED_VARIABLES / variables));
  const nodes = problem.nodes.map((node) => {
    const stride = Math.ceil(node.outcomes.length / count);
    return { ...node, outcomes: node.outcomes.filter((_, k) => k % stride === 0) };
  });
  const { programs, costUnit } = equilibrate({ ...problem, nodes });
  const logs = nodes.map(({ outcomes }) => new Float64Array(outcomes[0].set.size));
  for (const { node, units } of programs) addScaled(1 / nodes[node].outcomes.length, units.map(Math.log), logs[node]);
  return { cost: costUnit, columns: logs.map((own) => own.map((log) => nearestPowerOfTwo(Math.exp(log)))) };
}

/** A linear problem as SDDP takes it, in the given units. */
export function toLinearLattice(problem: LatticeProblem, units: Units): { lattice: Lattice; spans: Spans } {
  const spans = { entries: new Span(), costs: new Span(), limits: new Span() };
  const initial = Float64Array.from(problem.initialState);
  const received: Float64Array[] = [];
  problem.nodes.forEach(({ next = [] }, parent) =>
    next.forEach(({ node }) => (received[node] = units.columns[parent])),
  );
  // Nodes with a successor in common have the same units of state, and the root counts as one.
  const initialUnits =
    problem.first.map(({ node }) => received[node]).find(Boolean) ??
    initial.map((value) => nearestPowerOfTwo(Math.abs(value) || 1));
  const state = Array.from(initial, (_, j) => j);
  const nodes = problem.nodes.map(({ outcomes, next }, node): LatticeNode => {
    const rows = outcomes.reduce((most, { b = [] }) => Math.max(most, b.length), 0);
    const scale = {
      rows,
      spans,
      cost: units.cost,
      columns: units.columns[node],
      incoming: received[node] ?? initialUnits,
    };
    let before: LinearStage | undefined;
    const stages = outcomes.map((outcome) => (before = sharing(before, toStage(outcome, scale))));
    return { name: placeOf(problem, node), stage: stages[0], outcomes: stages, state, next };
  });
  const initialState = initial.map((value, j) => spans.limits.note(value / initialUnits[j]));
  return { lattice: { initialState, first: problem.first, nodes }, spans };
}

interface Scale {
  /** Free rows pad each outcome of a node to this size. */
  readonly rows: number;
  readonly spans: Spans;
  readonly cost: number;
  readonly columns: Float64Array;
  readonly incoming: Float64Array;
}

function toStage(outcome: LatticeOutcome, { rows, spans, cost, columns, incoming }: Scale): LinearStage & StageOutcome {
  const { probability, set, cone = [], c = [], b = [], incomingCost = [], constant = 0 } = outcome;
  const A = entriesOf(outcome.A).map(([i, j, value]): Entry => [i, j, value * columns[j]]);
  const B = entriesOf(outcome.B).map(([i, j, value]): Entry => [i, j, -value * incoming[j]]);
  // The unit of a row follows A where it can, so that a random B leaves A as it is.
  const ofB = rowUnitsOf(B, rows);
  const rowUnits = rowUnitsOf(A, rows).map((unit, i) => unit || ofB[i] || 1);
  const inRowUnits = ([i, j, value]: Entry): Entry => [i, j, spans.entries.note(value / rowUnits[i])];
  const isEquality = cone.flatMap(({ kind, size }) => new Array<boolean>(size).fill(kind === 'zero'));
  const rowLower = rowUnits.map((unit, i) => spans.limits.note((b[i] ?? -Infinity) / unit));
  const prices = Float64Array.from(incomingCost, (price, j) => spans.costs.note((price * incoming[j]) / cost));
  return {
    probability,
    constant: constant / cost,
    cost: columns.map((unit, j) => spans.costs.note(((c[j] ?? 0) * unit) / cost)),
    lower: columns.map((unit, j) => spans.limits.note(set.bounds!.lower[j] / unit)),
    upper: columns.map((unit, j) => spans.limits.note(set.bounds!.upper[j] / unit)),
    A: A.map(inRowUnits),
    B: B.map(inRowUnits),
    rowLower,
    rowUpper: rowLower.map((limit, i) => (isEquality[i] ? limit : Infinity)),
    stateCost(u, slope) {
      addScaled(1, prices, slope);
      return dot(prices, u);
    },
  };
}

/** A row's largest entry becomes 1, or up to 10⁶ if that lifts its smallest towards 10⁻³. 0 for an empty row. */
function rowUnitsOf(entries: readonly Entry[], rows: number): Float64Array {
  const [least, most] = [new Float64Array(rows).fill(Infinity), new Float64Array(rows)];
  for (const [i, , value] of entries) {
    least[i] = Math.min(least[i], Math.abs(value));
    most[i] = Math.max(most[i], Math.abs(value));
  }
  return most.map((size, i) => nearestPowerOfTwo(Math.min(size, Math.max(1e3 * least[i], 1e-6 * size))));
}

/** SDDP knows by identity that a matrix has not changed from one outcome to the next. */
function sharing<Stage extends LinearStage>(before: LinearStage | undefined, stage: Stage): Stage {
  const isSame =
    before?.A.length === stage.A.length &&
    stage.A.every((entry, k) => entry.every((part, at) => part === before.A[k][at]));
  return isSame ? { ...stage, A: before.A } : stage;
}
