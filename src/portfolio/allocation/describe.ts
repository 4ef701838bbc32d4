import { dot } from '../../engine/dsa/vectors.js';
import type { Hazards } from '../evaluation/wealth-fan.js';
import { Ledger } from '../problem/ledger.js';
import { limitRows } from '../limits/limits.js';
import type { Portfolio } from '../problem/problem.js';
import { nextMean, type ReturnModel } from '../../returns/models/model.js';
import { sum } from '../../numeric/statistics.js';
import { formatPercent } from '../../text/numbers.js';
import type { BindingLimit, Decision, Forecast } from './result.js';

/** A limit this near, as a share of wealth, counts as touched. */
const TOUCHING = 1e-7;
const NOTABLE_SHARE = 0.01;

export function forecastOf(portfolio: Portfolio, { holdings, cash }: Decision): Forecast {
  const { model } = portfolio;
  const { periodsPerYear } = model;
  const wealth = sum(holdings) + cash;
  const cashLater = new Ledger(portfolio).cashAfterPeriod({ holdings: Float64Array.from(holdings), cash });
  const expectedReturn = (dot(nextMean(model), holdings) + cashLater) / wealth - 1;
  const sources = varianceBySource(
    model,
    holdings.map((money) => money / wealth),
  );
  const variance = sum(sources.map(([, part]) => part));
  return {
    periodsPerYear,
    expectedReturn,
    volatility: Math.sqrt(variance),
    annualReturn: expectedReturn * periodsPerYear,
    annualVolatility: Math.sqrt(variance * periodsPerYear),
    riskShares: sources.map(([source, part]) => ({ source, share: variance > 0 ? part / variance : 0 })),
  };
}

function varianceBySource(model: ReturnModel, weights: readonly number[]): [string, number][] {
  if (model.kind === 'bootstrap') {
    return [['history', sum(model.deviations.map((row) => dot(row, weights) ** 2)) / model.deviations.length]];
  }
  const factors = model.factors.shockStd.map((std, j): [string, number] => [
    `factor ${j + 1}`,
    (std * weights.reduce((exposure, weight, i) => exposure + weight * model.loadings[i][j], 0)) ** 2,
  ]);
  return [...factors, ['residual', sum(weights.map((weight, i) => (weight * model.residualStd[i]) ** 2))]];
}

export function bindingLimits(portfolio: Portfolio, { assets, holdings, trades, costs }: Decision): BindingLimit[] {
  const { wealth, minWeight, maxWeight, tradeLimit } = portfolio;
  const touches = (money: number, share: number): boolean => Math.abs(money / wealth - share) <= TOUCHING;
  const turnover = sum(trades.map(Math.abs));
  const shorts = sum(holdings.map((money) => Math.max(0, -money)));
  const rows = limitRows(portfolio).filter((row) => {
    const held = sum(row.members?.map((i) => holdings[i]) ?? holdings);
    return touches(row.sign * held + row.costs * costs + row.turnover * turnover + row.shorts * shorts, row.share);
  });
  const single: Required<BindingLimit>[] = [
    { limit: 'max weight', assets: assets.filter((_, i) => touches(holdings[i], maxWeight[i])) },
    { limit: 'min weight', assets: assets.filter((_, i) => minWeight[i] !== 0 && touches(holdings[i], minWeight[i])) },
    { limit: 'trade limit', assets: assets.filter((_, i) => touches(Math.abs(trades[i]), tradeLimit[i])) },
  ];
  return [...rows.map(({ name }) => ({ limit: name })), ...single.filter((limit) => limit.assets.length > 0)];
}

export function hazardWarnings({ utility, wealth }: Portfolio, hazards: Hazards): string[] {
  const onPaths = (share: number): string => `On ${formatPercent(share)} of simulated paths`;
  const money = (share: number): string => (share * wealth).toLocaleString('en-US', { maximumSignificantDigits: 6 });
  const warnings: string[] = [];
  if (hazards.pastBliss >= NOTABLE_SHARE) {
    warnings.push(
      `${onPaths(hazards.pastBliss)} wealth passes ${money(utility.bliss)}, beyond which quadratic utility falls, so the plan shuns gains there. It never buys and sells one asset to burn money. Consider --utility power.`,
    );
  }
  if (hazards.ruined > 0)
    warnings.push(`${onPaths(hazards.ruined)} wealth reaches zero. Consider --max-leverage or smaller withdrawals.`);
  if (hazards.belowFloor > 0) {
    warnings.push(
      `${onPaths(hazards.belowFloor)} wealth falls below ${money(utility.floor)}, where ${utility.kind} utility is continued by a parabola and understates the harm.`,
    );
  }
  if (hazards.breached > 0) {
    warnings.push(
      `${onPaths(hazards.breached)} no trade can meet all the limits at a later stage; the plan then comes as near as it can.`,
    );
  }
  return warnings;
}
