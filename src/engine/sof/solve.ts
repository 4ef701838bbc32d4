import { parseJson } from '../../text/parse-json.js';
import { checkControl } from '../dsa/outer-loop.js';
import { checkLattice } from '../lattice/problem.js';
import { solveLattice, type LatticeOptions, type LatticeResult } from '../lattice/solve.js';
import { InfeasibleError, InputError } from '../../errors.js';
import type { SddpAnswer } from './by-sddp.js';
import { chooseMethod, type SofMethod } from './choose-method.js';
import { parseSof } from './schema.js';
import { toLattice, type SofLattice } from './to-lattice.js';
import { unpacked } from './unpack.js';

export interface SofOptions extends LatticeOptions {
  /** `sddp` takes linear problems only. It is the default for those with a large tree, unless `keep` is given. */
  readonly method?: SofMethod;
}

/** The decision for one realization of a first node. */
export interface FirstStageOutcome {
  readonly node: string;
  readonly probability: number;
  /** The values of the random variables. */
  readonly support: Readonly<Record<string, number>>;
  readonly values: Record<string, number>;
}

/** The optimum lies between the bound of the cuts (`lower` when minimising) and the value of following the policy. */
export interface SofBounds {
  readonly lower?: number;
  readonly upper?: number;
  /** Of the policy's value. That value is absent if there was no time to find it, or if it met an infeasible node. */
  readonly standardError?: number;
  /** The sampled paths behind the policy's value, which is then an estimate. Absent if every scenario was walked. */
  readonly paths?: number;
}

export interface SofResult extends Pick<LatticeResult, 'status' | 'gap' | 'iterations' | 'seconds'> {
  readonly kept?: LatticeResult['kept'];
  /** Why there is no solution, in words. */
  readonly reason?: string;
  readonly method: SofMethod;
  /** Why SDDP was taken, if no method was asked for. */
  readonly methodReason?: string;
  readonly sense: 'min' | 'max';
  /** In the file's own sense. This and the next three are undefined if the run found no answer at all. */
  readonly objective?: number;
  /** Variable name to value. If the first stage is random, the mean over `firstStageOutcomes`. */
  readonly firstStage?: Record<string, number>;
  readonly firstStageOutcomes?: readonly FirstStageOutcome[];
  /** The largest violation of a first-stage constraint, in the file's units. */
  readonly violation?: number;
  /** From SDDP. */
  readonly bounds?: SofBounds;
}

/** Solves a StochOptFormat 1.0 problem, given as parsed JSON or as the bytes of a .sof.json or .sof.json.gz file. */
export async function solveSof(document: unknown, options: SofOptions = {}): Promise<SofResult> {
  const started = performance.now();
  const { method: asked = options.keep && 'dsa', onProgress } = options;
  if (asked !== undefined && asked !== 'dsa' && asked !== 'sddp') throw new InputError(`method is 'dsa' or 'sddp'.`);
  checkControl(options);
  const file = parseSof(document instanceof Uint8Array ? await documentIn(document) : document);
  let problem: SofLattice;
  try {
    problem = toLattice(file);
  } catch (error) {
    if (!(error instanceof InfeasibleError)) throw error;
    const maximises = Object.values(file.subproblems).some(({ subproblem }) => subproblem.objective.sense === 'max');
    const sense = maximises ? 'max' : 'min';
    return { status: 'infeasible', reason: error.message, method: asked ?? 'dsa', sense, iterations: 0, seconds: 0 };
  }
  const { lattice, sense } = problem;
  checkLattice(lattice);
  // Adding 0 turns -0 into 0.
  const inOwnSense = (value?: number): number | undefined => value && (sense === 'max' ? -value : value) + 0;
  const chosen = chooseMethod(lattice, asked);
  const control: LatticeOptions = {
    ...options,
    onProgress: onProgress && ((progress) => onProgress({ ...progress, objective: inOwnSense(progress.objective) })),
  };
  const { first, node, objective, policyCost, ...outcome }: SddpAnswer =
    chosen.method === 'dsa'
      ? await solveLattice(lattice, control)
      : await (await import('./by-sddp.js')).solveBySddp(lattice, control, started);
  const ends = [inOwnSense(objective), inOwnSense(policyCost?.value)];
  const [lower, upper] = sense === 'min' ? ends : ends.toReversed();
  const bounds = { lower, upper, standardError: policyCost?.standardError, paths: policyCost?.paths };
  return {
    ...outcome,
    reason: reasonFor(outcome.status, lattice.nodes[node ?? 0].name),
    ...chosen,
    sense,
    objective: inOwnSense(objective),
    ...(chosen.method === 'sddp' && objective !== undefined && { bounds }),
    ...(first.length > 0 && describeFirstStage(problem, first)),
  };
}

async function documentIn(file: Uint8Array): Promise<unknown> {
  const bytes = await unpacked(file, 'the problem');
  const encoding = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0]] ?? 'utf-8';
  return parseJson(new TextDecoder(encoding).decode(bytes), 'The problem');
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
