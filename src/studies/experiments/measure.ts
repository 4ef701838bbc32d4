import { loadMethod } from '../../portfolio/methods/load-method.js';
import { InfeasibleError, InputError } from '../../errors.js';
import { evaluatePlan } from '../../portfolio/evaluation/evaluate.js';
import type { MethodName, MethodProgress, MethodResult } from '../../portfolio/planning/method.js';
import { equalWeightPlan } from '../../portfolio/planning/equal-weight.js';
import type { Plan } from '../../portfolio/problem/plan.js';
import { problemToSolve } from '../../portfolio/mixes/follow-target.js';
import type { Portfolio, Start } from '../../portfolio/problem/problem.js';
import type { PortfolioSettings } from '../../portfolio/settings/table.js';
import type { ReturnModel } from '../../returns/models/model.js';
import { exactValue, type IndependentProblem } from './best-fixed-plan.js';
import { describeMachine } from './machine.js';
import type { CaseSummary, Measurement, Point } from './results.js';

/** A problem, and how plans for it are scored. */
export interface CaseSpec {
  readonly model: ReturnModel;
  readonly start: Start;
  readonly settings: PortfolioSettings;
  readonly evaluation: CaseSummary['evaluation'];
  /** The same problem in the form that has an exact FV, if it has one. */
  readonly closedForm?: IndependentProblem;
}

export interface RunSpec extends CaseSpec {
  readonly method: MethodName;
  readonly iterations?: number;
  readonly timeLimit?: number;
  /** Seeds the solver, and the scenarios that score it. Those are another stream, which all methods share. */
  readonly seed: number;
}

interface Snapshot {
  readonly iteration: number;
  readonly seconds: number;
  readonly plan: Plan;
}

const WARM_UP_SECONDS = 0.2;
const warmedUp = new Set<MethodName>();

/** 1, 2, 3, 5, 10, 20, 30, 50, 100, 200, …, and the paper's 60. */
function isCheckpoint(iteration: number): boolean {
  return iteration === 60 || /^[1235]0*$/.test(String(iteration));
}

/** Runs a method, keeps its plans along the way, and scores them once the clock has stopped. */
export async function measure(spec: RunSpec): Promise<Measurement> {
  const portfolio = problemToSolve(spec.model, spec.start, spec.settings);
  const { wealth } = portfolio;
  const machine = describeMachine();
  const score = ({ iteration, seconds, plan }: Snapshot): Point => {
    const { value, standardError } = evaluatePlan(portfolio, plan, { ...spec.evaluation, seed: spec.seed });
    const exact = spec.closedForm && { exactFv: wealth * exactValue(spec.closedForm, plan) };
    return { iteration, seconds: Number(seconds.toFixed(6)), fv: value, standardError, ...exact };
  };
  try {
    const { snapshots, result } = await timedRun(portfolio, spec);
    const { status, warnings, bounds } = result;
    return {
      status,
      points: snapshots.map(score),
      ...(bounds && {
        bounds: {
          lower: wealth * bounds.lower,
          upper: wealth * bounds.upper,
          upperStandardError: wealth * bounds.upperStandardError,
        },
      }),
      // Printed DSA's only warning is against investing by it.
      warnings: spec.method === 'dsa-paper' ? [] : [...warnings],
      machine,
    };
  } catch (error) {
    // One method that cannot take one case should not end a whole grid.
    if (!(error instanceof InputError || error instanceof InfeasibleError)) throw error;
    return { status: 'refused', points: [], warnings: [error.message], machine };
  }
}

async function timedRun(
  portfolio: Portfolio,
  { method, seed, iterations, timeLimit }: RunSpec,
): Promise<{ snapshots: Snapshot[]; result: MethodResult }> {
  const solve = await loadMethod(method);
  // Loading and compiling a solver would otherwise be charged to whichever run came first on a thread.
  if (!warmedUp.has(method)) await solve(portfolio, { seed, iterations, timeLimit: WARM_UP_SECONDS });
  warmedUp.add(method);

  const kept: Snapshot[] = [];
  // The time to build a plan varies, and must not make a later checkpoint seem earlier.
  const keep = (iteration: number, plan: Plan, seconds: number): number =>
    kept.push({ iteration, plan, seconds: Math.max(seconds, kept.at(-1)?.seconds ?? 0) });
  const started = performance.now();
  const since = (moment: number): number => (performance.now() - moment) / 1000;
  // A method's own clock starts after its set-up.
  let setUp: number | undefined;
  const onProgress = ({ iteration, seconds, plan }: MethodProgress): void => {
    setUp ??= Math.max(0, since(started) - seconds);
    if (!isCheckpoint(iteration)) return;
    const asked = performance.now();
    keep(iteration, plan(), setUp + seconds + since(asked));
  };
  const result = await solve(portfolio, { seed, iterations, timeLimit, onProgress });
  if (kept.at(-1)?.iteration === result.iterations) kept.pop();
  keep(result.iterations, result.plan, (setUp ?? 0) + result.seconds);
  const start = { iteration: 0, seconds: 0, plan: equalWeightPlan(portfolio) };
  return { snapshots: [start, ...kept], result };
}
