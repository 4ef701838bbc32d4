import { InputError } from '../../errors.js';
import { placeIn, readAt, RuleReader, wealthAt, weightsAt, type Rule } from '../problem/rule.js';

/** Rows are dropped where a line between the others is this near: in places among the mixes, and as a share of spending. */
const NEAR = { choice: 0.1, spending: 0.002 };
/** A line between mixes further apart than this would cut the frontier's corners. */
const MOST_CHANGE = 2;

/** The rule at one period, as rows of rising wealth. Money is at today's prices. */
export interface RuleTable {
  readonly period: number;
  readonly wealth: readonly number[];
  /** What is spent as the period begins: 0 unless the plan chooses it. */
  readonly spending: readonly number[];
  /** What the rest is held in: a place in `mixes`, which may lie between two. */
  readonly mix: readonly number[];
}

/** What a plan holds and spends by time and wealth, if trading were free. Read it with `followRule`. */
export interface PlanRule {
  /** The safest first. What the weights leave is cash. */
  readonly mixes: readonly {
    readonly weights: readonly number[];
    readonly annualReturn: number;
    readonly annualVolatility: number;
  }[];
  /** About one a year. Periods between two take something of each. */
  readonly tables: readonly RuleTable[];
}

const rounded = (value: number): number => Number(value.toPrecision(6));

/** @param wealth Today's, which names the row of a rule that does not depend on wealth. */
export function publishRule(rule: Rule, periodsPerYear: number, wealth: number): PlanRule {
  const { grid, steps, mixes } = rule;
  const reader = new RuleReader(rule);
  const levels = Array.from({ length: grid.count }, (_, node) => (grid.count > 1 ? wealthAt(grid, node) : wealth));
  return {
    mixes: mixes.map(({ weights, growth, std }) => ({
      weights: Array.from(weights, (weight) => Math.round(1e6 * weight) / 1e6 + 0),
      annualReturn: (growth - 1) * periodsPerYear,
      annualVolatility: std * Math.sqrt(periodsPerYear),
    })),
    tables: steps.map(({ period }) => {
      const spending = levels.map((level) => reader.at(period).spending(level));
      const mix = levels.map((level, k) => reader.at(period).choice(level - spending[k]));
      const kept = keptRows(levels, mix, spending);
      const pick = (values: number[]): number[] => kept.map((k) => rounded(values[k]));
      return { period, wealth: pick(levels), spending: pick(spending), mix: pick(mix) };
    }),
  };
}

/** From each kept row, the slopes that pass near all later rows narrow until the next row lies outside them. */
function keptRows(levels: readonly number[], mix: readonly number[], spending: readonly number[]): number[] {
  const kept = [0];
  const cones = [mix, spending].map((values) => ({ values, low: -Infinity, high: Infinity }));
  for (let k = 1; k < levels.length; k++) {
    const slopeTo = (values: readonly number[], off: number = 0): number =>
      (values[k] + off - values[kept.at(-1)!]) / (levels[k] - levels[kept.at(-1)!]);
    const strays = cones.some(({ values, low, high }) => slopeTo(values) < low || slopeTo(values) > high);
    if (kept.at(-1)! < k - 1 && (strays || Math.abs(mix[k] - mix[kept.at(-1)!]) > MOST_CHANGE)) {
      kept.push(k - 1);
      for (const cone of cones) [cone.low, cone.high] = [-Infinity, Infinity];
    }
    for (const cone of cones) {
      const near = cone.values === mix ? NEAR.choice : NEAR.spending * spending[k];
      [cone.low, cone.high] = [
        Math.max(cone.low, slopeTo(cone.values, -near)),
        Math.min(cone.high, slopeTo(cone.values, near)),
      ];
    }
  }
  return [...new Set([...kept, levels.length - 1])];
}

export function ruleOf({ rule }: { readonly rule?: PlanRule }): PlanRule {
  if (!rule) throw new InputError('This plan has no rule. Allocate with the option rule: true.');
  return rule;
}

/** The two tables that a period lies between, and how far along. */
export function tablesAt({ tables }: PlanRule, period: number): { from: RuleTable; to: RuleTable; along: number } {
  const later = tables.findIndex((table) => table.period > period);
  const from = tables.at(later < 0 ? -1 : later - 1)!;
  const to = later < 0 || from.period === period ? from : tables[later];
  return { from, to, along: (period - from.period) / (to.period - from.period || Infinity) };
}

/** What a rule spends from this wealth as a period begins, and its weights for the rest. Money is at today's prices. */
export function followRule(rule: PlanRule, period: number, wealth: number): { spending: number; weights: number[] } {
  const { from, to, along } = tablesAt(rule, period);
  const [first, second] = [from, to].map(({ wealth: levels, spending, mix }) => {
    const place = placeIn(levels, wealth);
    return { share: readAt(spending, place) / readAt(levels, place), choice: readAt(mix, place) };
  });
  const share = first.share > 0 ? 1 / ((1 - along) / first.share + along / second.share) : 0;
  return {
    spending: share * Math.max(0, wealth),
    weights: weightsAt(rule.mixes, first.choice + along * (second.choice - first.choice)),
  };
}
