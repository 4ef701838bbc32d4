import type { Arena } from '../../numeric/arena.js';
import { Random } from '../../numeric/random.js';
import { priceLevel } from '../problem/cash-flows.js';
import { netStart } from '../problem/problem.js';
import { RuleReader, type Rule } from '../problem/rule.js';
import { STREAMS } from '../problem/streams.js';
import type { Setup } from '../step/setup.js';
import { allowsLeverage } from '../terms/combine.js';
import { LEAST_GROWTH } from '../wealth/growth-kernel.js';
import type { Frictions } from './frictions.js';
import { MOST_FULL_PATHS } from './full-paths.js';
import { FuturePaths, FutureTerms } from '../kernels.generated.js';

/** A shortfall below this share of the starting wealth is rounding. */
export const ROUNDING = 1e-9;
/** Read between nodes, a rule may spend this share of the floor where it means all of it. */
export const NEAR_FLOOR = 0.99;
/** A future looks up its mix at most so many times. */
const MOST_CHOICES = 240;

/** Room for an even number of futures. One `Futures` at a time may use it. */
export function roomForFutures(arena: Arena, paths: number): FuturePaths {
  return new FuturePaths(arena, { length: paths, friction: arena.matrix(4, MOST_FULL_PATHS) });
}

/**
 * Many futures of wealth alone, all advanced a period at a time. Each follows a rule with shocks of its own, borrows the
 * frictions of one full path, and keeps one error of the means and one of inflation throughout.
 */
export class Futures {
  period: number = 0;
  readonly paths: number;
  /** See `FuturePaths`. */
  readonly wealth: Float64Array;
  readonly spending: Float64Array;
  readonly prices: Float64Array;
  readonly ruined: Float64Array;
  /** By period: the share of paths that first run out in it. */
  readonly ruinIn: Float64Array;
  /** The mean of all that goes unpaid, with each period counted by the chance of being alive. */
  unpaid: number = 0;
  private readonly reader: RuleReader;
  private readonly random: Random;
  /** Where returns are rows of history: their surprises, in standard deviations. */
  private readonly history?: Float64Array;

  constructor(
    private readonly setup: Setup,
    rule: Rule,
    private readonly frictions: Frictions,
    private readonly room: FuturePaths,
    seed: number,
  ) {
    const { portfolio, forecast } = setup;
    const { evidenceYears = Infinity, periodsPerYear } = portfolio.forecastModel;
    this.reader = new RuleReader(rule);
    this.random = new Random(seed, STREAMS.futures);
    this.paths = room.length;
    [this.wealth, this.spending, this.prices, this.ruined] = [room.wealth, room.spending, room.prices, room.ruined].map(
      ({ data }) => data,
    );
    this.ruinIn = new Float64Array(portfolio.periods);
    const { arena } = room;
    const borrows = allowsLeverage(portfolio);
    const terms = new FutureTerms(arena, {
      ...{ ...rule.grid, mixCount: rule.mixes.length, borrows, borrowRate: portfolio.borrowRate },
      growths: arena.vector(rule.mixes.map(({ growth }) => growth)),
      stds: arena.vector(rule.mixes.map(({ std }) => std)),
      ...{ leastSpending: (portfolio.life?.leastSpending ?? 0) * NEAR_FLOOR, rounding: ROUNDING * portfolio.wealth },
      ...{ leastGrowth: borrows ? -Infinity : LEAST_GROWTH, deflator: 1 / (1 + portfolio.inflation) },
      ...{ persistence: forecast.persistence, echo: frictions.echo },
    });
    room.begin(terms, netStart(portfolio), 1 / Math.sqrt(evidenceYears * periodsPerYear), portfolio.inflationRisk);
    if (forecast.normal) return;
    const { weights } = frictions;
    const held = forecast.vector(weights.some(Boolean) ? weights : weights.map(() => 1));
    const gains = Float64Array.from(forecast.risk.rows, (row) => forecast.arena.dot(row, held));
    const std = Math.sqrt(gains.reduce((total, gain) => total + gain ** 2, 0) / gains.length);
    this.history = gains.map((gain) => gain / std || 0);
  }

  /** The chance of having run out so far, while alive. */
  get chanceOfRuin(): number {
    return this.ruinIn.reduce((total, share, t) => total + share * this.setup.portfolio.alive[t], 0);
  }

  /** Advances to the start of a period. Default: to the horizon. */
  run(until: number = this.ruinIn.length): this {
    for (; this.period < until; this.period++) {
      this.drawShocks();
      this.pass(this.period);
    }
    return this;
  }

  private drawShocks(): void {
    const { random, history, paths } = this;
    const { shocks } = this.room;
    if (history) {
      for (let path = 0; path < paths; path++) shocks.data[path] = history[random.integer(history.length)];
      return;
    }
    const { forecast } = this.setup;
    forecast.stream.swap(random);
    forecast.drawShocks(shocks, paths);
    forecast.stream.swap(random);
  }

  private pass(period: number): void {
    const { room, paths } = this;
    const { portfolio } = this.setup;
    const { from, to, along, rule, spends } = this.reader.at(period);
    const { growth, std, ruleStd, level, surprise } = this.frictions.periods[period];
    [growth, std, ruleStd, surprise].forEach((figures, k) => room.friction.rows[k].data.set(figures));
    room.fullPaths = growth.length;
    const unit = portfolio.wealth / priceLevel(portfolio, period + 1);
    room.fixed = unit * portfolio.fixedFlows[period];
    room.indexed = unit * portfolio.forecastFlows[period] - room.fixed;
    if (spends && period > 0) room.spend(from.spending!, to.spending!, along);
    if (rule.mixes.length > 1 && period % Math.ceil(portfolio.periods / MOST_CHOICES) === 0)
      room.choose(from.choices, to.choices, along);
    room.pass(level, spends && period > 0);
    this.ruinIn[period] = room.newlyRuined / paths;
    this.unpaid += (portfolio.alive[period] * room.unpaid) / paths;
  }
}
