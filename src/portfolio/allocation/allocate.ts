import { evaluatePlan, evaluationSettings, type EvaluationOptions } from '../evaluation/evaluate.js';
import { simulateWealth } from '../evaluation/wealth-fan.js';
import { Arena } from '../../numeric/arena.js';
import { definePortfolio } from '../problem/problem.js';
import type { PortfolioSettings, Start } from '../settings/settings.js';
import { DecisionScorer, type Bound } from '../methods/tuned/decision-scorer.js';
import { nodeSeconds } from '../methods/tuned/effort.js';
import { Planner } from '../methods/tuned/planner.js';
import type { TunedResult } from '../methods/tuned/solve.js';
import { boundObstacle } from '../methods/tuned/stopping.js';
import { parseModel } from '../../returns/models/model-file.js';
import type { ReturnModel } from '../../returns/models/model.js';
import { planInMoney } from './in-money.js';
import { BlockThreads } from '../../parallel/block-threads.js';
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
  const threadTeam = new BlockThreads({ model, start, settings }, options.threads);
  const arena = Arena.acquire();
  try {
    const planner = new Planner(arena, portfolio, threadTeam.run);
    const scorer = new DecisionScorer(planner);
    const result = await solve(planner, scorer, options);
    const draws = (wanted: number): number =>
      Math.max(DRAWS.least, Math.min(wanted, Math.floor(ASSESSMENT_SECONDS / nodeSeconds(planner.setup, 1))));
    const bound: Bound | string =
      boundObstacle(planner) ?? result.bound ?? scorer.bound(result.holdings, seed, 0, draws(DRAWS.bound));
    const gain = scorer.advantage(result.holdings, scorer.singlePeriod(), seed, draws(DRAWS.planningGain));
    const worth = (value: number): Worth => ({
      value: value * portfolio.wealth,
      basisPoints: (1e4 * value) / planner.stages[0].ahead.worth,
    });
    const { decision, plan } = planInMoney(portfolio, result.plan);
    const { fan, hazards } = simulateWealth(portfolio, result.plan, seed);
    return {
      format: 'dsafolio-plan',
      version: 1,
      ...decision,
      wealth: portfolio.wealth,
      freeSplit: portfolio.held === null,
      plan,
      fv: evaluatePlan(portfolio, result.plan, evaluation, threadTeam.run),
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
    threadTeam.stop();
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
