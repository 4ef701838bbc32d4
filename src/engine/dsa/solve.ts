import { InputError } from '../../errors.js';
import { ConicStepper } from './conic-stepper.js';
import { checkControl, runOuterLoop, type Outcome, type RunControl } from './outer-loop.js';
import { PaperStepper } from './paper-stepper.js';
import type { Problem } from './problem.js';
import { Recursion, type Effort } from './recursion.js';
import { Saddle } from './saddle.js';
import type { ExactStage } from './stage.js';
import { TunedStepper } from './tuned-stepper.js';

export interface DsaOptions extends RunControl {
  /** `paper` is the algorithm as printed. Default `tuned`. */
  readonly setting?: 'tuned' | 'paper';
  /** N_t, as one number for all stages or one for each. Default: 100 as printed; tuned, it depends on T. */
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
  /** For each stage with SPDT steps, the mean of that violation over its nodes. Large means infeasible, or too few steps. */
  readonly stageViolations: (number | undefined)[];
  /** Nodes solved after the first stage: each is one draw. */
  readonly scenarios: number;
}

const PAPER_ITERATIONS = 100;

/** About 40,000 nodes of the last stage, whose steps end early once they settle, up to four stages. */
function tunedIterations(T: number): number[] {
  if (T <= 2) return T === 1 ? [100_000] : [20_000, 300];
  const middle = Math.max(8, Math.round(2000 ** (1 / (T - 1))));
  return [Math.max(100, Math.round(40_000 / middle ** (T - 2))), ...new Array<number>(T - 2).fill(middle), 100];
}

/** Dynamic Stochastic Approximation (Lan and Zhou, Algorithm 3) for a convex problem with any number of stages. */
export async function solveDsa<Noise>(problem: Problem<Noise>, options: DsaOptions = {}): Promise<DsaResult> {
  const { setting = 'tuned', seed = 1 } = options;
  if (setting !== 'tuned' && setting !== 'paper') throw new InputError(`setting is 'tuned' or 'paper'.`);
  if (!problem.stages?.length) throw new InputError('A problem needs at least one stage.');
  checkControl(options);
  const stages = withSteppers(problem, setting);
  const planned = setting === 'paper' ? PAPER_ITERATIONS : tunedIterations(stages.length);
  const iterations = perStage('iterations', options.iterations ?? planned, stages.length);
  const batches = perStage('batch', options.batch ?? 1, stages.length);
  const efforts = stages.map((_, t): Effort => ({ iterations: iterations[t], batch: batches[t] }));

  const recursion = new Recursion(stages, efforts, seed);
  const violations = stages.map(() => ({ sum: 0, nodes: 0 }));
  const countViolation = (t: number): void => {
    const { stepper } = stages[t];
    if (!(stepper instanceof ConicStepper)) return;
    violations[t].sum += stepper.saddle.violation(stepper.decision);
    violations[t].nodes++;
  };
  recursion.onNode = (t, decision) => {
    countViolation(t);
    options.onNode?.(t, decision);
  };
  const first = stages[0].stepper;
  const outcome = await runOuterLoop(recursion, first, {
    ...options,
    iterations: iterations[0],
    batch: () => batches[0],
  });
  countViolation(0);
  const stageViolations = violations.map(({ sum, nodes }) => (nodes > 0 ? sum / nodes : undefined));
  return {
    ...outcome,
    decision: first.decision.slice(),
    objective: Number.isFinite(first.value) ? first.value : undefined,
    violation: stageViolations[0],
    stageViolations,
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
      stepper: new (setting === 'paper' ? PaperStepper : TunedStepper)(saddle, t === 0, t === stages.length - 1),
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
