import { runOuterLoop, type Outcome, type RunControl } from '../dsa/outer-loop.js';
import { Recursion } from '../dsa/recursion.js';
import type { Draw, ExactStage, Stepper } from '../dsa/stage.js';
import type { Fork, Program, ScaledLattice } from './program.js';

/** What a run knows so far, in scaled units. */
export interface Estimate {
  readonly objective: number;
  /** How far `objective`, or the true cost of `decisions`, may be from the optimum. */
  readonly gap: number;
  /** The largest relative violation of a constraint, at any node seen. */
  readonly violation: number;
  /** One for each branch of the root. */
  readonly decisions: readonly Float64Array[];
}

/** `doubtful`: the constraints are hard to meet, and a run without costs should tell whether they can be. */
export type Verdict =
  | { readonly status: 'converged' }
  | { readonly status: 'infeasible' | 'unbounded' | 'doubtful'; readonly node: number };

export interface NodeStepper extends Stepper<Fork> {
  /** Hears of the node about to start: the branch that leads to it, from the node of the stage before. */
  enter(index: number, probability: number): void;
}

/** One way of keeping what earlier passes have learnt. */
export interface Scheme {
  /** One for each stage. */
  readonly steppers: readonly NodeStepper[];
  readonly estimate: Estimate | undefined;
  /** Called after each pass, with the mean value of the first nodes. A verdict ends the run. */
  review(value: number): Verdict | undefined;
}

/**
 * What a relative gap is relative to. An optimum of 0 needs a floor: either next to nothing is paid, or the costs
 * cancel. The second floor is low, since the terms of (x - 1000)², multiplied out, dwarf an optimum that matters.
 * `gross` is the sum of the costs' sizes.
 */
export function sizeOfObjective({ leastCost }: ScaledLattice, objective: number, gross: number): number {
  return Math.max(Math.abs(objective), gross < 1e-3 * leastCost ? 1e-4 * leastCost : 1e-8 * gross);
}

export interface Passes extends Outcome {
  readonly verdict: Verdict | undefined;
}

/** DSA with N_t = 1 after the root, and with each batch the whole of a node's support. */
export async function runPasses(
  lattice: ScaledLattice,
  scheme: Scheme,
  iterations: number,
  control: RunControl,
): Promise<Passes> {
  let verdict: Verdict | undefined;
  // The root decides nothing. It lets the first stage be random.
  const root: Stepper<Fork> = {
    point: lattice.initialState,
    decision: lattice.initialState,
    start() {},
    step: (_recourse, _k, _batch, value = NaN) => (verdict = scheme.review(value)) !== undefined,
    addSubgradient() {},
  };
  const stages: ExactStage<Fork>[] = scheme.steppers.map((stepper) => ({
    stepper,
    sample(history: readonly Fork[], draw: Draw): Program {
      const { program, probability } = history[history.length - 1].next[draw.index];
      stepper.enter(draw.index, probability);
      draw.weight = probability;
      return program;
    },
  }));
  stages.unshift({ stepper: root, sample: () => lattice });
  const efforts = stages.map(() => ({ iterations: 1, batch: 1 }));
  const loop = { ...control, iterations, batch: (): number => lattice.next.length };
  return { ...(await runOuterLoop(new Recursion(stages, efforts, 0), root, loop)), verdict };
}
