import { Random } from '../../numeric/random.js';
import { priceLevel } from '../problem/cash-flows.js';
import { netStart } from '../problem/problem.js';
import { readAt, RuleReader, type Rule } from '../problem/rule.js';
import { STREAMS } from '../problem/streams.js';
import type { Setup } from '../step/setup.js';
import { allowsLeverage } from '../terms/combine.js';
import { LEAST_GROWTH } from '../wealth/growth-kernel.js';
import type { Frictions } from './frictions.js';

/** A shortfall below this share of the starting wealth is rounding. */
export const ROUNDING = 1e-9;
/** Read between nodes, a rule may spend this share of the floor where it means all of it. */
export const NEAR_FLOOR = 0.99;
/** A future looks up its mix at most so many times. */
const MOST_CHOICES = 240;

/**
 * Many futures of wealth alone, all advanced a period at a time. Each follows a rule with shocks of its own, borrows the
 * frictions of one full path, and keeps one error of the means and one of inflation throughout.
 */
export class Futures {
  period: number = 0;
  /** By path, in today's money: the wealth as `period` begins, and what the period before it spent. */
  readonly wealth: Float64Array;
  readonly spending: Float64Array;
  /** By path: the price level over the expected one, and whether its money has run out. */
  readonly prices: Float64Array;
  readonly ruined: Uint8Array;
  /** By period: the share of paths that first run out in it. */
  readonly ruinIn: Float64Array;
  /** The mean of all that goes unpaid, with each period counted by the chance of being alive. */
  unpaid: number = 0;
  private readonly reader: RuleReader;
  private readonly random: Random;
  private readonly shocks: Float64Array;
  /** By path: its error of the mean, in standard deviations of a period; and the growth of `prices` in a period. */
  private readonly meanErrors: Float64Array;
  private readonly strays: Float64Array;
  /** By path: what its own surprises, in place of its full path's, add to the mean. */
  private readonly echoes: Float64Array;
  /** By mix. */
  private readonly growths: Float64Array;
  private readonly stds: Float64Array;
  /** By path: those of the mix that it last chose. */
  private readonly ownGrowth: Float64Array;
  private readonly ownStd: Float64Array;
  /** Where returns are rows of history: their surprises, in standard deviations. */
  private readonly history?: Float64Array;

  constructor(
    private readonly setup: Setup,
    rule: Rule,
    private readonly frictions: Frictions,
    readonly paths: number,
    seed: number,
  ) {
    const { portfolio, forecast } = setup;
    const { evidenceYears = Infinity, periodsPerYear } = portfolio.forecastModel;
    this.reader = new RuleReader(rule);
    this.growths = Float64Array.from(rule.mixes, ({ growth }) => growth);
    this.stds = Float64Array.from(rule.mixes, ({ std }) => std);
    this.random = new Random(seed, STREAMS.futures);
    [this.wealth, this.spending, this.prices, this.shocks, this.echoes] = [netStart(portfolio), 0, 1, 0, 0].map(
      (start) => new Float64Array(paths).fill(start),
    );
    [this.ownGrowth, this.ownStd] = [rule.mixes[0].growth, rule.mixes[0].std].map((start) =>
      new Float64Array(paths).fill(start),
    );
    [this.ruined, this.ruinIn] = [new Uint8Array(paths), new Float64Array(portfolio.periods)];
    this.meanErrors = evenNormals(paths, Math.cos).map((z) => z / Math.sqrt(evidenceYears * periodsPerYear));
    this.strays = evenNormals(paths, Math.sin).map((z) => Math.exp(z * portfolio.inflationRisk));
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
    const { shocks, random, history, paths } = this;
    if (history) {
      for (let path = 0; path < paths; path++) shocks[path] = history[random.integer(history.length)];
      return;
    }
    const { forecast } = this.setup;
    forecast.stream.swap(random);
    forecast.drawShocks(shocks);
    forecast.stream.swap(random);
  }

  private pass(period: number): void {
    const { wealth, spending, prices, ruined, shocks, meanErrors, strays, echoes, paths } = this;
    const { growths, stds, ownGrowth, ownStd } = this;
    const { portfolio, forecast } = this.setup;
    const reader = this.reader.at(period);
    const { growth: extra, std: extraStd, ruleStd, level, surprise } = this.frictions.periods[period];
    const unit = portfolio.wealth / priceLevel(portfolio, period + 1);
    const fixed = unit * portfolio.fixedFlows[period];
    const indexed = unit * portfolio.forecastFlows[period] - fixed;
    const [spends, chooses, echo] = [
      reader.spends && period > 0,
      stds.length > 1 && period % Math.ceil(portfolio.periods / MOST_CHOICES) === 0,
      this.frictions.echo,
    ];
    const leastSpending = spends ? portfolio.life!.leastSpending * NEAR_FLOOR : 0;
    // Only debt can take wealth below zero. Otherwise a withdrawal goes unpaid.
    const borrows = allowsLeverage(portfolio);
    const rounding = ROUNDING * portfolio.wealth;
    const deflator = 1 / (1 + portfolio.inflation);
    const leastGrowth = borrows ? -Infinity : LEAST_GROWTH;
    let newlyRuined = 0;
    let unpaid = 0;
    for (let path = 0; path < paths; path++) {
      const k = path % extra.length;
      const spent = spends ? reader.spending(wealth[path]) : 0;
      const invested = wealth[path] - spent;
      let growth = 1 + portfolio.borrowRate;
      if (invested > 0) {
        if (chooses) {
          const choice = reader.choice(invested);
          ownGrowth[path] = readAt(growths, choice);
          ownStd[path] = readAt(stds, choice);
        }
        const own = ownStd[path];
        // A path that holds less risk than its full path has that much less of its friction.
        const part = own < ruleStd[k] ? own / ruleStd[k] : 1;
        const std = Math.max(0, own + part * extraStd[k]);
        const shock = std * level[path % level.length] * shocks[path];
        growth = Math.max(
          leastGrowth,
          ownGrowth[path] + part * extra[k] + echoes[path] + std * meanErrors[path] + shock,
        );
        if (echo !== 0) echoes[path] = forecast.persistence * echoes[path] + echo * (shock - surprise[k]);
      }
      prices[path] *= strays[path];
      const next = (invested * growth * deflator) / strays[path] + indexed + fixed / prices[path];
      const owed = invested < 0 ? invested : 0;
      const short = (spent < leastSpending ? leastSpending - spent : 0) + (next < owed ? owed - next : 0);
      if (short > rounding) {
        newlyRuined += 1 - ruined[path];
        ruined[path] = 1;
        unpaid += short;
      }
      spending[path] = spent;
      wealth[path] = borrows || next > 0 ? next : 0;
    }
    this.ruinIn[period] = newlyRuined / paths;
    this.unpaid += (portfolio.alive[period] * unpaid) / paths;
  }
}

/** One of Box and Muller's two independent normals, from points that cover the square evenly. Odd entries mirror even ones. */
function evenNormals(count: number, side: (angle: number) => number): Float64Array {
  return new Float64Array(count).map((_, k) => {
    const pair = (k >> 1) + 1;
    return (
      (k % 2 === 0 ? 1 : -1) *
      Math.sqrt(-2 * Math.log((pair * Math.SQRT2) % 1)) *
      side(2 * Math.PI * ((pair * Math.sqrt(3)) % 1))
    );
  });
}
