import { boundObstacle } from '../../planning/decision-scorer.js';
import type { Bound, Measure, Planner, Schedule } from '../../planning/planner.js';
import { drawsUpTo, outerBatch } from '../../step/effort.js';

const FIRST_CHECK = 32; // A check draws as much as all steps before it, so none is made early.
const LEAST_ITERATIONS = 16; // Even where the budget of seconds allows fewer.
/** Stop once the bound is this share of the gain over not trading, or this share of wealth. */
const SHARE_OF_GAIN = 0.005;
const SHARE_OF_WEALTH = 1e-8;
/** Limits on the search, in nominal seconds and in steps, with a bound to stop it early and without. */
const BUDGET = { bounded: { seconds: 2, iterations: 400 }, unbounded: { seconds: 2, iterations: 80 } };
/** The next check aims a margin past the step at which it should pass, but not so soon that checks outweigh steps. */
const GROWTH = { margin: 1.15, least: 1.4, most: 3 };

/** Decides how long tuned DSA runs: until the bound is tight where there is one, else for a fixed budget. */
export class StoppingRule implements Schedule {
  readonly iterations: number;
  readonly batch: Schedule['batch'] = outerBatch;
  private nextCheck: number;
  private last?: { readonly iteration: number; readonly bound: Bound | string };

  constructor(
    private readonly planner: Planner,
    private readonly measure: Measure,
  ) {
    const bounded = planner.portfolio.periods <= 2 && boundObstacle(planner.setup) === undefined;
    const budget = bounded ? BUDGET.bounded : BUDGET.unbounded;
    const perDraw = planner.drawSeconds;
    let most = LEAST_ITERATIONS;
    for (let draws = drawsUpTo(most); most < budget.iterations && draws * perDraw < budget.seconds;)
      draws += outerBatch(++most);
    this.iterations = most;
    this.nextCheck = bounded ? Math.min(FIRST_CHECK, most) : Infinity;
  }

  isMet(iteration: number): boolean {
    if (iteration < this.nextCheck) return false;
    const bound = this.measure(iteration, drawsUpTo(iteration));
    this.last = { iteration, bound };
    if (typeof bound === 'string') {
      this.nextCheck = this.iterations;
      return false;
    }
    const wanted = Math.max(SHARE_OF_GAIN * Math.abs(bound.gain), SHARE_OF_WEALTH * this.planner.first.ahead.worth);
    const reducible = bound.value - bound.inexactness;
    // The bound falls as 1 / draws, and the draws grow as the square of the steps.
    const growth = Math.min(GROWTH.most, Math.max(GROWTH.least, GROWTH.margin * Math.sqrt(reducible / wanted)));
    this.nextCheck = Math.min(this.iterations, Math.ceil(iteration * growth));
    return reducible <= wanted;
  }

  boundAt(iteration: number): Bound | string | undefined {
    return this.last?.iteration === iteration ? this.last.bound : undefined;
  }
}
