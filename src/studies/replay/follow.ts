import { mean, sum } from '../../numeric/statistics.js';
import { followRule, type PlanRule } from '../../portfolio/allocation/plan-rule.js';
import type { Draft } from '../../portfolio/allocation/result.js';
import { NEAR_FLOOR, ROUNDING } from '../../portfolio/evaluation/futures.js';
import { priceLevel } from '../../portfolio/problem/cash-flows.js';
import { Ledger, wealthOf, type Position } from '../../portfolio/problem/ledger.js';
import type { Portfolio } from '../../portfolio/problem/problem.js';
import { readAt } from '../../portfolio/problem/rule.js';
import { Walk, type Move } from '../../portfolio/walk/walk.js';
import type { LongHistory } from './history.js';

/** Costs come out of what is invested, which changes them a little. */
const COST_PASSES = 3;

export interface ReplayedStart {
  /** The first year, month or day of its returns. */
  readonly start: string;
  /** Years until a payment first fell short, however old the investor is by then. Null if none did. */
  readonly ranOutAfter: number | null;
  readonly unpaid: number;
  /** At the horizon. */
  readonly left: number;
  readonly reachedGoal: boolean | null;
  /** Where the plan chooses it: the mean and the lowest of all periods, each for a year. */
  readonly spending?: { readonly mean: number; readonly least: number };
}

/** The growth between two places in the rows. A row's return is spread evenly over it. */
function growthOf(rates: Float64Array): (from: number, to: number) => number {
  const logs = [0];
  for (const rate of rates) logs.push(logs.at(-1)! + Math.log(Math.max(1e-12, 1 + (rate || 0))));
  return (from, to) => Math.exp(readAt(logs, Math.min(to, rates.length)) - readAt(logs, from));
}

/**
 * Walks from a row of history: today's decision first, and then all the way to the rule's mix in every period.
 * @param held The assets that `history.returns` belong to.
 */
export function followFrom(
  plan: Draft & { rule: PlanRule },
  portfolio: Portfolio,
  held: readonly number[],
  history: LongHistory,
): (row: number) => ReplayedStart {
  const { wealth: unit, periods, forecastFlows, fixedFlows, goal, life } = portfolio;
  const { periodsPerYear } = portfolio.model;
  const rows = history.rowsPerYear / periodsPerYear;
  const growths = history.returns.map(growthOf);
  const [inflation, interest] = [history.inflation, history.cash].map((column) => column && growthOf(column.rates));
  // The ledger reads the interest of each period from here.
  const rates = { ...portfolio };
  const ledger = new Ledger(rates, unit);
  const [trades, excess] = [0, 0].map(() => new Float64Array(plan.assets.length));
  const state = { excess: { data: excess } };

  /** Sets `trades` to reach these weights of what their own costs leave of the money, and returns the costs. */
  const tradeTo = ({ holdings }: Position, weights: readonly number[], money: number): number => {
    let costs = 0;
    for (let pass = 0; pass < COST_PASSES; pass++) {
      for (const i of held) trades[i] = weights[i] * Math.max(0, money - costs) - holdings[i];
      costs = held.reduce((total, i) => total + ledger.cost(i, trades[i]), 0);
    }
    return costs;
  };

  return (row) => {
    const prices = Array.from(
      { length: periods + 1 },
      (_, t) => inflation?.(row, row + t * rows) ?? priceLevel(portfolio, t),
    );
    const flows = fixedFlows.map(
      (fixed, t) => unit * (fixed + ((forecastFlows[t] - fixed) * prices[t + 1]) / priceLevel(portfolio, t + 1)),
    );
    const [spent, shortfalls] = [[plan.spending ?? 0], new Float64Array(periods)];
    const next = (_: unknown, t: number): typeof state => {
      const [from, to] = [row + t * rows, row + (t + 1) * rows];
      rates.cashRate = interest ? interest(from, to) - 1 : portfolio.cashRate;
      rates.borrowRate = rates.cashRate + portfolio.borrowRate - portfolio.cashRate;
      held.forEach((i, k) => (excess[i] = growths[k](from, to) - 1 - rates.cashRate));
      return state;
    };
    const decide = (t: number, _: unknown, position: Position): Move => {
      if (t === 0) return { trades: trades.fill(0) };
      const money = wealthOf(position);
      const { spending: real, weights } = followRule(plan.rule, t, money / prices[t]);
      const costs = tradeTo(position, weights, money - real * prices[t]);
      const spending = Math.max(0, Math.min(real * prices[t], money - costs));
      spent.push(spending / prices[t]);
      if (life && spent[t] < NEAR_FLOOR * life.leastSpending) shortfalls[t] = life.leastSpending - spent[t];
      return { trades, spending };
    };
    const position = { holdings: Float64Array.from(plan.holdings), cash: plan.cash };
    // What cannot be paid is not owed, and later deposits start afresh.
    const passed = ({ period, wealth }: Walk<typeof state>): void => {
      if (wealth >= 0) return;
      shortfalls[period - 1] -= wealth / prices[period];
      position.holdings.fill(0);
      position.cash = 0;
    };
    new Walk(ledger, position, { first: state, flows, next }, { passed }).follow({ decide });
    const first = shortfalls.findIndex((short) => short > ROUNDING * unit);
    const left = wealthOf(position) / prices[periods];
    return {
      start: history.labels[row],
      ranOutAfter: first < 0 ? null : (first + 1) / periodsPerYear,
      unpaid: first < 0 ? 0 : sum(shortfalls),
      left,
      reachedGoal: goal === null ? null : first < 0 && left >= (goal * unit) / priceLevel(portfolio, periods),
      ...(plan.spending !== undefined && {
        spending: { mean: mean(spent) * periodsPerYear, least: Math.min(...spent) * periodsPerYear },
      }),
    };
  };
}
