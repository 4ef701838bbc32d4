import { Ledger, type Entered } from '../problem/ledger.js';
import { openingPosition, scalePlan, type Plan } from '../problem/plan.js';
import type { Portfolio } from '../problem/problem.js';
import type { Decision } from './result.js';

// Cash this near its floor, as a share of wealth, differs from it only by rounding.
const ROUNDING = 1e-11;

/** What today's trades pay under a tax. In units of the starting wealth. */
function levyToday(portfolio: Portfolio, plan: Plan): Entered | undefined {
  const { book } = openingPosition(plan, portfolio);
  return book && new Ledger(portfolio).enter(book, plan.trades[0], true);
}

/** Books a settled plan in money. Rounding must not leave a holding or the cash a hair beyond its limit. */
export function planInMoney(portfolio: Portfolio, unitPlan: Plan): { decision: Decision; plan: Plan; levy?: Entered } {
  const { wealth, opening, minWeight, maxWeight, tradeLimit, cashFloor, model } = portfolio;
  const scaled = scalePlan(unitPlan, wealth);
  const snap = (value: number, limits: readonly number[]): number =>
    (limits.find((limit) => Math.abs(value - limit) <= ROUNDING * wealth) ?? value) + 0;
  const limitsOn = (i: number): number[] => [0, minWeight[i] * wealth, maxWeight[i] * wealth];
  const initial = opening?.holdings ?? scaled.initial.map((money, i) => snap(money, limitsOn(i)));
  const initialCash = opening?.cash ?? snap(scaled.initialCash, [0, cashFloor * wealth]);
  const holdings = initial.map((held, i) => {
    const most = Number((tradeLimit[i] * wealth).toPrecision(15));
    return snap(held + scaled.trades[0][i], [held, ...limitsOn(i), held + most, held - most]);
  });
  const trades = holdings.map((money, i) => {
    const most = Number((tradeLimit[i] * wealth).toPrecision(15));
    return Math.max(-most, Math.min(most, money - initial[i])) + 0;
  });
  const position = { holdings: Float64Array.from(initial), cash: initialCash };
  const levy = levyToday(portfolio, unitPlan);
  const costs = new Ledger(portfolio, wealth).trade(position, trades) + wealth * (levy?.costs ?? 0);
  if (levy) position.cash -= wealth * (levy.tax + levy.costs);
  return {
    decision: { assets: model.assets, holdings, cash: snap(position.cash, [0, cashFloor * wealth]), trades, costs },
    plan: { initial, initialCash, trades: [trades, ...scaled.trades.slice(1)] },
    levy,
  };
}
