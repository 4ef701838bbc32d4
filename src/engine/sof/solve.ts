import { checkLattice } from '../lattice/problem.js';
import { solveLattice, type LatticeOptions, type LatticeResult } from '../lattice/solve.js';
import { InfeasibleError, InputError } from '../../errors.js';
import { parseSof } from './schema.js';
import { toLattice, type SofLattice } from './to-lattice.js';

export interface SofOptions extends LatticeOptions {
  /** Default `dsa`. `sddp` takes linear problems only. */
  readonly method?: 'dsa' | 'sddp';
}

/** The decision for one realization of a first node. */
export interface FirstStageOutcome {
  readonly node: string;
  readonly probability: number;
  /** The values of the random variables. */
  readonly support: Readonly<Record<string, number>>;
  readonly values: Record<string, number>;
}

export interface SofResult extends Pick<LatticeResult, 'status' | 'gap' | 'iterations' | 'seconds'> {
  readonly kept?: LatticeResult['kept'];
  /** Why there is no solution, in words. */
  readonly reason?: string;
  readonly method: 'dsa' | 'sddp';
  readonly sense: 'min' | 'max';
  /** In the file's own sense. This and the next three are undefined if the run found no answer at all. */
  readonly objective?: number;
  /** Variable name to value. If the first stage is random, the mean over `firstStageOutcomes`. */
  readonly firstStage?: Record<string, number>;
  readonly firstStageOutcomes?: readonly FirstStageOutcome[];
  /** The largest violation of a first-stage constraint, in the file's units. */
  readonly violation?: number;
}

/** Solves a StochOptFormat 1.0 problem, given as parsed JSON. */
export async function solveSof(document: unknown, options: SofOptions = {}): Promise<SofResult> {
  const { method = 'dsa', onProgress } = options;
  if (method !== 'dsa' && method !== 'sddp') throw new InputError(`method is 'dsa' or 'sddp'.`);
  const file = parseSof(document);
  let problem: SofLattice;
  try {
    problem = toLattice(file);
  } catch (error) {
    if (!(error instanceof InfeasibleError)) throw error;
    const maximises = Object.values(file.subproblems).some(({ subproblem }) => subproblem.objective.sense === 'max');
    const sense = maximises ? 'max' : 'min';
    return { status: 'infeasible', reason: error.message, method, sense, iterations: 0, seconds: 0 };
  }
  const { lattice, sense } = problem;
  checkLattice(lattice);
  // Adding 0 turns -0 into 0.
  const inOwnSense = (value?: number): number | undefined => value && (sense === 'max' ? -value : value) + 0;
  const solve = method === 'dsa' ? solveLattice : (await import('./by-sddp.js')).solveBySddp;
  const { first, node, objective, ...outcome } = await solve(lattice, {
    ...options,
    onProgress: onProgress && ((progress) => onProgress({ ...progress, objective: inOwnSense(progress.objective) })),
  });
  return {
    ...outcome,
    reason: reasonFor(outcome.status, lattice.nodes[node ?? 0].name),
    method,
    sense,
    objective: inOwnSense(objective),
    ...(first.length > 0 && describeFirstStage(problem, first)),
  };
}

function describeFirstStage(
  { lattice, realizations }: SofLattice,
  first: LatticeResult['first'],
): Pick<SofResult, 'firstStage' | 'firstStageOutcomes' | 'violation'> {
  let violation = 0;
  const sums = new Map<string, { mean: number; weight: number }>();
  const firstStageOutcomes = first.map(({ node, outcome, probability, decision }): FirstStageOutcome => {
    const { support, valuesAt, violationAt } = realizations[node][outcome];
    const z = [...Array.from(lattice.initialState), ...decision];
    const values = valuesAt(z);
    violation = Math.max(violation, violationAt(z));
    for (const [name, value] of Object.entries(values)) {
      const { mean, weight } = sums.get(name) ?? { mean: value, weight: 0 };
      const total = weight + probability;
      sums.set(name, { mean: mean + ((value - mean) * probability) / total, weight: total });
    }
    return { node: lattice.nodes[node].name!, probability, support, values };
  });
  const firstStage = Object.fromEntries([...sums].map(([name, { mean }]) => [name, mean]));
  return { firstStage, firstStageOutcomes, violation };
}

function reasonFor(status: SofResult['status'], node: string | undefined): string | undefined {
  return {
    converged: undefined,
    infeasible:
      'The problem is infeasible: no policy meets the constraints in every scenario. ' +
      `Check those of node "${node}" and of the nodes before it, or allow a shortfall at a price.`,
    unbounded:
      'The problem is unbounded: its objective improves without limit. ' +
      `Look for a missing bound or a wrong sign in node "${node}" and the nodes before it.`,
    'time-limit': 'The run did not converge within the time limit.',
    'iteration-limit': 'The run did not converge within the iteration limit.',
    cancelled: 'The run was cancelled before it converged.',
  }[status];
}
