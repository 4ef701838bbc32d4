import { followRule, type PlanRule } from '../../portfolio/allocation/plan-rule.js';
import type { Draft } from '../../portfolio/allocation/result.js';
import { formatPercent } from '../../text/numbers.js';
import { mixParts, roughMoney } from './outlook.js';
import { milestones, whenInWords } from './time.js';

/** A rule whose weights stay this close in all likely futures needs no table. */
const NOTABLE_MOVE = 0.02;

/** Null unless the mix or the spending depends on wealth or time. */
export function ruleToShow({ rule, spending, fan }: Draft): PlanRule | null {
  if (!rule || fan.wealth.length < 3) return null;
  const varies = rule.tables.some(({ mix }) => mix.some((place) => place !== rule.tables[0].mix[0]));
  return varies || spending !== undefined ? rule : null;
}

/** Up to three round times before the horizon, in periods. */
export function ruleTimes({ fan, forecast }: Draft): number[] {
  const times = milestones(fan.wealth.length, forecast.periodsPerYear).slice(0, -1);
  return times.filter((_, k) => k === 0 || k === times.length >> 1 || k === times.length - 1);
}

export const RULE_IN_WORDS =
  "The rule at a low, a middle and a high level of wealth, in today's money. It is the mix to aim at, before the band.";

/** The rule at a few times and likely levels of wealth, header first. */
export function ruleTable(allocation: Draft): string[][] | null {
  const { assets, fan, forecast, spending } = allocation;
  const rule = ruleToShow(allocation);
  if (!rule) return null;
  const cases = ruleTimes(allocation).flatMap((period) => {
    const row = fan.realWealth[period - 1];
    const levels = new Set([row.find((money) => money > 0) ?? 0, row[row.length >> 1], row.at(-1)!]);
    const when = whenInWords(allocation, period / forecast.periodsPerYear, 'At', 'In');
    return [...levels]
      .filter((money) => money > 0)
      .map((money, k) => ({ when: k === 0 ? when : '', money, ...followRule(rule, period, money) }));
  });
  const parts = mixParts(assets, cases);
  const moves = parts.some(({ weights }) => Math.max(...weights) - Math.min(...weights) >= NOTABLE_MOVE);
  if (cases.length === 0 || (!moves && spending === undefined)) return null;
  const ifSpends = (cell: string): string[] => (spending === undefined ? [] : [cell]);
  return [
    ['When', 'Wealth', ...ifSpends('Spend a year'), ...parts.map(({ name }) => name)],
    ...cases.map((one, k) => [
      one.when,
      roughMoney(one.money),
      ...ifSpends(roughMoney(one.spending * forecast.periodsPerYear)),
      ...parts.map(({ weights }) => formatPercent(weights[k], 0)),
    ]),
  ];
}
