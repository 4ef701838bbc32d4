import { dot } from '../../engine/dsa/vectors.js';
import { Arena } from '../../numeric/arena.js';
import { sum } from '../../numeric/statistics.js';
import { marketOf, nextMean, processOf, steadyModel, type ReturnModel } from '../../returns/models/model.js';
import { listSome } from '../../text/wording.js';
import { excessesOf } from '../limits/excesses.js';
import { PeriodLoss } from '../problem/period-loss.js';
import { definePortfolio, withTerms, type Portfolio, type Start } from '../problem/problem.js';
import { createUtility, type Utility } from '../problem/utility.js';
import type { PortfolioSettings } from '../settings/table.js';
import { tradesFreely, type AssetLimit, type Term } from '../terms/term.js';
import { withDeferral } from '../wealth/deferral.js';
import { covarianceRows, longRunStd } from '../problem/covariance.js';
import { namedMix } from './named-mixes.js';

/** A target past a limit by less than this share of wealth is within it. */
const ROUNDING = 1e-5;
const MOST_PASSES = 200;
/** A stand-in strays from its asset by at most this share of that asset's volatility. */
const STAND_IN = 0.25;

/**
 * The problem that the solver is given. Under a target, its means are those at which the target is best. With power
 * utility, independent periods and no cash flows, the best mix is the same at every date and wealth, so only costs and
 * limits lead away from it.
 * @param known The target's weights, where they have been worked out before.
 */
export function problemToSolve(
  model: ReturnModel,
  start: Start,
  settings: PortfolioSettings = {},
  known?: Float64Array,
): Portfolio {
  return readyToSolve(definePortfolio(model, start, settings), settings, known);
}

/** The same for a portfolio that is already defined. */
export function readyToSolve(portfolio: Portfolio, settings: PortfolioSettings, known?: Float64Array): Portfolio {
  const target = known ?? portfolio.target;
  if (target === null) return withDeferral(portfolio);
  const { weights: whole, warnings } =
    typeof target === 'string' ? namedMix(portfolio, target) : { weights: target, warnings: [] };
  // A floor on cash comes first, and the target is for the rest.
  const room = portfolio.cashFloor > 0 ? Math.min(1, (1 - portfolio.cashFloor) / Math.max(0, sum(whole))) : 1;
  const weights = known ?? whole.map((weight) => room * weight);
  const utility = createUtility('power', portfolio.riskAversion);
  const steady = steadyModel(portfolio.model);
  const broken = brokenLimits(portfolio, weights);
  const mustStray = broken.length > 0 || portfolio.risks.length > 0 || tradesFreely(portfolio.terms);
  return withDeferral({
    ...withTerms(portfolio, [...portfolio.terms, ...(mustStray ? [] : onlyItsAssets(portfolio, weights))]),
    model: { ...steady, intercept: impliedMeans(portfolio, steady, utility, weights) },
    utilities: portfolio.utilities.map(() => utility),
    cashFlows: portfolio.cashFlows.map(() => 0),
    targetWeights: weights,
    warnings: [...portfolio.warnings, ...warnings, ...targetWarnings(portfolio, weights, broken, settings)],
  });
}

/**
 * Gross means with E[u′(W) · excess return] = 0 for every asset at the target, after fees and interest.
 * Where the target uses all of the cash, a premium common to all assets leaves it best. That is set so that the target
 * earns its real forecast, which makes idle cash cost what it really does.
 */
function impliedMeans(portfolio: Portfolio, model: ReturnModel, utility: Utility, weights: Float64Array): number[] {
  const { cashRate, borrowRate, shortFee } = portfolio;
  const rate = sum(weights) > 1 + ROUNDING ? borrowRate : cashRate;
  const isFull = 1 - sum(weights) - portfolio.cashFloor <= ROUNDING && portfolio.cashFloor >= 0;
  const real = isFull ? dot(nextMean(portfolio.forecastModel), weights) - (1 + rate) * sum(weights) : -Infinity;
  return Arena.using((arena) => {
    const market = marketOf(arena, model, cashRate);
    const loss = new PeriodLoss(market, utility);
    const holdings = market.vector(weights);
    let premiums = weights;
    // The means move the expected wealth, which moves the means a little.
    for (let pass = 0, wealth = 1 + rate; pass < MOST_PASSES; pass++) {
      loss.differentiate(holdings, wealth);
      premiums = weights.map((_, i) => loss.gradient.data[i] / loss.marginalUtility);
      const common = Math.max(0, real - dot(premiums, weights)) / (sum(weights) || 1);
      premiums = premiums.map((premium) => premium + common);
      const miss = 1 + rate + dot(premiums, weights) - wealth;
      if (Math.abs(miss) < 1e-14) break;
      wealth += miss / 2;
    }
    return Array.from(premiums, (premium, i) => 1 + rate + premium - (weights[i] < 0 ? shortFee[i] : 0));
  });
}

/** An asset outside the target can be a cheap hedge, but whoever asks for 60/40 does not want an inverse fund. */
function onlyItsAssets({ held, book, model }: Portfolio, weights: Float64Array): AssetLimit[] {
  const standsIn = book && weights.includes(0) ? standIns(model, weights) : [];
  const limit = (on: AssetLimit['on'], isHeld: boolean): AssetLimit => ({
    ...{ shape: 'asset-limit', name: 'no purchases outside the target', on, implied: true },
    values: weights.map((weight, i) =>
      weight === 0 && !standsIn[i] && (held?.[i] ?? 0) >= 0 && Boolean(held?.[i]) === isHeld ? 0 : Infinity,
    ),
  });
  return [limit('maxWeight', false), limit('buyLimit', true)].filter(({ values }) => values.includes(0));
}

/** Whether each asset moves so much like one of the target's that it can take its place while a loss is harvested. */
function standIns(model: ReturnModel, weights: Float64Array): boolean[] {
  const wanted = [...weights.keys()].filter((i) => weights[i] > 0);
  const [rows, std] = [covarianceRows(model, wanted), longRunStd(model)];
  const isNear = (i: number, j: number, covariance: number): boolean =>
    std[i] ** 2 + std[j] ** 2 - 2 * covariance <= (STAND_IN * std[j]) ** 2;
  return std.map((_, i) => wanted.some((j, k) => isNear(i, j, rows[k][i])));
}

function brokenLimits(portfolio: Portfolio, weights: Float64Array): Term[] {
  const excesses = excessesOf(portfolio, [...weights], Array.from(weights).fill(0), 1);
  return [
    ...new Set(excesses.flatMap(({ limit, share }) => (limit.shape !== 'risk' && share > ROUNDING ? limit : []))),
  ];
}

function targetWarnings(
  portfolio: Portfolio,
  weights: Float64Array,
  broken: readonly Term[],
  settings: PortfolioSettings,
): string[] {
  const { target, forecastModel: model } = portfolio;
  const hasOpinions = settings.expectedReturns !== undefined || [settings.view ?? []].flat().length > 0;
  const process = processOf(model);
  return [
    broken.length > 0 &&
      `The target breaks these limits: ${listSome(broken.map(({ name }) => name))}. The plan keeps them, and tracks ` +
        'the target as closely as they allow.',
    hasOpinions &&
      target !== 'max-sharpe' &&
      'Your views and expected returns change the forecast, but not the trades: the target sets those. ' +
        'Only --target max-sharpe uses them.',
    (settings.utility === 'quadratic' || settings.utility === 'exponential') &&
      `A target is followed under power utility, not ${settings.utility}, so that the mix does not change with wealth.`,
    !process.symmetric &&
      process.riskRows(model) <= weights.length &&
      'The history has no more periods than assets, so other mixes have the same returns as the target, and the plan ' +
        'may hold one of those. Use a factor model or a longer history.',
  ].filter((warning) => warning !== false);
}
