import { InputError } from '../errors.js';
import { Arena } from '../numeric/arena.js';
import { requireFeasible } from '../portfolio/conflicts.js';
import type { MethodName, MethodOptions } from '../portfolio/method.js';
import type { Portfolio } from '../portfolio/problem.js';
import { openingOf, Settlement } from '../portfolio/settlement.js';
import { Assessor } from '../portfolio/tuned/assessor.js';
import { Planner } from '../portfolio/tuned/planner.js';
import { optimise, type TunedResult } from '../portfolio/tuned/solve.js';
import { book } from './booking.js';
import { hasCashFlows, requireFeasibleLater } from './later-conflicts.js';
import { loadMethod } from './methods.js';
import type { Decision } from './result.js';

export interface SolveOptions extends Partial<MethodOptions> {
  /** Default: tuned DSA. */
  readonly method?: MethodName;
}

export const DEFAULT_SEED = 1;

/** Runs a method, and makes today's part of its plan exactly feasible. */
export async function solve(planner: Planner, assessor: Assessor, options: SolveOptions): Promise<TunedResult> {
  const { portfolio } = planner;
  const { method = 'dsa', seed = DEFAULT_SEED, iterations, timeLimit } = options;
  if (!Number.isSafeInteger(seed)) throw new InputError(`seed must be a whole number, not ${seed}.`);
  if (iterations !== undefined && !(Number.isInteger(iterations) && iterations >= 1)) {
    throw new InputError(`iterations must be a whole number of 1 or more, not ${iterations}.`);
  }
  if (timeLimit !== undefined && !(timeLimit > 0))
    throw new InputError(`timeLimit must be above 0 seconds, not ${timeLimit}.`);
  requireFeasible(portfolio, { held: portfolio.held, wealth: 1 }, 'today');
  if (method === 'dsa') {
    const result = await optimise(planner, assessor, { ...options, seed });
    requireFeasibleLater(portfolio, result.plan);
    return result;
  }
  // Another method's plan may break a later limit that can be met, so tuned DSA decides whether they conflict.
  if (hasCashFlows(portfolio)) await solve(planner, assessor, { seed });
  const result = await (await loadMethod(method))(portfolio, { ...options, seed });
  const { initial, trades } = result.plan;
  const holdings = settleToday(
    planner,
    initial.map((held, i) => held + trades[0][i]),
  );
  const opening = openingOf(portfolio, holdings);
  return { ...result, holdings, plan: { ...opening, trades: [...opening.trades, ...trades.slice(1)] } };
}

function settleToday({ portfolio, setup }: Planner, target: ArrayLike<number>): Float64Array {
  const held = portfolio.held ?? new Float64Array(target.length);
  return new Settlement(setup.market.arena, portfolio, portfolio.held === null).settle(target, held, 1);
}

/** Today's decision alone, on this thread: what `allocate` advises, without its evaluation. */
export async function decide(portfolio: Portfolio, options: SolveOptions = {}): Promise<Decision> {
  const arena = Arena.acquire();
  try {
    const planner = new Planner(arena, portfolio);
    return book(portfolio, (await solve(planner, new Assessor(planner), options)).plan).decision;
  } finally {
    arena.release();
  }
}

/** The best decision for one period alone, under the same costs and limits. */
export function decideSinglePeriod(portfolio: Portfolio): Decision {
  requireFeasible(portfolio, { held: portfolio.held, wealth: 1 }, 'today');
  return Arena.using((arena) => {
    const planner = new Planner(arena, portfolio);
    return book(portfolio, openingOf(portfolio, settleToday(planner, new Assessor(planner).singlePeriod()))).decision;
  });
}
