import { priceLevel } from '../problem/cash-flows.js';
import type { Portfolio } from '../problem/problem.js';
import { fixedRule, stepsOver, wealthAt, type Rule } from '../problem/rule.js';
import type { Setup } from '../step/setup.js';
import type { Frontier } from './frontier.js';
import { gridFor } from './grid.js';
import { choiceWith, mixesAlong } from './mixes.js';
import type { WealthTable } from './wealth-value.js';

/** A utility's rule is smooth, so its nodes may lie this far apart in log wealth. */
const SPACING = 0.1;
/** Near ruin a tolerance can be any multiple of wealth. Beyond this many times today's, the rule holds the same mix. */
const MOST_CHANGE = 30;

/** Under power utility and with no flows, the best mix is the same at every date and wealth. */
export function hasSteadyMix({ cashFlows, utilities: [{ kind }] }: Portfolio): boolean {
  return (kind === 'power' || kind === 'log') && cashFlows.every((flow) => flow === 0);
}

/** The rule that a table of the value of wealth implies. */
export function ruleOfUtility(setup: Setup, frontier: Frontier, table: WealthTable): Rule {
  const { portfolio } = setup;
  const { cashFlows, model, wealth } = portfolio;
  const out = setup.market.arena.vector(2);
  const toleranceAt = (period: number, money: number): number => {
    const share = (money * priceLevel(portfolio, period)) / wealth;
    table.tolerance(period, share, out);
    return out.data[0] / share;
  };
  const today = toleranceAt(0, wealth);
  if (hasSteadyMix(portfolio)) return fixedRule(mixesAlong(setup, frontier, today, today)[0]);
  const most = MOST_CHANGE * Math.max(today, 1 / portfolio.riskAversion);
  const mixes = mixesAlong(setup, frontier, today / MOST_CHANGE ** 2, most, 1 / Math.sqrt(model.periodsPerYear));
  const grid = gridFor(
    portfolio,
    cashFlows.map((flow) => flow * wealth),
    SPACING,
  );
  const steps = stepsOver(cashFlows, model.periodsPerYear).map((period) => ({
    period,
    choices: new Float64Array(grid.count).map((_, node) =>
      choiceWith(mixes, 'tolerance', toleranceAt(period, wealthAt(grid, node))),
    ),
  }));
  return { mixes, grid, steps };
}
