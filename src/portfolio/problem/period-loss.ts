import type { Vector } from '../../numeric/arena.js';
import { normalQuadrature, type Quadrature } from '../../numeric/normal-quadrature.js';
import type { Market } from '../../returns/models/market.js';
import type { Valuation } from './utility.js';

// Two points are exact for a quadratic.
const RULES = { quadratic: normalQuadrature(2), other: normalQuadrature(12) };
const NEGLIGIBLE_STD = 1e-6;

/**
 * F(z, m) = -E u(m + surprise · z): the loss of one period with holdings z and expected wealth m, without sampling.
 * Under normal returns wealth is normal, so a one-dimensional quadrature does; a bootstrap sums over its rows.
 */
export class PeriodLoss {
  value: number = 0;
  /** κ = E u′ = -∂F/∂m, the worth of one more unit of sure wealth. */
  marginalUtility: number = 0;
  /** About -E u″: F's Hessian is near this times the covariance. */
  curvature: number = 0;
  variance: number = 0;
  /** That of the period in question. Today's at first. */
  riskLevel: number;
  /** ∂F/∂z at fixed m. */
  readonly gradient: Vector;
  private readonly exposure: Vector;
  private readonly rule: Quadrature;

  constructor(
    private readonly market: Market,
    public utility: Valuation,
  ) {
    const { nodes, weights } = utility.rule ?? RULES[utility.quadratic ? 'quadratic' : 'other'];
    // Given its part of the mixture, wealth is normal.
    this.rule = {
      nodes: Float64Array.from(
        market.mixture.flatMap(({ variance }) => Array.from(nodes, (x) => x * Math.sqrt(variance))),
      ),
      weights: Float64Array.from(market.mixture.flatMap(({ chance }) => Array.from(weights, (one) => one * chance))),
    };
    this.riskLevel = market.today.riskLevel;
    this.gradient = market.vector();
    this.exposure = market.arena.vector(market.risk.rows.length);
  }

  /** The variance of the gain on these holdings. It overwrites the gradient. */
  varianceOf(holdings: Vector): number {
    const { arena, risk, riskWeight, residualVariance } = this.market;
    arena.multiply(this.exposure, risk, holdings);
    arena.clear(this.gradient);
    arena.addProduct(this.gradient, this.gradient, 1, residualVariance, holdings);
    return this.riskLevel * (riskWeight * arena.dot(this.exposure, this.exposure) + arena.dot(this.gradient, holdings));
  }

  /** Sets every field but the gradient, and returns the value. */
  measure(holdings: Vector, expectedWealth: number): number {
    this.variance = this.varianceOf(holdings);
    if (this.market.normal) this.integrateNormal(expectedWealth);
    else this.sumOverHistory(expectedWealth);
    return this.value;
  }

  /** Sets every field. */
  differentiate(holdings: Vector, expectedWealth: number): void {
    const { arena, risk, normal } = this.market;
    this.measure(holdings, expectedWealth);
    arena.addRows(this.gradient, risk, this.exposure);
    if (normal) arena.combine(this.gradient, this.curvature * this.riskLevel, this.gradient, 0, this.gradient);
  }

  private integrateNormal(mean: number): void {
    const { utility } = this;
    const { nodes, weights } = this.rule;
    const std = Math.sqrt(this.variance);
    let value = 0;
    let slope = 0;
    let perStd = 0;
    for (let k = 0; k < nodes.length; k++) {
      const wealth = mean + std * nodes[k];
      const weightedSlope = weights[k] * utility.slope(wealth);
      value -= weights[k] * utility.value(wealth);
      slope += weightedSlope;
      perStd -= weightedSlope * nodes[k];
    }
    this.value = value;
    this.marginalUtility = slope;
    this.curvature = std > NEGLIGIBLE_STD && !utility.quadratic && perStd > 0 ? perStd / std : utility.curvature(mean);
  }

  /** Leaves each row's weight in the gradient in place of its exposure. */
  private sumOverHistory(mean: number): void {
    const { utility } = this;
    const { riskWeight, risk } = this.market;
    const exposure = this.exposure.data;
    let value = 0;
    let slope = 0;
    let spread = 0;
    for (let row = 0; row < risk.rows.length; row++) {
      const weightedSlope = riskWeight * utility.slope(mean + exposure[row]);
      value -= riskWeight * utility.value(mean + exposure[row]);
      slope += weightedSlope;
      spread -= weightedSlope * exposure[row];
      exposure[row] = -weightedSlope;
    }
    this.value = value;
    this.marginalUtility = slope;
    const measured = this.variance > NEGLIGIBLE_STD ** 2 ? spread / this.variance : 0;
    this.curvature = Math.max(measured, utility.curvature(mean));
  }
}
