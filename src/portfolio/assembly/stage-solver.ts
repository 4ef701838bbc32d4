// AssemblyScript: the descent of ../step/stage-solver.ts.
import { combine, copy, dot, largestMagnitude } from '../../numeric/assembly/linear';
import { OwnVector, Vector } from '../../numeric/assembly/vector';
import { MarketState } from '../../returns/assembly/market';
import { ExactStep, LocalModel, Quadratic } from './exact-step';
import { PeriodLoss } from './valuation';

const MOST_STEPS = 3000; // A guard: a solve that ends here still reports its residual.
// With no weight on the utility the problem is linear, and the metric only sets the length of the steps.
const LEAST_WEIGHT = 0.02;
// A step stands if the loss curved at most this much more than the model foresaw.
const CURVATURE_MARGIN = 1.3;
// A refused step stiffens the metric's diagonal or the whole model. The latter eases off again as steps stand.
const MORE_CAUTION = 1.5;
const MORE_INFLATION = 2.0;
const EASING = 0.8;
const RUNAWAY = 1e6; // Holdings of this many times wealth mean that there is no optimum.

/**
 * Solves one noise-free stage problem by exact steps with momentum. Under quadratic utility and a model with few
 * factors the local model is the objective itself, and one step ends it.
 */
export class StageSolver {
  readonly length: i32;
  readonly holdings: OwnVector;
  sure: f64;
  readonly loss: PeriodLoss;
  readonly exactStep: ExactStep;
  /** A limit on the objective's slope that the answer leaves unexplained, per unit of holdings moved. */
  residual: f64;
  /** True if more wealth would lower the objective's utility, which only a quadratic can do. */
  satiated: bool;
  private mean: Vector;
  private readonly model: LocalModel;
  private readonly oneStep: bool;
  private readonly slope: OwnVector;
  private readonly centerSlope: OwnVector;
  private readonly linear: OwnVector;
  private readonly move: OwnVector;
  private readonly scratch: OwnVector;

  expectedWealth(): f64 {
    return (
      this.sure + dot(this.mean ? this.mean : this.exactStep.setting.market.today.mean, this.holdings, this.length)
    );
  }

  /** Begins a node at "no trade". `ExactStep.place` explains the rest. */
  place(prospect: MarketState, held: Vector, wealth: f64, worth: f64, period: i32 = -1, reserve: f64 = 0): void {
    this.mean = prospect.mean;
    this.loss.riskLevel = this.model.riskLevel = prospect.riskLevel;
    this.exactStep.place(prospect, held, wealth, worth, period, reserve);
    this.exactStep.expect(prospect.mean);
    copy(this.holdings, held, this.length);
    this.sure = this.exactStep.sure;
    this.model.caution = 1;
  }

  /** Minimises an `Objective` from the current holdings, until the residual is below `tolerance`. False if it has no minimum. */
  findMinimum(weight: f64, perHolding: Vector, perSure: f64, damping: Quadratic | null, tolerance: f64): bool {
    const step = this.exactStep;
    combine(this.linear, 1, perHolding, -perSure, this.mean, this.length);
    step.frozenCosts = NaN;
    if (!this.descend(weight, perSure, damping, tolerance)) return false;
    this.satiated = step.marginalUtility() <= 0;
    if (!this.satiated) return true;
    // Past the utility's peak, costs would count as gains. They are held fixed instead, so nothing is burnt.
    step.frozenCosts = step.costs();
    const isBounded = this.descend(weight, perSure, damping, tolerance);
    this.residual += 2 * abs(step.marginalUtility()) * step.setting.highestCost;
    return isBounded;
  }

  private descend(weight: f64, perSure: f64, damping: Quadratic | null, tolerance: f64): bool {
    const exactStep = this.exactStep;
    const model = this.model;
    const loss = this.loss;
    const holdings = this.holdings;
    const next = exactStep.holdings;
    const slope = this.slope;
    const centerSlope = this.centerSlope;
    const move = this.move;
    const scratch = this.scratch;
    const length = this.length;
    const priced = isNaN(exactStep.frozenCosts);
    const quadratic = loss.utility.isQuadratic();
    let wealth = this.expectedWealth();
    loss.differentiate(holdings, wealth);
    let kappa = loss.marginalUtility;
    let curvature = loss.curvature;
    copy(slope, loss.gradient, length);
    let centerKappa = kappa;
    let sinceRestart = 0.0;
    let inflation = 1.0;
    for (let step = 0; step < MOST_STEPS; step++) {
      if (sinceRestart == 0) {
        copy(model.holdings, holdings, length);
        copy(centerSlope, slope, length);
        model.expectedWealth = wealth;
        centerKappa = kappa;
      }
      combine(model.gradient, weight, centerSlope, 1, this.linear, length);
      model.marginalUtility = weight * centerKappa - perSure;
      model.curvature = max(weight, LEAST_WEIGHT) * curvature * inflation;
      exactStep.state(model, damping);
      if (step == 0) exactStep.guessScarcity(model);
      exactStep.solve(model);
      if (this.oneStep && weight >= LEAST_WEIGHT) return this.accept(0);

      const nextWealth =
        exactStep.sure + dot(this.mean, next, length) + (priced ? 0 : exactStep.costs() - exactStep.frozenCosts);
      const gain = nextWealth - model.expectedWealth;
      loss.differentiate(next, nextWealth);
      combine(move, 1, next, -1, model.holdings, length);
      exactStep.foreseenChange(model, move, scratch);
      const foreseen = dot(scratch, move, length) + model.curvature * gain * gain;
      const onward = dot(scratch, next, length) - dot(scratch, holdings, length);
      const turnedBack = onward + model.curvature * gain * (nextWealth - wealth) < 0;
      combine(centerSlope, weight, loss.gradient, -weight, centerSlope, length);
      const seen = dot(centerSlope, move, length) - weight * (loss.marginalUtility - centerKappa) * gain;
      combine(scratch, 1, scratch, -1, centerSlope, length);
      const nextKappa = weight * loss.marginalUtility - perSure;
      const kappaError = abs((priced ? max(0, nextKappa) : nextKappa) - exactStep.marginalUtility());
      const staleSpread = exactStep.spread > 0 ? abs(nextKappa - model.marginalUtility) : 0;
      const residual = largestMagnitude(scratch, length) + (kappaError + staleSpread) * exactStep.setting.priceScale;
      if (residual <= tolerance) return this.accept(residual);
      if (!(seen <= CURVATURE_MARGIN * foreseen)) {
        // Momentum's extrapolated slope is only approximate, so a plain step gets the blame or none does.
        if (sinceRestart <= 1 || quadratic) {
          if (quadratic || (!exactStep.setting.isExact && step % 2 == 0)) model.caution *= MORE_CAUTION;
          else inflation *= MORE_INFLATION;
        }
        sinceRestart = 0;
        continue;
      }

      sinceRestart = turnedBack ? 1 : sinceRestart + 1;
      const momentum = (sinceRestart - 1) / (sinceRestart + 2);
      combine(model.holdings, 1 + momentum, next, -momentum, holdings, length);
      combine(centerSlope, 1 + momentum, loss.gradient, -momentum, slope, length);
      model.expectedWealth = nextWealth + momentum * (nextWealth - wealth);
      centerKappa = loss.marginalUtility + momentum * (loss.marginalUtility - kappa);
      copy(slope, loss.gradient, length);
      wealth = nextWealth;
      kappa = loss.marginalUtility;
      curvature = loss.curvature;
      inflation = max(1, EASING * inflation);
      if (!this.accept(residual)) return false;
    }
    return true;
  }

  private accept(residual: f64): bool {
    const step = this.exactStep;
    copy(this.holdings, step.holdings, this.length);
    this.sure = step.sure;
    this.residual = residual + step.error * this.model.curvature + step.set.riskResidual;
    return largestMagnitude(this.holdings, this.length) < RUNAWAY;
  }
}
