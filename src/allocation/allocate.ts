import { evaluatePlan, evaluationSettings, type EvaluationOptions } from '../evaluation/evaluate.js';
import { simulateOutlook } from '../evaluation/outlook.js';
import { Arena } from '../numeric/arena.js';
import { definePortfolio } from '../portfolio/problem.js';
import type { PortfolioSettings, Start } from '../portfolio/settings.js';
import { Assessor, type Bound } from '../portfolio/tuned/assessor.js';
import { nodeSeconds } from '../portfolio/tuned/effort.js';
import { Planner } from '../portfolio/tuned/planner.js';
import type { TunedResult } from '../portfolio/tuned/solve.js';
import { boundObstacle } from '../portfolio/tuned/stopping.js';
import { parseModel } from '../returns/model-file.js';
import type { ReturnModel } from '../returns/model.js';
import { book } from './booking.js';
import { Crew } from './crew.js';
import { DEFAULT_SEED, solve, type SolveOptions } from './decide.js';
import { bindingLimits, forecastOf, hazardWarnings } from './describe.js';
import type { Allocation, Worth } from './result.js';

export interface AllocateOptions extends SolveOptions {
  /** Default: the machine's cores, used only when the job repays them. The result does not depend on it. */
  readonly threads?: number;
  /** How FV is estimated. Variance is reduced unless this says otherwise. */
  readonly evaluation?: Pick<EvaluationOptions, 'estimator' | 'samples' | 'reduceVariance'>;
}

/** Scenarios behind the planning gain, and behind a bound that the solver did not compute itself. */
const DRAWS = { least: 64, planningGain: 128, bound: 1024 };
const ASSESSMENT_SECONDS = 0.25;

/** Solves the multi-period problem, and says what to hold today, what it is worth and how near the best it is. */
export async function allocate(
  givenModel: ReturnModel,
  start: Start,
  settings: PortfolioSettings = {},
  options: AllocateOptions = {},
): Promise<Allocation> {
  const model = parseModel(givenModel);
  const portfolio = definePortfolio(model, start, settings);
  const { method = 'dsa', seed = DEFAULT_SEED } = options;
  const { reduceVariance = true, ...sampling } = options.evaluation ?? {};
  const evaluation = evaluationSettings(portfolio, { ...sampling, reduceVariance, seed });
  const crew = new Crew({ model, start, settings }, options.threads);
  const arena = Arena.acquire();
  try {
    const planner = new Planner(arena, portfolio, crew.run);
    const assessor = new Assessor(planner);
    const result = await solve(planner, assessor, options);
    const draws = (wanted: number): number =>
      Math.max(DRAWS.least, Math.min(wanted, Math.floor(ASSESSMENT_SECONDS / nodeSeconds(planner.setup, 1))));
    const bound: Bound | string =
      boundObstacle(planner) ?? result.bound ?? assessor.bound(result.holdings, seed, 0, draws(DRAWS.bound));
    const gain = assessor.advantage(result.holdings, assessor.singlePeriod(), seed, draws(DRAWS.planningGain));
    const worth = (value: number): Worth => ({
      value: value * portfolio.wealth,
      basisPoints: (1e4 * value) / planner.stages[0].outlook.worth,
    });
    const { decision, plan } = book(portfolio, result.plan);
    const { fan, hazards } = simulateOutlook(portfolio, result.plan, seed);
    return {
      format: 'dsafolio-plan',
      version: 1,
      ...decision,
      wealth: portfolio.wealth,
      freeSplit: portfolio.held === null,
      plan,
      fv: evaluatePlan(portfolio, result.plan, evaluation, crew.run),
      ...(typeof bound === 'string' ? { gap: null, noGapReason: bound } : { gap: worth(bound.value) }),
      planningGain: { ...worth(gain.value), standardError: gain.standardError * portfolio.wealth },
      forecast: forecastOf(portfolio, decision),
      fan,
      binding: bindingLimits(portfolio, decision),
      ...sddpBounds(result, portfolio.wealth),
      settings,
      method,
      seed,
      status: result.status,
      iterations: result.iterations,
      seconds: result.seconds,
      warnings: [...result.warnings, ...hazardWarnings(portfolio, hazards)],
    };
  } finally {
    crew.dismiss();
    arena.release();
  }
}

function sddpBounds(
  { bounds }: TunedResult & { bounds?: Allocation['sddp'] },
  wealth: number,
): Pick<Allocation, 'sddp'> {
  if (!bounds) return {};
  return {
    sddp: {
      lower: bounds.lower * wealth,
      upper: bounds.upper * wealth,
      upperStandardError: bounds.upperStandardError * wealth,
    },
  };
}
