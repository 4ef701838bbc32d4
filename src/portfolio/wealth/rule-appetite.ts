import type { Vector } from '../../numeric/arena.js';
import { priceLevel } from '../problem/cash-flows.js';
import type { Portfolio } from '../problem/problem.js';
import { readAt, RuleReader, type Rule } from '../problem/rule.js';
import { parabola, type Utility } from '../problem/utility.js';
import type { RiskAppetite } from './wealth-value.js';
import { LEAST_WEALTH } from '../assembly/layout.js';

/** The slope of the tolerance is read over this much more wealth, which smooths the grid's steps. */
const STRETCH = 1.05;

/** The risk aversion at which a rule's mix is best, so that the band forms around that mix. */
export class RuleAppetite implements RiskAppetite {
  readonly weights: Float64Array;
  private readonly reader: RuleReader;
  private readonly tolerances: number[];

  constructor(
    private readonly portfolio: Portfolio,
    private readonly rule: Rule,
  ) {
    this.weights = new Float64Array(portfolio.periods + 1).fill(1);
    this.reader = new RuleReader(rule);
    this.tolerances = rule.mixes.map(({ tolerance }) => tolerance);
  }

  tolerance(time: number, wealth: number, { data: out }: Vector): void {
    const invested = Math.max(LEAST_WEALTH, wealth);
    const at = (share: number): number => share * readAt(this.tolerances, this.choiceAt(time, share));
    out[0] = at(invested);
    out[1] = (at(STRETCH * invested) - out[0]) / ((STRETCH - 1) * invested);
  }

  /** Only for today and the end of its period: a parabola with today's aversion and a slope of 1 where wealth is expected. */
  valueAt(time: number): Utility {
    const choice = this.choiceAt(0, 1);
    const aversion = 1 / readAt(this.tolerances, choice);
    const center =
      time === 0
        ? 1
        : readAt(
            this.rule.mixes.map(({ growth }) => growth),
            choice,
          ) + this.portfolio.cashFlows[0];
    return parabola(aversion, center);
  }

  private choiceAt(time: number, wealth: number): number {
    return this.reader.at(time).choice((wealth * this.portfolio.wealth) / priceLevel(this.portfolio, time));
  }
}
