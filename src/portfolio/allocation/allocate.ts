import { parseModel } from '../../returns/models/model-file.js';
import type { ReturnModel } from '../../returns/models/model.js';
import { optionWarnings, type OptionNames } from '../../text/options.js';
import {
  evaluateWith,
  evaluationSettings,
  type EstimatorFlags,
  type EvaluationOptions,
} from '../evaluation/evaluate.js';
import { Prospects, simulateOutlook } from '../evaluation/outlook.js';
import { withPlanner } from '../methods/create-planner.js';
import { problemToSolve } from '../mixes/follow-target.js';
import type { SddpBounds } from '../planning/method.js';
import { bandsUnderFee } from '../planning/order-worth.js';
import type { Planner } from '../planning/planner.js';
import { cashFor } from '../problem/ledger.js';
import { withLifeDefault } from '../problem/life.js';
import type { Plan } from '../problem/plan.js';
import { settingsFromStart, type Start } from '../problem/problem.js';
import { isChosen, needsChoice, withChoice } from '../selection/choice.js';
import { settingsOfRun } from '../settings/resolve.js';
import { SETTINGS, type PortfolioSettings } from '../settings/table.js';
import { chooseAssets, DEFAULT_SEED, type SolveOptions } from './decide.js';
import { bindingLimits, borrowingWarnings, followedTarget, forecastOf, hazardWarnings } from './describe.js';
import { planInMoney } from './in-money.js';
import { publishRule } from './plan-rule.js';
import { beginAssessment, qualityOf } from './quality.js';
import type { Allocation, Draft } from './result.js';
import { solveAgainstRivals } from './rivals.js';
import { lifeWarnings, settleLife } from './settle-life.js';
import { overCap, taxToday, taxTodayWarnings, type TaxToday } from './tax-today.js';
import { portfolioThreads } from './threads.js';

export interface AllocateOptions extends SolveOptions, EstimatorFlags, PortfolioSettings {
  /** Default: the machine's cores, used only when the job repays them. The result does not depend on it. */
  readonly threads?: number;
  /** Hears each part of the work as it begins, with how many come before it and how many there are. */
  readonly onPart?: (name: string, before: number, parts: number) => void;
  /** Work out `rule` even for a plan that does not need it. */
  readonly rule?: boolean;
  /** How FV is estimated. Variance is reduced unless this says otherwise. */
  readonly evaluation?: Pick<EvaluationOptions, 'estimator' | 'samples' | 'reduceVariance'>;
}

const OPTIONS: OptionNames<AllocateOptions> = {
  ...SETTINGS,
  ...{ method: 1, iterations: 1, timeLimit: 1, seed: 1, signal: 1, onProgress: 1, threads: 1 },
  ...{ estimator: 1, samples: 1, plain: 1, evaluation: 1, rule: 1, onPart: 1 },
};

const PARTS = [
  'Choosing the assets',
  "Planning a life's rule",
  'Solving',
  'Simulating the outlook',
  'Scoring the plan',
  'Bounding its loss',
] as const;

/** From here on, the simulations alone repay threads. */
const MANY_PERIODS = 12;
/** Gains within this share of wealth of their cap have reached it. */
const AT_CAP = 1e-4;

/** Solves the multi-period problem, and says what to hold today, what it is worth and how near the best it is. */
export async function allocate(
  givenModel: ReturnModel,
  givenStart: Start,
  givenSettings: PortfolioSettings = {},
  options: AllocateOptions = {},
): Promise<Allocation> {
  const model = parseModel(givenModel);
  const { method = 'dsa', seed = DEFAULT_SEED, estimator, samples, plain } = options;
  const asked = settingsFromStart(model, givenStart, settingsOfRun(givenSettings, options));
  const question = { model, start: givenStart, settings: method === 'dsa' ? withLifeDefault(asked) : asked };
  const stated = problemToSolve(model, givenStart, question.settings);
  const searchStarted = performance.now();
  const begin = (part: (typeof PARTS)[number]): void => options.onPart?.(part, PARTS.indexOf(part), PARTS.length);
  if (needsChoice(stated)) begin('Choosing the assets');
  const selected = await chooseAssets(stated, options);
  const choice = selected?.choice;
  if (stated.life) begin("Planning a life's rule");
  const { portfolio, start, settings, found, spending, frictions } = await settleLife(
    { ...question, portfolio: withChoice(stated, choice), choice },
    options,
  );
  const searchSeconds = (performance.now() - searchStarted) / 1000;
  const { reduceVariance = !plain, ...sampling } = options.evaluation ?? {};
  const evaluation = evaluationSettings(portfolio, { estimator, samples, ...sampling, reduceVariance, seed });
  const helpers = portfolioThreads(
    { definition: [model, start, settings, stated.targetWeights], choice, rule: found?.rule },
    options.threads,
  );
  if (portfolio.periods >= MANY_PERIODS) helpers.warmUp();
  const planWith = async (planner: Planner): Promise<Allocation> => {
    const result = await solveAgainstRivals(planner, options);
    const bands =
      method === 'dsa' && !result.lacksBands ? bandsUnderFee(planner.setup, planner.bands(), result.plan) : null;
    const assess = beginAssessment(planner, result, seed);
    const { decision, plan, levy } = planInMoney(portfolio, result.plan);
    const tax = levy && taxToday(portfolio, levy.book, levy);
    begin('Simulating the outlook');
    const prospects = new Prospects(planner, result.plan, seed, frictions);
    const { fan, outlook, hazards } = simulateOutlook(planner, prospects, spending);
    const rule = prospects.rule ?? (options.rule ? planner.rule() : undefined);
    begin('Scoring the plan');
    const fv = evaluateWith(planner, result.plan, evaluation);
    begin('Bounding its loss');
    return {
      format: 'dsafolio-plan',
      version: 3,
      ...decision,
      wealth: portfolio.wealth,
      freeSplit: portfolio.held === null,
      plan,
      ...(tax && { tax }),
      ...accountsOf(start, plan, model, tax),
      bands,
      fv,
      ...qualityOf(planner, result, assess(), seed, found),
      forecast: forecastOf(portfolio, decision),
      ...(portfolio.targetWeights && { target: followedTarget(portfolio, portfolio.targetWeights, decision) }),
      ...(spending !== undefined && { spending }),
      ...(found?.withdrawn !== undefined && { maxWithdrawal: found.withdrawn }),
      ...(rule && { rule: publishRule(rule, portfolio.model.periodsPerYear, portfolio.wealth) }),
      fan,
      outlook,
      binding: [
        ...bindingLimits(
          spending === undefined ? stated : problemToSolve(model, start, settings, stated.targetWeights),
          decision,
          levy && portfolio.wealth * cashFor(levy),
        ),
        ...(tax && tax.realisedGains > 0 && overCap(portfolio, tax) > -AT_CAP ? [{ limit: 'max gains' }] : []),
        ...(selected?.binding ?? []).map((limit) => ({ limit })),
      ],
      ...(selected && {
        selection: {
          search: 'heuristic',
          assets: model.assets.filter((_, i) => isChosen(selected.choice[i])),
          loss: selected.loss,
        },
      }),
      ...(result.bounds && { sddp: sddpInMoney(result.bounds, portfolio.wealth) }),
      settings: tax ? { ...settings, asOf: tax.asOf } : settings,
      method,
      seed,
      status: result.status,
      iterations: result.iterations,
      seconds: result.seconds + searchSeconds,
      warnings: [
        ...optionWarnings('allocate', options, OPTIONS),
        ...portfolio.warnings,
        ...result.warnings,
        ...(tax ? taxTodayWarnings(portfolio, tax) : []),
        ...borrowingWarnings(portfolio, decision),
        ...hazardWarnings(portfolio, hazards),
        ...lifeWarnings(portfolio, outlook, fan),
      ],
    };
  };
  begin('Solving');
  return withPlanner(portfolio, planWith, helpers.run).finally(() => helpers.stop());
}

/** What a saved plan needs, besides its holdings, to start from the same position again. */
function accountsOf(
  start: Start,
  { initial }: Plan,
  { assets }: ReturnModel,
  tax?: TaxToday,
): Pick<Draft, 'lots' | 'cashElsewhere'> {
  if ('wealth' in start)
    return tax
      ? {
          lots: initial.flatMap((value, i) =>
            value > 0 ? { asset: assets[i], value, cost: value, acquired: tax.asOf } : [],
          ),
        }
      : {};
  const { lots = [], cashElsewhere } = start;
  return { ...((tax || lots.some(({ elsewhere }) => elsewhere)) && { lots }), ...(cashElsewhere && { cashElsewhere }) };
}

function sddpInMoney({ lower, upper, upperStandardError }: SddpBounds, wealth: number): SddpBounds {
  return { lower: lower * wealth, upper: upper * wealth, upperStandardError: upperStandardError * wealth };
}
