import type { Arena, Vector } from '../../numeric/arena.js';
import { dot } from '../../engine/dsa/vectors.js';
import { steadyModel } from '../../returns/models/model.js';
import { requireFeasible } from '../limits/conflicts.js';
import { HoldingsCleaner } from '../limits/holdings-cleaner.js';
import { Frontier } from '../wealth/frontier.js';
import { createSetup } from '../step/setup.js';
import { PeriodLoss } from '../problem/period-loss.js';
import { withTerms, type Portfolio } from '../problem/problem.js';
import { type Term } from '../terms/term.js';

/** The weights that maximise tolerance · mean - variance / 2, with one period's mean excess return and variance. */
export interface Efficient {
  readonly tolerance: number;
  readonly weights: Float64Array;
  readonly mean: number;
  readonly variance: number;
}

/** Risk so outweighs fees at this aversion that they have no say in the mix of least risk. */
const LEAST_RISK_AVERSION = 1e3;
const MOST_SEARCH_STEPS = 40;

/** One-period portfolios under the real model's coming period and the given terms. Trading is free. */
export class MeanVarianceSolver {
  readonly portfolio: Portfolio;
  private readonly frontier: Frontier;
  private readonly cleaner: HoldingsCleaner;
  private readonly loss: PeriodLoss;
  private readonly means: Float64Array;
  private readonly scratch: Vector;
  private readonly highestVariance: number;

  /** @param invested Hold as little cash as the limits allow. Only for terms that rule out debt and short sales. */
  constructor(
    arena: Arena,
    given: Portfolio,
    terms: readonly Term[],
    private readonly invested: boolean,
  ) {
    const model = steadyModel(given.forecastModel);
    const nothing = new Float64Array(model.assets.length);
    this.portfolio = withTerms({ ...given, model, forecastModel: model, riskAversion: 1, held: nothing }, terms);
    requireFeasible(this.portfolio, { held: nothing, wealth: 1 }, 'by any mix');
    const setup = createSetup(arena, this.portfolio);
    const { market, metric } = setup;
    this.frontier = new Frontier(setup, market.today.mean);
    this.cleaner = new HoldingsCleaner(arena, this.portfolio);
    this.loss = new PeriodLoss(market, given.utilities[0]);
    this.means = market.today.mean.data.slice(0, market.assetCount);
    this.scratch = market.vector();
    this.highestVariance = metric.std.reduce((most, std) => Math.max(most, std * std), 0);
  }

  at(tolerance: number): Efficient {
    const { means, scratch, invested } = this;
    // Without fees, small means at a small aversion are the same problem, and better scaled.
    const aversion = invested ? 1 / Math.max(1, tolerance) : tolerance > 0 ? 1 / tolerance : LEAST_RISK_AVERSION;
    const scaled = means.map((mean) => mean * tolerance * aversion);
    // The same reward for every asset, beyond what any can lose, drives out cash and changes nothing else.
    const worst = scaled.reduce((most, mean) => Math.max(most, Math.abs(mean)), 0);
    const reward = invested ? 4 * (aversion * this.highestVariance + worst) + 1e-9 : 0;
    scratch.data.set(scaled.map((mean) => mean + reward));
    const found = this.frontier.solve(aversion, scratch).data.slice(0, means.length);
    const weights = this.cleaner.cleanToday(found);
    return { tolerance, weights, ...this.moments(weights) };
  }

  /** The mean is over the cash rate, and after fees on short holdings and interest on debt. */
  moments(weights: Float64Array): Pick<Efficient, 'mean' | 'variance'> {
    const { shortFee, borrowRate, cashRate } = this.portfolio;
    const debt = Math.max(
      0,
      weights.reduce((total, weight) => total + weight, -1),
    );
    const fees = weights.reduce((total, weight, i) => total + shortFee[i] * Math.max(0, -weight), 0);
    this.scratch.data.set(weights);
    const mean = dot(this.means, weights) - fees - (borrowRate - cashRate) * debt;
    return { mean, variance: this.loss.varianceOf(this.scratch) };
  }

  /** The point between two at which `miss` is within `allowed` of zero: false position, with the Illinois rule. */
  search(low: Efficient, high: Efficient, miss: (point: Efficient) => number, allowed: number): Efficient {
    let [kept, keptMiss, last] = [low, miss(low), high];
    if (Math.abs(keptMiss) <= allowed) return low;
    for (let step = 0; step < MOST_SEARCH_STEPS && Math.abs(miss(last)) > allowed; step++) {
      const share = keptMiss / (keptMiss - miss(last));
      const next = this.at(kept.tolerance + share * (last.tolerance - kept.tolerance));
      if (miss(next) * miss(last) < 0) [kept, keptMiss] = [last, miss(last)];
      else keptMiss /= 2;
      last = next;
    }
    return last;
  }
}
