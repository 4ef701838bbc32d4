import { isCurved } from '../dsa/cones.js';
import { placeOf } from '../graph.js';
import type { LatticeOutcome, LatticeProblem } from '../lattice/problem.js';
import type { LatticeOptions, LatticeResult } from '../lattice/solve.js';
import { entriesOf } from '../dsa/operators.js';
import { addScaled, dot } from '../dsa/vectors.js';
import { InputError } from '../../errors.js';
import type { LatticeNode, StageOutcome, LinearStage } from '../sddp/problem.js';
import { solveSddp } from '../sddp/solve.js';

/** Solves a linear lattice with the SDDP baseline, and answers as `solveLattice` does. */
export async function solveBySddp(
  problem: LatticeProblem,
  options: LatticeOptions,
): Promise<Omit<LatticeResult, 'kept'>> {
  const state = Array.from(problem.initialState, (_, j) => j);
  const nodes = problem.nodes.map(({ outcomes, next }, node): LatticeNode => {
    const place = placeOf(problem, node);
    const rows = outcomes.reduce((most, { b = [] }) => Math.max(most, b.length), 0);
    const linear = outcomes.map((outcome) => toLinear(outcome, rows, place));
    return { name: place, stage: linear[0], outcomes: linear, state, next };
  });
  const { onProgress } = options;
  const result = await solveSddp(
    { ...problem, nodes },
    {
      ...options,
      onProgress: (p) => onProgress?.({ iteration: p.iteration, seconds: p.seconds, objective: p.lowerBound }),
    },
  );
  const { status, iterations, seconds } = result;
  if ('node' in result) {
    return { status, iterations, seconds, first: [], node: nodes.findIndex(({ name }) => name === result.node) };
  }
  const { lowerBound: objective, upperBound: upper } = result;
  const gap = upper && Math.max(0, upper.value - objective) + 2 * upper.standardError;
  const first = result.first.map(({ node, outcome, weight, decision }) => ({
    node,
    outcome,
    probability: weight,
    decision,
  }));
  return { status, iterations, seconds, objective, gap, first };
}

/** Free rows pad each outcome of a node to one size. */
function toLinear(outcome: LatticeOutcome, rows: number, place: string): LinearStage & StageOutcome {
  const { probability, set, cone = [], c = [], b = [], curvature = [], incomingCost = [], constant } = outcome;
  if (cone.some(({ kind }) => isCurved(kind)) || Array.from(curvature).some((value) => value !== 0)) {
    throw new InputError(
      `${place} has quadratic or cone terms, and SDDP solves only linear problems. Use the method dsa.`,
    );
  }
  const isEquality = cone.flatMap(({ kind, size }) => new Array<boolean>(size).fill(kind === 'zero'));
  return {
    ...{ probability, constant, cost: c, ...set.bounds! },
    A: entriesOf(outcome.A),
    B: entriesOf(outcome.B).map(([i, j, value]) => [i, j, -value]),
    rowLower: Array.from({ length: rows }, (_, i) => b[i] ?? -Infinity),
    rowUpper: Array.from({ length: rows }, (_, i) => (isEquality[i] ? b[i] : Infinity)),
    stateCost(u, slope) {
      addScaled(1, incomingCost, slope);
      return dot(incomingCost, u);
    },
  };
}
