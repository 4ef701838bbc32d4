import { Arena } from '../../numeric/arena.js';
import { Random } from '../../numeric/random.js';
import { marketOf } from '../../returns/models/model.js';
import type { Plan } from '../problem/plan.js';
import type { Portfolio } from '../problem/problem.js';
import { STREAMS } from '../problem/streams.js';
import { FixedPolicy } from './policy.js';
import { TreeWalk } from './tree-walk.js';

const PATHS = 500;
const PERCENTILES = [5, 25, 50, 75, 95];
const NOTICEABLE_BREACH = 1e-6;

/** Simulated wealth under the fixed plan. */
export interface WealthFan {
  readonly paths: number;
  readonly percentiles: readonly number[];
  /** In money: one row for the end of each period, one column per percentile. */
  readonly wealth: readonly (readonly number[])[];
}

/** The share of paths on which each thing happens at least once. */
export interface Hazards {
  readonly pastBliss: number;
  readonly belowFloor: number;
  readonly ruined: number;
  /** No trade could meet all the limits. */
  readonly breached: number;
}

export function simulateWealth(portfolio: Portfolio, plan: Plan, seed: number): { fan: WealthFan; hazards: Hazards } {
  const wealth = Array.from({ length: portfolio.periods }, () => new Float64Array(PATHS));
  const breached = new Set<number>();
  Arena.using((arena) => {
    const policy = new FixedPolicy(arena, portfolio, plan);
    let path = 0;
    const observe = (period: number, value: number): void => {
      wealth[period][path] = value;
      if (period + 1 < portfolio.periods && policy.breach > NOTICEABLE_BREACH) breached.add(path);
    };
    const market = marketOf(arena, portfolio.model, portfolio.cashRate);
    const walk = new TreeWalk(portfolio, market, plan, policy, { children: 1, exact: false, observe });
    const random = new Random(seed, STREAMS.fan);
    for (; path < PATHS; path++) walk.branch(random, false);
  });
  const share = (happens: (value: number) => boolean): number =>
    wealth[0].filter((_, path) => wealth.some((values) => happens(values[path]))).length / PATHS;
  const { bliss, floor } = portfolio.utilities.at(-1)!;
  const hazards = {
    pastBliss: share((value) => value > bliss),
    belowFloor: share((value) => value < floor),
    ruined: share((value) => value <= 0),
    breached: breached.size / PATHS,
  };
  const rows = wealth.map((values) => {
    values.sort();
    return PERCENTILES.map((percent) => portfolio.wealth * values[Math.round((percent / 100) * (PATHS - 1))]);
  });
  return { fan: { paths: PATHS, percentiles: PERCENTILES, wealth: rows }, hazards };
}
