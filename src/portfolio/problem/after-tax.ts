import { processOf, steadyModel, type ReturnModel } from '../../returns/models/model.js';
import type { Term } from '../terms/term.js';
import { withTerms, type Portfolio } from './problem.js';
import { unpacked } from '../tax/lots.js';

/** Even at a rate of 100%, a holding is taken to keep this share of its risk. */
const LEAST_KEPT = 0.05;

/**
 * What tax leaves of each asset's return above cash: `kept` times it, less `drag`. Tax on gains takes a share of the risk
 * along with the reward, and also taxes the part that only matches cash. Tax on income is a plain cost.
 */
export function afterTaxReturns({ book, cashRate }: Portfolio): { kept: Float64Array; drag: Float64Array } {
  const { longRate, yields, incomeRate, everTaxed, deferral } = book!.rules;
  const kept = longRate.map((rate) => Math.max(LEAST_KEPT, 1 - rate * everTaxed));
  // Income that is reinvested adds to the cost, which saves tax later.
  const onIncome = (i: number): number => kept[i] * incomeRate[i] - longRate[i] * deferral[0] * (1 - incomeRate[i]);
  return { kept, drag: kept.map((share, i) => (1 - share) * cashRate + yields[i] * onIncome(i)) };
}

/** The problem whose best mix, if trading were free, is the best after tax. A target stays what it is. */
export function afterTax(portfolio: Portfolio): Portfolio {
  if (!portfolio.book || portfolio.targetWeights) return portfolio;
  const { kept, drag } = afterTaxReturns(portfolio);
  const [steady, gross] = [steadyModel(portfolio.model), 1 + portfolio.cashRate];
  const intercept = steady.intercept.map((mean, i) => gross + kept[i] * (mean - gross) - drag[i]);
  return { ...portfolio, model: { ...steady, ...processOf(steady).scaled(steady, kept), intercept } as ReturnModel };
}

/** By asset, what tax adds to the cost of selling today's lots, on average. Losses add nothing. */
export function costsOfGains({ book }: Portfolio): Float64Array {
  const { longRate, deferral } = book!.rules;
  return longRate.map((rate, i) => {
    let [units, gains] = [0, 0];
    for (const lot of unpacked(book!.lots[i]))
      [units, gains] = [units + lot.units, gains + lot.units * book!.gainShare(i, lot.basis)];
    return rate * (1 - deferral[0]) * Math.max(0, gains / units || 0);
  });
}

/** A convex problem that comes near a taxed one, for a search that must solve many. */
export function withTaxAsCost(portfolio: Portfolio): Portfolio {
  if (!portfolio.book) return portfolio;
  const terms = portfolio.terms.map((term): Term =>
    term.shape === 'tax' ? { shape: 'cost', name: 'tax', down: costsOfGains(portfolio) } : term,
  );
  return { ...withTerms(afterTax(portfolio), terms), book: undefined };
}
