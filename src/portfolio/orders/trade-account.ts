import { InputError } from '../../errors.js';
import type { ReturnModel } from '../../returns/models/model.js';
import type { Draft } from '../allocation/result.js';
import { excessesOf } from '../limits/excesses.js';
import { readRisks } from '../limits/risk-gauge.js';
import { Ledger } from '../problem/ledger.js';
import { readyToSolve } from '../mixes/follow-target.js';
import { heldElsewhere } from '../problem/other-accounts.js';
import { OrderTax } from './order-tax.js';
import { definePortfolio, indexOf, type Portfolio } from '../problem/problem.js';
import { needsChoice, roleOf, withChoice } from '../selection/choice.js';
import { limitRow, rowPart, type LimitRow } from '../terms/term.js';
import type { LotOrder, SharedLimit } from './round-orders.js';

/** Rounding may pass a limit on risk by this share of it, which is far within the error of any forecast. */
const RISK_ROUNDING = 1e-3;

/** A limit, and the money by which it is exceeded. */
export interface Breach {
  readonly limit: string;
  readonly excess: number;
}

/** Today's position at the list's prices, and the plan's trades. All in money. */
export interface Account {
  readonly portfolio: Portfolio;
  readonly held: readonly number[];
  readonly cash: number;
  readonly wealth: number;
  readonly planned: readonly number[];
  /** The part of each order that is a trade with costs: all of it, except in a free first split. */
  readonly paid: readonly number[];
  /** The part of `held` that lies in other accounts. */
  readonly elsewhere: readonly number[];
  readonly tax?: OrderTax;
}

export function openAccount(
  { freeSplit, plan, holdings, trades, settings, wealth, lots, cashElsewhere, tax, target }: Draft,
  model: ReturnModel,
  prices: readonly (number | null)[],
  shares: readonly number[] | null | undefined,
): Account {
  const start = freeSplit ? { wealth } : { holdings: plan.initial, cash: plan.initialCash, lots, cashElsewhere };
  const defined = definePortfolio(model, start, settings);
  // Which lots are best depends on what the plan found tax later to be worth.
  const stated = tax
    ? { ...defined, book: readyToSolve(defined, settings, target && Float64Array.from(target.weights)).book }
    : defined;
  const portfolio = withChoice(stated, needsChoice(stated) ? holdings.map(roleOf) : undefined);
  const held = prices.map((price, i) => (freeSplit ? 0 : price && shares?.[i] ? shares[i] * price : plan.initial[i]));
  const cash = freeSplit ? wealth : plan.initialCash;
  const worth = held.reduce((total, value) => total + value, cash);
  if (!(worth > 0)) throw new InputError(`At these prices the holdings and cash add up to ${worth}. Check the prices.`);
  const repriced = held.map((value, i) => value / plan.initial[i] || 1);
  return {
    elsewhere: Array.from(heldElsewhere(lots ?? [], indexOf(model)), (value, i) => value * repriced[i]),
    tax: tax && new OrderTax(portfolio, repriced, trades),
    portfolio,
    held,
    cash,
    wealth: worth,
    planned: freeSplit ? holdings : trades,
    paid: trades.map((trade, i) => (!freeSplit ? 1 : trade === 0 ? 0 : trade / holdings[i])),
  };
}

/** What an order of this value costs, with its fee. */
export function costOf({ portfolio, paid }: Account, i: number, value: number): number {
  return new Ledger(portfolio, portfolio.wealth).cost(i, paid[i] * value);
}

/** The order that takes asset `i` towards the holding `goal`. A goal of 0 closes the position exactly. */
export function lotOrder(
  { portfolio, held, wealth, planned, paid, elsewhere }: Account,
  i: number,
  lot: number,
  goal: number,
): LotOrder {
  const exit = -held[i];
  const reach = (limits: Float64Array): number => (paid[i] === 0 ? Infinity : (limits[i] * portfolio.wealth) / paid[i]);
  const limits = [
    Math.max(portfolio.minWeight[i] * wealth + exit, -reach(portfolio.sellLimit)),
    Math.min(portfolio.maxWeight[i] * wealth + exit, reach(portfolio.buyLimit)),
  ] as const;
  if (goal === 0) return { asset: i, wanted: exit, lot, range: [exit, exit], limits };
  const range =
    planned[i] > 0
      ? ([0, goal < 0 ? Math.max(0, exit) : Infinity] as const)
      : ([goal > 0 ? Math.min(0, exit + elsewhere[i]) : -Infinity, 0] as const);
  return { asset: i, wanted: planned[i], lot, range, limits };
}

/** A limit's row, less what today's position uses of it. */
export function sharedLimit(account: Account, row: LimitRow): SharedLimit {
  const { held, wealth, paid, tax } = account;
  const before = (i: number): number => rowPart(row, i, held[i], 0, 0);
  return {
    room: held.reduce((room, _, i) => room - before(i), row.share * wealth - row.costs * (tax?.planned ?? 0)),
    use: (i, amount) =>
      rowPart(
        row,
        i,
        held[i] + amount,
        paid[i] * amount,
        costOf(account, i, amount) + (tax?.beyondPlan(i, amount) ?? 0),
      ) - before(i),
  };
}

/** Each limit on risk as a row: its tangent at the planned holdings. */
export function riskRows({ portfolio }: Account, { holdings, wealth, costs, tax }: Draft): LimitRow[] {
  return readRisks(portfolio, portfolio.risks, holdings, wealth - costs - Math.max(0, tax?.due ?? 0)).flatMap(
    ({ slope, perWealth }, l) => {
      const { name, share } = portfolio.risks[l];
      const room = (1 + RISK_ROUNDING / 2) * share - perWealth;
      return limitRow(name, holdings.length, room, { bounds: 'mix', coefficients: slope, costs: room });
    },
  );
}

/** The limits that orders of these values leave exceeded. */
export function breachesOf({ portfolio, held, wealth, paid, tax }: Account, values: readonly number[]): Breach[] {
  const [after, trades] = [held.map((money, i) => money + values[i]), values.map((value, i) => paid[i] * value)];
  return excessesOf(portfolio, after, trades, wealth, tax?.setAside(values))
    .filter(({ limit, share }) => share > (limit.shape === 'risk' ? RISK_ROUNDING * limit.share : 0))
    .map(({ limit: { name }, asset, share }) => ({
      limit: asset === undefined ? name : `${name} of ${portfolio.model.assets[asset]}`,
      excess: share * wealth,
    }));
}
