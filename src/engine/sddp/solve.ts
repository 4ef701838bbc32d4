import { InputError } from '../../errors.js';
import { Random } from '../../numeric/random.js';
import { checkCount } from '../dsa/check-data.js';
import type { Outcome, Progress } from '../dsa/outer-loop.js';
import { checkLattice } from './check-lattice.js';
import { loadHighs } from './highs.js';
import { Halt, Policy } from './policy.js';
import type { Lattice } from './problem.js';
import { exactCost, simulate, type Simulation } from './simulation.js';

export type SddpProgress = Simulation & Omit<Progress, 'decision'>;

export interface SddpOptions {
  /** The most backward passes. Default 1000. */
  readonly iterations?: number;
  /** Paths in each forward pass. Default 20. */
  readonly forwardPaths?: number;
  /** Paths behind the last upper bound, where the tree is too large to walk whole. Default 500. */
  readonly simulationPaths?: number;
  /** The gap, relative to 1 + |lower bound|, that ends the run; 0 runs all the iterations. Default 1e-7. */
  readonly tolerance?: number;
  readonly seed?: number;
  /** Seconds of solver time. The first forward pass always finishes. */
  readonly timeLimit?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: SddpProgress) => void;
}

/**
 * `converged`: the policy's cost meets the lower bound. Where that cost is only simulated, the bound has stalled and
 * lies within two standard errors of it.
 */
export type SddpSolution = Outcome & Simulation;

/** `unbounded`: the cost of a node falls without limit, or still falls with decisions of size 1e10. */
export interface SddpFailure extends Omit<Outcome, 'status'> {
  readonly status: 'infeasible' | 'unbounded';
  /** The name of the node where it showed. */
  readonly node: string;
}

export type SddpResult = SddpSolution | SddpFailure;

/** A tree with up to this many linear programs is walked whole, for an upper bound without sampling error. */
const SMALL_TREE = 5000;
/** Iterations without a rise in the lower bound before the policy is priced. */
const STALL = { exact: 3, simulated: 10 };

/** Stochastic dual dynamic programming (Pereira and Pinto, 1991) on HiGHS. */
export async function solveSddp(lattice: Lattice, options: SddpOptions = {}): Promise<SddpResult> {
  const { iterations = 1000, forwardPaths = 20, simulationPaths = 500, tolerance = 1e-7 } = options;
  const { seed = 1, timeLimit = Infinity, signal, onProgress } = options;
  checkCount('iterations', iterations, 1);
  checkCount('forwardPaths', forwardPaths, 2);
  checkCount('simulationPaths', simulationPaths, 2);
  if (!(tolerance >= 0)) throw new InputError(`tolerance is ${tolerance}. Give 0 or more.`);
  const isSmall = checkLattice(lattice) <= SMALL_TREE;
  const highs = await loadHighs();

  let origin = performance.now();
  const seconds = (): number => (performance.now() - origin) / 1000;
  const policy = new Policy(highs, lattice, new Random(seed));
  const price = (last: Simulation): Simulation =>
    isSmall ? { ...last, upperBound: exactCost(policy, last.first) } : simulate(policy, simulationPaths);
  let done = 0;
  let latest: Simulation | undefined;
  const ending = (status: SddpSolution['status'], simulation: Simulation): SddpSolution => ({
    status,
    iterations: done,
    seconds: seconds(),
    ...simulation,
  });
  try {
    latest = simulate(policy, forwardPaths);
    policy.checkClock = () => {
      if (seconds() > timeLimit) throw new Halt('time-limit');
    };
    let level = { value: latest.lowerBound, since: 0 };
    while (done < iterations) {
      // An abort raised by a timer or a key press can only arrive while the event loop runs.
      if (signal) await new Promise((resolve) => setImmediate(resolve));
      if (signal?.aborted) return ending('cancelled', latest);
      policy.backward(latest.paths);
      latest = simulate(policy, forwardPaths);
      for (const { cuts } of policy.programs) cuts.unloadIdle();
      done++;
      const paused = performance.now();
      onProgress?.({ iteration: done, seconds: (paused - origin) / 1000, ...latest });
      origin += performance.now() - paused;

      const slack = tolerance * (1 + Math.abs(latest.lowerBound));
      if (latest.lowerBound > level.value + slack) level = { value: latest.lowerBound, since: done };
      if (tolerance === 0 || done < level.since + (isSmall ? STALL.exact : STALL.simulated)) continue;
      const priced = price(latest);
      const { upperBound: upper, lowerBound } = priced;
      if (upper && upper.value - lowerBound <= slack + 2 * upper.standardError) return ending('converged', priced);
      level = { value: lowerBound, since: done };
    }
    // Pricing the final policy is evaluation, and not solver time.
    const finished = ending('iteration-limit', latest);
    policy.checkClock = () => {};
    return { ...finished, ...price(latest) };
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    if (error.status === 'time-limit') return ending('time-limit', latest as Simulation);
    if (error.status === 'unbounded') {
      // A ray in one scenario means nothing if another scenario cannot be met.
      const check = await solveSddp(withoutCosts(lattice), { seed, signal, timeLimit: timeLimit - seconds() });
      if (check.status === 'infeasible') return { ...check, iterations: done, seconds: seconds() };
    }
    return { status: error.status, node: error.node as string, iterations: done, seconds: seconds() };
  } finally {
    policy.dispose();
  }
}

function withoutCosts(lattice: Lattice): Lattice {
  const nodes = lattice.nodes.map((node) => {
    const free = { cost: new Float64Array(node.stage.cost.length), constant: 0, stateCost: undefined };
    const outcomes = node.outcomes?.map((outcome) => ({ ...outcome, ...free }));
    return { ...node, stage: { ...node.stage, ...free }, outcomes };
  });
  return { ...lattice, nodes };
}
