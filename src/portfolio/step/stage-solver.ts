import { InputError } from '../../errors.js';
import type { Vector } from '../../numeric/arena.js';
import type { Prospect } from '../../returns/models/market.js';
import { PeriodLoss } from '../problem/period-loss.js';
import type { Valuation } from '../problem/utility.js';
import { ExactStep, LocalModel, type Quadratic } from './exact-step.js';
import type { Setup } from './setup.js';

const MOST_STEPS = 3000; // A guard: a solve that ends here still reports its residual.
// With no weight on the utility the problem is linear, and the metric only sets the length of the steps.
const LEAST_WEIGHT = 0.02;
// A step stands if the loss curved at most this much more than the model foresaw.
const CURVATURE_MARGIN = 1.3;
// A refused step stiffens the metric's diagonal or the whole model. The latter eases off again as steps stand.
const BACKTRACK = { caution: 1.5, inflation: 2, easing: 0.8 };
const RUNAWAY = 1e6; // Holdings of this many times wealth mean that there is no optimum.

/** weight·F(z, S + mean·z) + perHolding·z + perSure·S, with optional damping. F is the period's loss. */
export interface Objective {
  weight: number;
  readonly perHolding: Vector;
  perSure: number;
  readonly damping?: Quadratic;
}

/**
 * Solves one noise-free stage problem by exact steps with momentum. Under quadratic utility and a model with few
 * factors the local model is the objective itself, and one step ends it.
 */
export class StageSolver {
  readonly holdings: Vector;
  sure: number = 0;
  readonly loss: PeriodLoss;
  readonly exactStep: ExactStep;
  /** A limit on the objective's slope that the answer leaves unexplained, per unit of holdings moved. */
  residual: number = 0;
  /** True if more wealth would lower the objective's utility, which only a quadratic can do. */
  satiated: boolean = false;
  private mean: Vector;
  private readonly model: LocalModel;
  private readonly slope: Vector;
  private readonly centerSlope: Vector;
  private readonly linear: Vector;
  private readonly move: Vector;
  private readonly scratch: Vector;
  private readonly oneStep: boolean;

  constructor(
    private readonly setup: Setup,
    period: number,
    damping?: Quadratic,
    valuation: Valuation = setup.portfolio.utilities[period],
  ) {
    const { market, metric } = setup;
    this.exactStep = new ExactStep(setup, period, damping?.rows);
    this.loss = new PeriodLoss(market, valuation);
    this.oneStep = metric.exact && valuation.quadratic && !this.exactStep.iterates;
    this.oneStep &&= period > 0 || market.width === market.assetCount;
    this.mean = market.today.mean;
    this.holdings = market.vector();
    this.slope = market.vector();
    this.centerSlope = market.vector();
    this.linear = market.vector();
    this.move = market.vector();
    this.scratch = market.vector();
    this.model = new LocalModel(market.vector(), market.vector());
  }

  get expectedWealth(): number {
    return this.sure + this.setup.market.arena.dot(this.mean, this.holdings);
  }

  /** Begins a node at "no trade". `worth` is the scale of its marginal utility. */
  place(prospect: Prospect, held: Vector, wealth: number, worth: number, period?: number, reserve?: number): void {
    this.mean = prospect.mean;
    this.loss.riskLevel = this.model.riskLevel = prospect.riskLevel;
    this.exactStep.place(prospect, held, wealth, worth, period, reserve);
    this.setup.market.arena.copy(this.holdings, held);
    this.sure = this.exactStep.sure;
    this.model.caution = 1;
  }

  /** Minimises from the current holdings until the residual is below `tolerance`. */
  minimise(objective: Objective, tolerance: number): void {
    const { exactStep } = this;
    this.setup.market.arena.combine(this.linear, 1, objective.perHolding, -objective.perSure, this.mean);
    exactStep.frozenCosts = NaN;
    this.descend(objective, tolerance);
    this.satiated = exactStep.marginalUtility <= 0;
    if (!this.satiated) return;
    // Past the utility's peak, costs would count as gains. They are held fixed instead, so nothing is burnt.
    exactStep.frozenCosts = exactStep.costs;
    this.descend(objective, tolerance);
    this.residual += 2 * Math.abs(exactStep.marginalUtility) * this.setup.highestCost;
  }

  private descend({ weight, perSure, damping }: Objective, tolerance: number): void {
    const { exactStep, model, loss, holdings, slope, centerSlope, move, scratch } = this;
    const { market, priceScale } = this.setup;
    const { arena } = market;
    const priced = Number.isNaN(exactStep.frozenCosts);
    const { quadratic } = loss.utility;
    let wealth = this.expectedWealth;
    loss.differentiate(holdings, wealth);
    let { marginalUtility: kappa, curvature } = loss;
    arena.copy(slope, loss.gradient);
    let centerKappa = kappa;
    let sinceRestart = 0;
    let inflation = 1;
    for (let step = 0; step < MOST_STEPS; step++) {
      if (sinceRestart === 0) {
        arena.copy(model.holdings, holdings);
        arena.copy(centerSlope, slope);
        model.expectedWealth = wealth;
        centerKappa = kappa;
      }
      arena.combine(model.gradient, weight, centerSlope, 1, this.linear);
      model.marginalUtility = weight * centerKappa - perSure;
      model.curvature = Math.max(weight, LEAST_WEIGHT) * curvature * inflation;
      exactStep.step(model, damping);
      const next = exactStep.holdings;
      if (this.oneStep && weight >= LEAST_WEIGHT) return this.accept(0);

      const nextWealth =
        exactStep.sure + arena.dot(this.mean, next) + (priced ? 0 : exactStep.costs - exactStep.frozenCosts);
      const gain = nextWealth - model.expectedWealth;
      loss.differentiate(next, nextWealth);
      arena.combine(move, 1, next, -1, model.holdings);
      exactStep.foreseenChange(model, move, scratch);
      const foreseen = arena.dot(scratch, move) + model.curvature * gain * gain;
      const turnedBack =
        arena.dot(scratch, next) - arena.dot(scratch, holdings) + model.curvature * gain * (nextWealth - wealth) < 0;
      arena.combine(centerSlope, weight, loss.gradient, -weight, centerSlope);
      const seen = arena.dot(centerSlope, move) - weight * (loss.marginalUtility - centerKappa) * gain;
      arena.combine(scratch, 1, scratch, -1, centerSlope);
      const nextKappa = weight * loss.marginalUtility - perSure;
      const kappaError = Math.abs((priced ? Math.max(0, nextKappa) : nextKappa) - exactStep.marginalUtility);
      const staleSpread = exactStep.iterates ? Math.abs(nextKappa - model.marginalUtility) : 0;
      const residual = arena.largestMagnitude(scratch) + (kappaError + staleSpread) * priceScale;
      if (residual <= tolerance) return this.accept(residual);
      if (!(seen <= CURVATURE_MARGIN * foreseen)) {
        // Momentum's extrapolated slope is only approximate, so a plain step gets the blame or none does.
        if (sinceRestart <= 1 || quadratic) {
          if (quadratic || (!this.setup.metric.exact && step % 2 === 0)) model.caution *= BACKTRACK.caution;
          else inflation *= BACKTRACK.inflation;
        }
        sinceRestart = 0;
        continue;
      }

      sinceRestart = turnedBack ? 1 : sinceRestart + 1;
      const momentum = (sinceRestart - 1) / (sinceRestart + 2);
      arena.combine(model.holdings, 1 + momentum, next, -momentum, holdings);
      arena.combine(centerSlope, 1 + momentum, loss.gradient, -momentum, slope);
      model.expectedWealth = nextWealth + momentum * (nextWealth - wealth);
      centerKappa = loss.marginalUtility + momentum * (loss.marginalUtility - kappa);
      arena.copy(slope, loss.gradient);
      wealth = nextWealth;
      kappa = loss.marginalUtility;
      curvature = loss.curvature;
      inflation = Math.max(1, BACKTRACK.easing * inflation);
      this.accept(residual);
    }
  }

  private accept(residual: number): void {
    const { arena } = this.setup.market;
    arena.copy(this.holdings, this.exactStep.holdings);
    this.sure = this.exactStep.sure;
    this.residual = residual + this.exactStep.error * this.model.curvature + (this.exactStep.set.risk?.residual ?? 0);
    if (!(arena.largestMagnitude(this.holdings) < RUNAWAY)) {
      throw new InputError(
        'The best holdings grow without limit: the model offers a profit with no risk. Set --max-leverage or --trade-limit, or fit a model with residual risk.',
      );
    }
  }
}
