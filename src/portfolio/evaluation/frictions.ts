import { Random } from '../../numeric/random.js';
import { STREAMS } from '../problem/streams.js';
import { mean, sum } from '../../numeric/statistics.js';
import { priceLevel } from '../problem/cash-flows.js';
import { readAt, RuleReader, type Rule } from '../problem/rule.js';
import type { Setup } from '../step/setup.js';
import { GROWTH, INVESTED, LEVEL, STD, SURPRISE, TRACED, type FullPaths } from './full-paths.js';

/** A path with less than this share of the mean wealth has nearly run out, and what it does says little of the others. */
const NEARLY_OUT = 0.1;
const SPELLS = 500;

/** How each full path differs from a rule in one period, through costs, bands, limits on trades and the market's state. */
export interface Friction {
  /** What it adds to the rule's growth and to its long-run standard deviation, where that is `ruleStd`. */
  readonly growth: Float64Array;
  readonly std: Float64Array;
  readonly ruleStd: Float64Array;
  /** The root of the risk level, on these paths or on others, and each path's surprise. */
  readonly level: Float64Array;
  readonly surprise: Float64Array;
}

export interface Frictions {
  readonly periods: readonly Friction[];
  /** Under a model with memory: the share of a surprise that enters the next period's mean. */
  readonly echo: number;
  /** The mean weights, which give the rows of a history their shape. */
  readonly weights: readonly number[];
}

/** @param seed Where the trades take no notice of spells of risk: draws those anew, so that few full paths need not mean few spells. */
export function frictionsOf(
  { portfolio, forecast }: Setup,
  rule: Rule,
  { traces, mix }: FullPaths,
  seed?: number,
): Frictions {
  forecast.stream.take(new Random(seed ?? 0, STREAMS.spells));
  const levels = forecast.arena.vector(seed === undefined ? 0 : SPELLS);
  levels.data.fill(forecast.today.riskLevel);
  const reader = new RuleReader(rule);
  const [growths, stds] = [rule.mixes.map(({ growth }) => growth), rule.mixes.map(({ std }) => std)];
  const periods = Array.from({ length: portfolio.periods }, (_, period): Friction => {
    const [growth, std, ruleStd, own, surprise] = [0, 1, 2, 3, 4].map(() => new Float64Array(traces.length));
    const level = seed === undefined ? own : levels.data.map(Math.sqrt);
    forecast.drawLevels(levels, levels.length);
    const [at, unit] = [period * TRACED, portfolio.wealth / priceLevel(portfolio, period)];
    const least = (NEARLY_OUT * sum(traces.map((trace) => Math.max(0, trace[at + INVESTED])))) / traces.length;
    const sound = traces.filter((trace) => trace[at + INVESTED] > least);
    traces.forEach((path, k) => {
      own[k] = path[at + LEVEL];
      const trace = path[at + INVESTED] > least ? path : sound[k % sound.length];
      if (!trace) return;
      const choice = reader.at(period).choice(unit * trace[at + INVESTED]);
      ruleStd[k] = readAt(stds, choice);
      growth[k] = trace[at + GROWTH] - readAt(growths, choice);
      std[k] = trace[at + STD] / trace[at + LEVEL] - ruleStd[k];
      surprise[k] = trace[at + SURPRISE];
    });
    return { growth, std, ruleStd, level, surprise };
  });
  let [along, squares] = [0, 0];
  for (let t = 1; t < periods.length && forecast.persistence > 0; t++)
    periods[t - 1].surprise.forEach((surprise, k) => {
      along += surprise * (periods[t].growth[k] - forecast.persistence * periods[t - 1].growth[k]);
      squares += surprise ** 2;
    });
  const weights = mix[0].weights.map((_, i) => mean(mix.map((mark) => mark.weights[i])));
  return { periods, echo: along / squares || 0, weights };
}

/** The same spells of risk for a mix that is held free of cost. */
export function spellsOnly({ periods, weights }: Frictions): Frictions {
  const none = new Float64Array(periods[0].growth.length);
  return {
    periods: periods.map(({ level }) => ({ growth: none, std: none, ruleStd: none, surprise: none, level })),
    echo: 0,
    weights,
  };
}
