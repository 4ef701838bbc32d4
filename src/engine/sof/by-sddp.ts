import { InputError } from '../../errors.js';
import type { LatticeOutcome, LatticeProblem } from '../lattice/problem.js';
import type { LatticeOptions, LatticeResult } from '../lattice/solve.js';
import { PrecisionError } from '../sddp/highs.js';
import type { PolicyCost } from '../sddp/simulation.js';
import { solveSddp } from '../sddp/solve.js';
import { gapOf } from '../sddp/stopping.js';
import { fitUnits, toLinearLattice, type Units } from './linear-lattice.js';

/** `objective` is a lower bound on the optimal value. */
export interface SddpAnswer extends Omit<LatticeResult, 'kept'> {
  readonly policyCost?: PolicyCost;
}

const TOLERANCE = { exact: 1e-7, sampled: 0.005 };
/** Cuts from few paths at a time are in use sooner. */
const FORWARD_PATHS = 2;
/** The sizes, as powers of 2, to which typical amounts and prices are scaled. The next pair is tried if one fails. */
const ZOOMS = [
  [4, 4],
  [16, 16],
  [28, 4],
  [4, 28],
  [-10, -10],
];
/** Numbers further apart can make HiGHS call a problem infeasible or unbounded, so most units must agree on that. */
const WIDE = 1e9;
/** With entries further apart neither is believed, nor is a ray with such costs. */
const WIDEST = 1e12;

/** Solves a linear lattice by SDDP, and answers as `solveLattice` does. The clock has run since `started`. */
export async function solveBySddp(
  problem: LatticeProblem,
  options: LatticeOptions,
  started: number,
): Promise<SddpAnswer> {
  const seconds = (): number => (performance.now() - started) / 1000;
  const fitted = fitUnits(problem);
  const unsure: SddpAnswer[] = [];
  for (const [amounts, prices] of ZOOMS) {
    const units = {
      cost: fitted.cost / 2 ** (amounts + prices),
      columns: fitted.columns.map((own) => own.map((unit) => unit / 2 ** amounts)),
    };
    try {
      const { answer, isSure } = await solveInUnits(problem, units, options, seconds);
      if (isSure) return answer;
      unsure.push(answer);
    } catch (error) {
      if (!(error instanceof PrecisionError)) throw error;
    }
  }
  const isAgreed = unsure.length > ZOOMS.length / 2 && unsure.every(({ status }) => status === unsure[0].status);
  if (isAgreed) return { ...unsure[0], seconds: seconds() };
  throw new InputError(
    'SDDP cannot reach the tolerance: in all units tried, the numbers of the problem are too far apart for its precision. ' +
      'Look for a huge penalty or bound, or a tiny coefficient, or raise the tolerance.',
  );
}

async function solveInUnits(
  problem: LatticeProblem,
  units: Units,
  options: LatticeOptions,
  seconds: () => number,
): Promise<{ answer: SddpAnswer; isSure: boolean }> {
  const { onProgress, tolerance, timeLimit = 60 } = options;
  const { lattice, spans } = toLinearLattice(problem, units);
  const { entries, costs, limits } = spans;
  const spread = entries.most / entries.least;
  const result = await solveSddp(lattice, {
    ...options,
    timeLimit: timeLimit - seconds(),
    forwardPaths: FORWARD_PATHS,
    tolerance: tolerance ?? TOLERANCE.exact,
    strict: {
      sampledTolerance: tolerance ?? TOLERANCE.sampled,
      negligible: 1e-7 * costs.least * limits.least,
      farthest: limits.most * spread,
      dearest: costs.most * spread,
      finest: { amount: (1e-3 * limits.least) / spread, price: (1e-3 * costs.least) / spread },
      floor: problem.nodes.every(({ outcomes }) => outcomes.every(neverGains)) ? 0 : -Infinity,
    },
    onProgress: ({ iteration, lowerBound }) =>
      onProgress?.({ iteration, seconds: seconds(), objective: lowerBound * units.cost }),
  });
  const ending = { status: result.status, iterations: result.iterations, seconds: seconds() };
  if ('node' in result) {
    if (spread > WIDEST) throw new PrecisionError('HiGHS may have missed a coefficient.');
    if (result.status === 'unbounded' && costs.spread > WIDEST) throw new PrecisionError('A cut may be too steep.');
    const node = lattice.nodes.findIndex(({ name }) => name === result.node);
    const isSure = Object.values(spans).every((span) => span.spread < WIDE);
    return { answer: { ...ending, first: [], node }, isSure };
  }
  const { lowerBound, upperBound: upper } = result;
  const answer = {
    ...ending,
    objective: lowerBound * units.cost,
    gap: upper && gapOf(lowerBound, upper) * units.cost,
    policyCost: upper && { ...upper, value: upper.value * units.cost, standardError: upper.standardError * units.cost },
    first: result.first.map(({ node, outcome, weight, decision }) => ({
      node,
      outcome,
      probability: weight,
      decision: decision.map((value, j) => value * units.columns[node][j]),
    })),
  };
  return { answer, isSure: true };
}

function neverGains({ set, c = [], constant = 0, incomingCost = [] }: LatticeOutcome): boolean {
  const { lower, upper } = set.bounds!;
  return (
    constant >= 0 &&
    Array.from(incomingCost).every((price) => price === 0) &&
    Array.from(c).every((price, j) => price === 0 || (price > 0 ? lower[j] >= 0 : upper[j] <= 0))
  );
}
