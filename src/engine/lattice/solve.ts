import { InputError } from '../../errors.js';
import { checkCount } from '../dsa/check-data.js';
import { checkControl, type Outcome, type Progress, type RunControl, type Status } from '../dsa/outer-loop.js';
import { equilibrate } from './equilibrate.js';
import { MemoryScheme } from './memory/scheme.js';
import { nearestFeasible } from './nearest-feasible.js';
import { checkLattice, type LatticeProblem } from './problem.js';
import { sumOverTree, workOf, type ScaledLattice } from './program.js';
import { runPasses, type Passes, type Scheme } from './run.js';
import { TreeScheme } from './tree/scheme.js';

export interface LatticeProgress extends Omit<Progress, 'decision'> {
  /** Undefined in the first few iterations. */
  readonly objective?: number;
  readonly gap?: number;
}

export interface LatticeOptions extends Omit<RunControl, 'onProgress'> {
  /** The gap, relative to the objective, that counts as converged. Default 0.005. */
  readonly tolerance?: number;
  /** The most passes of the recursion. Default: no limit. */
  readonly iterations?: number;
  /** What one pass leaves for the next: a warm start at each node of the tree, or subgradients. Default: by size. */
  readonly keep?: 'tree' | 'subgradients';
  readonly seed?: number;
  readonly onProgress?: (progress: LatticeProgress) => void;
}

/** The decision for one outcome of a first node. */
export interface FirstDecision {
  readonly node: number;
  readonly outcome: number;
  readonly probability: number;
  readonly decision: Float64Array;
}

export interface LatticeResult extends Omit<Outcome, 'status'> {
  /** Only `converged` is a solution. */
  readonly status: Status | 'infeasible' | 'unbounded';
  /** An estimate of the optimal value. Undefined if there is none, or if the run stopped before it had one. */
  readonly objective?: number;
  /** An estimate of how far `objective`, or the true cost of the first decisions, may be from the optimal value. */
  readonly gap?: number;
  /** Empty if `objective` is undefined. */
  readonly first: readonly FirstDecision[];
  /** If infeasible or unbounded, the node where that shows most. */
  readonly node?: number;
  readonly kept: 'tree' | 'subgradients';
}

const DEFAULT_TIME_LIMIT = 60;
/** The largest trees to keep, by the work of a pass. Subgradients are slow to learn constraints that rarely bind. */
const TREE_WORK = { always: 1e6, perStateSquared: 1e5, ifDoubtful: 1e7, byDefault: 4e7, ifAsked: 4e8 };

/** DSA for noise with finite support. It scales the problem, chooses its own steps, and tests its answer. */
export async function solveLattice(problem: LatticeProblem, options: LatticeOptions = {}): Promise<LatticeResult> {
  const { tolerance = 0.005, iterations = Infinity, seed = 1, timeLimit = DEFAULT_TIME_LIMIT, signal } = options;
  checkOptions(options);
  checkLattice(problem);
  const lattice = equilibrate(problem);
  let kept = chooseKept(lattice, options.keep);
  const schemeFor = (scaled: ScaledLattice): Scheme =>
    kept === 'tree' ? new TreeScheme(scaled, tolerance) : new MemoryScheme(scaled, tolerance, seed, scaled !== lattice);
  let main = schemeFor(lattice);
  const inOwnUnits = (): Pick<LatticeResult, 'objective' | 'gap'> =>
    main.estimate
      ? { objective: main.estimate.objective * lattice.costUnit, gap: main.estimate.gap * lattice.costUnit }
      : {};

  const spent = { iterations: 0, seconds: 0 };
  const run = async (scaled: ScaledLattice, scheme: Scheme): Promise<Passes> => {
    const onProgress: RunControl['onProgress'] = ({ iteration, seconds }) =>
      options.onProgress?.({
        iteration: spent.iterations + iteration,
        seconds: spent.seconds + seconds,
        ...inOwnUnits(),
      });
    const control = { signal, timeLimit: timeLimit - spent.seconds, onProgress: options.onProgress && onProgress };
    const passes = await runPasses(scaled, scheme, iterations - spent.iterations, control);
    spent.iterations += passes.iterations;
    spent.seconds += passes.seconds;
    return passes;
  };

  let ending = await run(lattice, main);
  if (ending.verdict?.status === 'doubtful' && !options.keep && sumOverTree(lattice, workOf) <= TREE_WORK.ifDoubtful) {
    kept = 'tree';
    ending = await run(lattice, (main = schemeFor(lattice)));
  }
  while (ending.verdict?.status === 'unbounded' || ending.verdict?.status === 'doubtful') {
    const costless = equilibrate(withoutCosts(problem));
    const check = await run(costless, schemeFor(costless));
    if (check.verdict?.status !== 'converged') ending = check;
    else if (ending.verdict.status === 'unbounded') break;
    else ending = await run(lattice, main);
  }
  const { verdict, status } = ending;
  if (verdict?.status === 'infeasible' || verdict?.status === 'unbounded') {
    return { status: verdict.status, node: verdict.node, first: [], kept, ...spent };
  }
  if (main.estimate && !Number.isFinite(main.estimate.objective + main.estimate.gap)) {
    throw new InputError('The run overflowed. Check the exponents of the largest and smallest numbers in the problem.');
  }
  const first: FirstDecision[] = [];
  for (const [branch, scaled] of main.estimate?.decisions.entries() ?? []) {
    const { program, probability } = lattice.next[branch];
    const polished = status === 'converged' ? await nearestFeasible(lattice, program, scaled) : scaled;
    const decision = polished.map((value, j) => value * program.units[j]);
    first.push({ node: program.node, outcome: program.outcome, probability, decision });
  }
  return { status, ...inOwnUnits(), first, kept, ...spent };
}

function checkOptions(options: LatticeOptions): void {
  const { tolerance = 0.5, iterations = 1, keep = 'tree' } = options;
  checkControl(options);
  if (!(tolerance > 0 && tolerance < 1))
    throw new InputError(`tolerance is ${tolerance}. Give a number between 0 and 1.`);
  checkCount('iterations', iterations, 1);
  if (keep !== 'tree' && keep !== 'subgradients') throw new InputError(`keep is 'tree' or 'subgradients'.`);
}

/** Few subgradients describe a function of few states, so the more states, the larger the tree worth keeping. */
function chooseKept(lattice: ScaledLattice, asked: LatticeOptions['keep']): LatticeResult['kept'] {
  const work = sumOverTree(lattice, workOf);
  if (asked === 'tree' && work > TREE_WORK.ifAsked) {
    const nodes = sumOverTree(lattice, () => 1).toPrecision(2);
    throw new InputError(`The scenario tree has ${nodes} nodes, too many to keep. Keep subgradients instead.`);
  }
  if (asked) return asked;
  const sharesNodes = sumOverTree(lattice, () => 1) > 2 * lattice.programs.length;
  const worthKeeping = TREE_WORK.always + TREE_WORK.perStateSquared * lattice.initialState.length ** 2;
  return !sharesNodes || work <= Math.min(worthKeeping, TREE_WORK.byDefault) ? 'tree' : 'subgradients';
}

function withoutCosts(problem: LatticeProblem): LatticeProblem {
  const free = { c: undefined, curvature: undefined, constant: 0, incomingCost: undefined };
  const nodes = problem.nodes.map((node) => ({
    ...node,
    outcomes: node.outcomes.map((each) => ({ ...each, ...free })),
  }));
  return { ...problem, nodes };
}
