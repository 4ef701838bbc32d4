import type { Decision } from '../../portfolio/allocation/result.js';
import { InfeasibleError } from '../../errors.js';
import { Arena } from '../../numeric/arena.js';
import { breachAt, FEASIBLE } from '../../portfolio/limits/conflicts.js';
import { DEFAULTS, definePortfolio, type Portfolio } from '../../portfolio/problem/problem.js';
import type { PerAsset, PortfolioSettings } from '../../portfolio/settings/settings.js';
import { HoldingsCleaner } from '../../portfolio/limits/holdings-cleaner.js';
import { fitModel } from '../../returns/fit/fit.js';
import type { Setup } from './setup.js';
import type { Strategy, Today } from './strategy.js';

/** Fits a model to the past and follows `choose`, as a user of `allocate` would on that day. */
export function optimiser(setup: Setup, choose: (portfolio: Portfolio) => Decision | Promise<Decision>): Strategy {
  return {
    keepsIneligible: false,
    decide: async (today) => {
      const portfolio = problemAt(setup, today);
      const spread = (chosen: ArrayLike<number>): Float64Array => {
        const holdings = today.position.holdings.slice();
        today.eligible.forEach((column, i) => (holdings[column] = chosen[i]));
        return holdings;
      };
      try {
        return { holdings: spread((await choose(portfolio)).holdings) };
      } catch (error) {
        // Limits that conflict from the start are the user's to mend; later, drift or a delisting is the cause.
        if (!(error instanceof InfeasibleError) || today.period === 0) throw error;
        return { holdings: spread(nearestWithinLimits(portfolio)), conflicts: error.conflicts };
      }
    },
  };
}

function problemAt({ settings, fit }: Setup, { period, past, position, eligible, isQuoted }: Today): Portfolio {
  const { model } = fitModel(past, fit);
  const cashFlows = settings.cashFlows?.slice(period, period + (settings.stages ?? DEFAULTS.stages) - 1);
  const start = { holdings: eligible.map((column) => position.holdings[column]), cash: position.cash };
  const portfolio = definePortfolio(model, start, { ...narrowed(settings, eligible), cashFlows });
  // An asset without a price stays as it is, whatever its weight has drifted to.
  const unlessFrozen = (limits: Float64Array, frozen: (i: number) => number): Float64Array =>
    limits.map((limit, i) => (isQuoted(eligible[i]) ? limit : frozen(i)));
  return {
    ...portfolio,
    tradeLimit: unlessFrozen(portfolio.tradeLimit, () => 0),
    minWeight: unlessFrozen(portfolio.minWeight, (i) => (start.holdings[i] < 0 ? -Infinity : 0)),
    maxWeight: unlessFrozen(portfolio.maxWeight, () => Infinity),
  };
}

/** Settings given as lists follow the table's assets, of which the model has only `columns`. */
function narrowed(settings: PortfolioSettings, columns: readonly number[]): PortfolioSettings {
  const pick = (value: PerAsset): PerAsset => (Array.isArray(value) ? columns.map((column) => value[column]) : value);
  const lists = (['cost', 'buyCost', 'sellCost', 'minWeight', 'maxWeight', 'tradeLimit', 'confidence'] as const).map(
    (field) => [field, settings[field] && pick(settings[field])],
  );
  const rates = (['shortFee', 'expectedReturns'] as const).map((field) => {
    const rate = settings[field];
    return [field, rate && ('annual' in rate ? { annual: pick(rate.annual) } : { perPeriod: pick(rate.perPeriod) })];
  });
  return { ...settings, ...Object.fromEntries([...lists, ...rates]) };
}

/** The least trade that meets the limits on holdings, past those on trading if need be; failing that, no trade. */
function nearestWithinLimits(portfolio: Portfolio): readonly number[] {
  const { held, wealth, opening } = portfolio;
  const tradeLimit = portfolio.tradeLimit.map((limit) => (limit === 0 ? 0 : Infinity));
  const loosened = { ...portfolio, tradeLimit, maxTurnover: Infinity };
  if (breachAt(loosened, { held, wealth: 1 }) > FEASIBLE) return opening!.holdings;
  const weights = Arena.using((arena) => new HoldingsCleaner(arena, loosened, false).clean(held!, held!, 1));
  return opening!.holdings.map((money, i) => (weights[i] === held![i] ? money : weights[i] * wealth));
}
