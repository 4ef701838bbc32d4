import { followRule, ruleOf, tablesAt } from '../../portfolio/allocation/plan-rule.js';
import type { Draft } from '../../portfolio/allocation/result.js';
import { csvText } from '../parts/csv.js';

/** A plan's rule for every period. Money is at today's prices, and weights are of the wealth that spending leaves. */
export function ruleCsv(allocation: Pick<Draft, 'rule' | 'assets' | 'plan'>): string {
  const { assets, plan } = allocation;
  const rule = ruleOf(allocation);
  const rows = plan.trades.flatMap((_, period) => {
    const { from, to } = tablesAt(rule, period);
    return [...new Set([...from.wealth, ...to.wealth])]
      .sort((a, b) => a - b)
      .map((wealth) => {
        const { spending, weights } = followRule(rule, period, wealth);
        return [period, wealth, Number(spending.toPrecision(6)), ...weights.map((weight) => Number(weight.toFixed(6)))];
      });
  });
  return csvText([['period', 'wealth', 'spending', ...assets], ...rows]);
}
