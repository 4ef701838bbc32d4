import { InputError } from '../../errors.js';
import { yieldToEvents } from '../../host.js';
import { Random } from '../../numeric/random.js';
import { checkCount } from '../dsa/check-data.js';
import type { Outcome, Progress } from '../dsa/outer-loop.js';
import type { Extent } from './audit.js';
import { checkLattice } from './check-lattice.js';
import { loadHighs } from './highs.js';
import { Halt, Policy } from './policy.js';
import type { Lattice } from './problem.js';
import { simulate, type Simulation } from './simulation.js';
import { stoppingRule } from './stopping.js';

export type SddpProgress = Simulation & Omit<Progress, 'decision'>;

/** For a problem of unknown origin: every solution is audited, and only a small gap counts as converged. */
export interface Strictness extends Extent {
  /** Takes the place of `tolerance` where the tree is too large to walk whole. Both are relative to |lower bound|. */
  readonly sampledTolerance: number;
  /** A gap that counts as none. */
  readonly negligible: number;
}

export interface SddpOptions {
  /** The most backward passes. Default 1000. */
  readonly iterations?: number;
  /** Paths in each forward pass. Default 20. */
  readonly forwardPaths?: number;
  /** Paths behind the last upper bound, where the tree is too large to walk whole. Default 500. */
  readonly simulationPaths?: number;
  /** The gap, relative to 1 + |lower bound|, that ends the run; 0 runs all the iterations. Default 1e-7. */
  readonly tolerance?: number;
  readonly strict?: Strictness;
  readonly seed?: number;
  /** Seconds of solver time; in a strict run, of set-up and pricing too. The first forward pass always finishes. */
  readonly timeLimit?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: SddpProgress) => void;
}

/**
 * `converged`: the policy's cost meets the lower bound. Where that cost is only simulated, and the run is not strict,
 * the bound has stalled and lies within two standard errors of it.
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
/** When each part of a strict run ends, so that it has both bounds within the time limit. */
const SHARE_OF_TIME = { training: 0.8, pricing: 0.96 };

/** Stochastic dual dynamic programming (Pereira and Pinto, 1991) on HiGHS. */
export async function solveSddp(lattice: Lattice, options: SddpOptions = {}): Promise<SddpResult> {
  const { iterations = 1000, forwardPaths = 20, simulationPaths = 500, tolerance = 1e-7 } = options;
  const { seed = 1, timeLimit = Infinity, signal, onProgress, strict } = options;
  checkCount('iterations', iterations, 1);
  checkCount('forwardPaths', forwardPaths, 2);
  checkCount('simulationPaths', simulationPaths, 2);
  if (!(tolerance >= 0)) throw new InputError(`tolerance is ${tolerance}. Give 0 or more.`);
  const entered = performance.now();
  const isSmall = checkLattice(lattice) <= SMALL_TREE;
  const highs = await loadHighs();

  let origin = strict ? entered : performance.now();
  const seconds = (): number => (performance.now() - origin) / 1000;
  const policy = new Policy(highs, lattice, new Random(seed), strict);
  const relative = strict && !isSmall ? strict.sampledTolerance : tolerance;
  const rule = stoppingRule(relative, strict?.negligible ?? tolerance, !!strict, isSmall ? undefined : simulationPaths);
  const [endOfTraining, lastMoment] = (strict ? [SHARE_OF_TIME.training, SHARE_OF_TIME.pricing] : [1, 1]).map(
    (share) => share * timeLimit,
  );
  const stopAt = (limit: number): void => {
    policy.checkClock = () => {
      if (seconds() > limit) throw new Halt('time-limit');
    };
  };
  let done = 0;
  let latest: Simulation;
  const ending = (status: SddpSolution['status'], simulation: Simulation): SddpSolution => ({
    status,
    iterations: done,
    seconds: seconds(),
    ...simulation,
  });
  const forward = (): Simulation => {
    const simulation = simulate(policy, forwardPaths);
    // The mean of a few paths is too rough to stand beside a bound.
    return strict ? { ...simulation, upperBound: undefined } : simulation;
  };
  const train = async (): Promise<SddpSolution> => {
    let level = { value: latest.lowerBound, since: 0 };
    let { paths } = latest;
    while (done < iterations) {
      // An abort raised by a timer or a key press can only arrive while the event loop runs.
      if (signal) await yieldToEvents();
      if (signal?.aborted) return ending('cancelled', latest);
      policy.backward(paths);
      ({ paths } = latest = forward());
      for (const { cuts } of policy.programs) cuts.unloadIdle();
      done++;
      const paused = performance.now();
      onProgress?.({ iteration: done, seconds: (paused - origin) / 1000, ...latest });
      origin += performance.now() - paused;

      const { lowerBound } = latest;
      if (lowerBound > level.value + rule.rise(lowerBound)) level = { value: lowerBound, since: done };
      if (done < level.since + rule.patience) continue;
      if (strict) stopAt(lastMoment);
      const priced = rule.price(policy, latest, false);
      if (rule.accepts(priced)) return ending('converged', priced);
      if (strict) ({ paths } = latest = priced);
      stopAt(endOfTraining);
      level = { value: priced.lowerBound, since: done };
    }
    return ending('iteration-limit', latest);
  };
  const outOfTime = (error: unknown): SddpSolution => {
    if (error instanceof Halt && error.status === 'time-limit') return ending('time-limit', latest);
    throw error;
  };
  try {
    latest = forward();
    stopAt(endOfTraining);
    const trained = await train().catch(outOfTime);
    if (trained.status === 'converged' || trained.status === 'cancelled') return trained;
    if (!strict) {
      // Pricing the final policy is evaluation, and not solver time.
      stopAt(Infinity);
      return trained.status === 'time-limit' ? trained : { ...trained, ...rule.price(policy, latest, true) };
    }
    stopAt(lastMoment);
    try {
      // A backward pass that was cut short has changed the policy.
      const priced = rule.price(policy, forward(), true);
      return ending(rule.accepts(priced) ? 'converged' : trained.status, priced.upperBound ? priced : latest);
    } catch (error) {
      return outOfTime(error);
    }
  } catch (error) {
    if (!(error instanceof Halt) || error.status === 'time-limit') throw error;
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
