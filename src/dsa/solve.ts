import { InputError } from '../errors.js';
import { ConicStepper } from './conic-stepper.js';
import { runOuterLoop, type Outcome, type RunControl } from './outer-loop.js';
import { PaperStepper } from './paper-stepper.js';
import type { Problem } from './problem.js';
import { Recursion, type Effort } from './recursion.js';
import { Saddle } from './saddle.js';
import type { ExactStage } from './stage.js';
import { TunedStepper } from './tuned-stepper.js';

export interface DsaOptions extends RunControl {
  /** `paper` is the algorithm as printed. Default `tuned`. */
  readonly setting?: 'tuned' | 'paper';
  /** N_t, as one number for all stages or one for each. */
  readonly iterations?: number | readonly number[];
  /** Draws of the next stage for each step, as one number for all stages or one for each. */
  readonly batch?: number | readonly number[];
  readonly seed?: number;
  /** Hears the answer x̄ of every node after the first stage (`stage` counts from 0). The array is reused. */
  readonly onNode?: (stage: number, decision: Float64Array) => void;
}

export interface DsaResult extends Outcome {
  /** x̄¹. */
  readonly decision: Float64Array;
  /** An estimate of the optimal value, from the values met along the run. Undefined if a stage reports none. */
  readonly objective: number | undefined;
  /** The largest violation of a first-stage constraint by `decision`. Undefined for a stage with its own step. */
  readonly violation: number | undefined;
  /** Nodes solved after the first stage: each is one draw. */
  readonly scenarios: number;
}

const PAPER_ITERATIONS = 100;

/** Dynamic Stochastic Approximation (Lan and Zhou, Algorithm 3) for a convex problem with any number of stages. */
export async function solveDsa<Noise>(problem: Problem<Noise>, options: DsaOptions = {}): Promise<DsaResult> {
  const { setting = 'tuned', seed = 1 } = options;
  if (setting !== 'tuned' && setting !== 'paper') throw new InputError(`setting is 'tuned' or 'paper'.`);
  if (!problem.stages?.length) throw new InputError('A problem needs at least one stage.');
  const stages = withSteppers(problem, setting);
  const iterations = perStage('iterations', options.iterations ?? PAPER_ITERATIONS, stages.length);
  const batches = perStage('batch', options.batch ?? 1, stages.length);
  const efforts = stages.map((_, t): Effort => ({ iterations: iterations[t], batch: batches[t] }));

  const recursion = new Recursion(stages, efforts, seed);
  recursion.onNode = options.onNode;
  const first = stages[0].stepper;
  const outcome = await runOuterLoop(recursion, first, {
    ...options,
    iterations: iterations[0],
    batch: () => batches[0],
  });
  return {
    ...outcome,
    decision: first.decision.slice(),
    objective: Number.isFinite(first.value) ? first.value : undefined,
    violation: first instanceof ConicStepper ? first.saddle.violation(first.decision) : undefined,
    scenarios: recursion.nodes,
  };
}

function withSteppers<Noise>({ stages }: Problem<Noise>, setting: 'tuned' | 'paper'): ExactStage<Noise>[] {
  let previous = 0;
  return stages.map((stage, t) => {
    if ('stepper' in stage) {
      previous = stage.stepper.point.length;
      return stage;
    }
    if (!stage.set || !stage.data) throw new InputError(`Stage ${t + 1} needs a set and data, or a stepper.`);
    const saddle = new Saddle(stage, `Stage ${t + 1}`, previous);
    previous = stage.set.size;
    return {
      sample: stage.sample ?? ((): Noise => undefined as Noise),
      stepper:
        setting === 'paper' ? new PaperStepper(saddle, t === 0, t === stages.length - 1) : new TunedStepper(saddle),
    };
  });
}

function perStage(name: string, given: number | readonly number[], stages: number): readonly number[] {
  const counts = typeof given === 'number' ? new Array<number>(stages).fill(given) : given;
  if (counts.length !== stages || !counts.every((count) => Number.isInteger(count) && count >= 1)) {
    throw new InputError(`${name} must be a whole number of 1 or more, or a list of ${stages}, one for each stage.`);
  }
  return counts;
}
