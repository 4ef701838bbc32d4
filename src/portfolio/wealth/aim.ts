import { sum } from '../../numeric/statistics.js';
import { priceLevel } from '../problem/cash-flows.js';
import type { Life } from '../problem/life.js';
import type { Portfolio } from '../problem/problem.js';
import { createUtility } from '../problem/utility.js';

/** The usual price of running out, for each unit of risk aversion, where the first unit of wealth left is worth 1. */
const PRICE = 2;
/** Under a goal, what wealth beyond it counts against the chance of success: enough to settle ties. */
const TIE = 0.003;
/** What leaving every withdrawal unpaid adds to that price. */
const UNPAID = 0.3;
/** A bequest gives way once the spending above the floor has fallen to this share of what is typical. */
const HARDSHIP = 0.5;
/** Spending is near its floor within this share of what is typically spent above it. */
const NEAR_FLOOR = 0.25;
/** Where money has no other use, spending is this many times the typical. */
const LAVISH = 1e9;

export interface SpendingAim {
  /** The utility of one period's spending, and the spending at which its slope is this. */
  readonly utility: (money: number) => number;
  readonly withSlope: (slope: number) => number;
  /** By period: the chance of being alive, discounted. */
  readonly weights: readonly number[];
}

/**
 * What a life's plan maximises, in today's money: the mean of
 *
 *     Σ ends_t · left(W_t+1) + Σ weights_t · utility(spending_t) - the loss from running out.
 */
export interface Aim {
  /** By period: the chance that the plan ends with it. */
  readonly ends: readonly number[];
  readonly left: (wealth: number) => number;
  /** Far up, values grow as wealth to this power. */
  readonly power: number;
  /** The price of running out while alive that belongs to the aim itself. A limit on that chance may add to it. */
  readonly price: number;
  /** What all that is to come is worth if a period ends this much short, apart from that price. */
  readonly ruined: (period: number, shortfall: number) => number;
  readonly spending?: SpendingAim;
}

/** Each period's flow in today's money, with so much a period withdrawn where the most is sought. */
export function realFlows(portfolio: Portfolio, withdrawn: number = 0): number[] {
  const { forecastFlows, wealth, life } = portfolio;
  return forecastFlows.map(
    (flow, t) => (flow * wealth + withdrawn * (life?.perUnitWithdrawn?.[t] ?? 0)) / priceLevel(portfolio, t + 1),
  );
}

export function aimOf(portfolio: Portfolio, life: Life, flows: readonly number[]): Aim {
  const { alive, periods, wealth } = portfolio;
  // Below 1, the price that keeps the plan as safe as a fixed mix would decide everything anyway.
  const riskAversion = Math.max(1, portfolio.riskAversion);
  const goal = life.objective === 'goal' ? (wealth * (portfolio.goal ?? 0)) / priceLevel(portfolio, periods) : 0;
  const ends = flows.map((_, t) =>
    goal > 0 ? Number(t === periods - 1) : alive[t] - (t + 1 < periods ? alive[t + 1] : 0),
  );
  if (life.objective === 'spending') return spendingAim(portfolio, life, flows, ends);

  const due = tailSums(flows.map((flow, t) => alive[t] * Math.max(0, -flow)));
  const scale = Math.max(goal, due[0], wealth / 100);
  const [power, weight] = life.objective === 'goal' ? [0, TIE] : [1 - riskAversion, 1];
  // With no offset, the level keeps its digits where it comes near its limit.
  const level = (money: number): number =>
    Math.abs(power) < 1e-6 ? Math.log1p(money / scale) : (1 + money / scale) ** power / power;
  const own = life.objective === 'goal' ? Number(goal === 0) : life.maxRuin === null ? PRICE * riskAversion : 0;
  const toEnd = tailSums(ends);
  return {
    ...{ ends, power, price: own },
    left: (money) => weight * level(money) + Number(goal > 0 && money >= goal),
    // Where the money must run out, later is better.
    ruined: (period) => weight * (toEnd[period] * level(0) - (UNPAID * due[period]) / scale),
  };
}

function spendingAim(
  { alive, wealth, riskAversion }: Portfolio,
  life: Life,
  flows: readonly number[],
  ends: number[],
): Aim {
  const weights = flows.map((_, t) => alive[t] / (1 + life.discount) ** t);
  const means = Math.max(wealth / 10, wealth - life.bequest + sum(flows.map((flow, t) => alive[t] * flow)));
  const { leastSpending: least } = life;
  const typical = Math.min(life.mostSpending || Infinity, Math.max(least, means / sum(alive.slice(0, -1))));
  // Only what is spent above the floor pleases. Near and below it a parabola takes over: going without is dire, but not infinitely so.
  const unit = Math.max(typical - least, NEAR_FLOOR * typical);
  const u = createUtility('power', riskAversion, 1, least > 0 ? NEAR_FLOOR : 0);
  const utility = (money: number): number => u.level((money - least) / unit);
  const slopeAt = (money: number): number => u.slope((money - least) / unit) / unit;
  const [knee, bend] = [u.slope(u.floor), u.curvature(u.floor)];
  const withSlope = (slope: number): number =>
    least +
    unit *
      (unit * slope > knee
        ? u.floor - (unit * slope - knee) / bend
        : Math.min(LAVISH, Math.max(0, unit * slope) ** (-1 / riskAversion)));
  const left = (money: number): number => -slopeAt(least + HARDSHIP * unit) * Math.max(0, life.bequest - money);
  const [toEnd, toSpend] = [ends, [...weights.slice(1), 0]].map(tailSums);
  return {
    ...{ ends, left, power: 1 - riskAversion, price: 0, spending: { utility, withSlope, weights } },
    ruined: (period, shortfall) =>
      toEnd[period] * left(0) + toSpend[period] * utility(0) - weights[period] * slopeAt(0) * shortfall,
  };
}

function tailSums(values: readonly number[]): number[] {
  const sums = [...values];
  for (let t = sums.length - 2; t >= 0; t--) sums[t] += sums[t + 1];
  return sums;
}
