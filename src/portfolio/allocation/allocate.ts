import { parseModel } from '../../returns/models/model-file.js';
import type { ReturnModel } from '../../returns/models/model.js';
import { optionWarnings, type OptionNames } from '../../text/options.js';
import {
  evaluateWith,
  evaluationSettings,
  type EstimatorFlags,
  type EvaluationOptions,
} from '../evaluation/evaluate.js';
import { simulateOutlook } from '../evaluation/outlook.js';
import { withPlanner } from '../methods/create-planner.js';
import { problemToSolve } from '../mixes/follow-target.js';
import type { SddpBounds } from '../planning/method.js';
import { bandsUnderFee } from '../planning/order-worth.js';
import type { Planner } from '../planning/planner.js';
import { settingsFromStart, type Start } from '../problem/problem.js';
import { isChosen, withChoice } from '../selection/choice.js';
import { settingsOfRun } from '../settings/resolve.js';
import { SETTINGS, type PortfolioSettings } from '../settings/table.js';
import { chooseAssets, DEFAULT_SEED, solve, type SolveOptions } from './decide.js';
import { bindingLimits, borrowingWarnings, followedTarget, forecastOf, hazardWarnings } from './describe.js';
import { planInMoney } from './in-money.js';
import { qualityOf } from './quality.js';
import type { Allocation, Draft } from './result.js';
import { solveAgainstRivals, type Checked } from './rivals.js';
import { portfolioThreads } from './threads.js';

export interface AllocateOptions extends SolveOptions, EstimatorFlags, PortfolioSettings {
  /** Default: the machine's cores, used only when the job repays them. The result does not depend on it. */
  readonly threads?: number;
  /** How FV is estimated. Variance is reduced unless this says otherwise. */
  readonly evaluation?: Pick<EvaluationOptions, 'estimator' | 'samples' | 'reduceVariance'>;
}

const OPTIONS: OptionNames<AllocateOptions> = {
  ...SETTINGS,
  ...{ method: 1, iterations: 1, timeLimit: 1, seed: 1, signal: 1, onProgress: 1, threads: 1 },
  ...{ estimator: 1, samples: 1, plain: 1, evaluation: 1 },
};

/** From here on, the simulations alone repay threads. */
const MANY_PERIODS = 12;

/** Solves the multi-period problem, and says what to hold today, what it is worth and how near the best it is. */
export async function allocate(
  model: ReturnModel,
  start: Start,
  settings: PortfolioSettings = {},
  options: AllocateOptions = {},
): Promise<Allocation> {
  return (await makePlan(model, start, settings, options, false)) as Allocation;
}

/** A first look at what `allocate` will say: one step of the solver, and an outlook on few paths. */
export function draftAllocation(model: ReturnModel, start: Start, settings: PortfolioSettings): Promise<Draft> {
  return makePlan(model, start, settings, { iterations: 1, threads: 1 }, true);
}

async function makePlan(
  givenModel: ReturnModel,
  start: Start,
  givenSettings: PortfolioSettings,
  options: AllocateOptions,
  isDraft: boolean,
): Promise<Draft> {
  const model = parseModel(givenModel);
  const settings = settingsFromStart(model, start, settingsOfRun(givenSettings, options));
  const stated = problemToSolve(model, start, settings);
  const searchStarted = performance.now();
  const selected = await chooseAssets(stated, options);
  const searchSeconds = (performance.now() - searchStarted) / 1000;
  const portfolio = withChoice(stated, selected?.choice);
  const { method = 'dsa', seed = DEFAULT_SEED, estimator, samples, plain } = options;
  const { reduceVariance = !plain, ...sampling } = options.evaluation ?? {};
  const evaluation = evaluationSettings(portfolio, { estimator, samples, ...sampling, reduceVariance, seed });
  const helpers = portfolioThreads([model, start, settings, stated.targetWeights], selected?.choice, options.threads);
  if (portfolio.periods >= MANY_PERIODS) helpers.warmUp();
  const planWith = async (planner: Planner): Promise<Draft> => {
    const result = isDraft ? await solve(planner, options) : await solveAgainstRivals(planner, options);
    const bands = method === 'dsa' ? bandsUnderFee(planner.setup, planner.bands(), result.plan) : null;
    const { decision, plan } = planInMoney(portfolio, result.plan);
    const { fan, outlook, hazards } = simulateOutlook(planner, result.plan, seed, isDraft);
    return {
      format: 'dsafolio-plan',
      version: 3,
      ...decision,
      wealth: portfolio.wealth,
      freeSplit: portfolio.held === null,
      plan,
      bands,
      ...(!isDraft && {
        fv: evaluateWith(planner, result.plan, evaluation),
        ...qualityOf(planner, result as Checked, seed),
      }),
      forecast: forecastOf(portfolio, decision),
      ...(portfolio.targetWeights && { target: followedTarget(portfolio, portfolio.targetWeights, decision) }),
      fan,
      outlook,
      binding: [...bindingLimits(stated, decision), ...(selected?.binding ?? []).map((limit) => ({ limit }))],
      ...(selected && {
        selection: {
          search: 'heuristic',
          assets: model.assets.filter((_, i) => isChosen(selected.choice[i])),
          loss: selected.loss,
        },
      }),
      ...(result.bounds && { sddp: sddpInMoney(result.bounds, portfolio.wealth) }),
      settings,
      method,
      seed,
      status: result.status,
      iterations: result.iterations,
      seconds: result.seconds + searchSeconds,
      warnings: [
        ...optionWarnings('allocate', options, OPTIONS),
        ...portfolio.warnings,
        ...result.warnings,
        ...borrowingWarnings(portfolio, decision),
        ...hazardWarnings(portfolio, hazards),
      ],
    };
  };
  return withPlanner(portfolio, planWith, helpers.run).finally(() => helpers.stop());
}

function sddpInMoney({ lower, upper, upperStandardError }: SddpBounds, wealth: number): SddpBounds {
  return { lower: lower * wealth, upper: upper * wealth, upperStandardError: upperStandardError * wealth };
}
