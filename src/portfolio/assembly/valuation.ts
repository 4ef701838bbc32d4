// AssemblyScript: functions of wealth, and their means over a period's returns.
import { addRows, dot, multiply, product, scale } from '../../numeric/assembly/linear';
import { Matrix, OwnVector, Vector, padded } from '../../numeric/assembly/vector';
import { Market } from '../../returns/assembly/market';
import { Curve, PARABOLA } from './curve';

const NEGLIGIBLE_STD = 1e-6;

/**
 * V_t(W) on a grid, stored as the sure wealth X with V = weights[t] · u(X), which is linear in W wherever no limit binds.
 * Under a quadratic u, X is V / weights[t] itself.
 */
export class WealthGrid {
  /** By time: the weight of the utility to come, and the wealth from which the nodes are counted. */
  readonly weights: Vector;
  readonly centers: Vector;
  readonly offsets: Vector;
  readonly count: i32;
  /** By time, then node. */
  readonly sure: Matrix;
  readonly sureSlope: Matrix;
  readonly tolerances: Matrix;
  /** The next wealth that is asked for is mostly near the last. */
  private lastNode: i32;

  /** The node at or below this wealth, and never the last. */
  nodeAt(time: i32, wealth: f64): i32 {
    const offsets = this.offsets;
    const center = this.centers[time];
    let node = this.lastNode;
    while (node > 0 && wealth < center + offsets[node]) node--;
    while (node < this.count - 2 && wealth >= center + offsets[node + 1]) node++;
    return (this.lastNode = node);
  }

  /** out = the risk tolerance in money with which period `time` is invested, and its slope in wealth. */
  tolerance(time: i32, wealth: f64, out: Vector): void {
    const k = this.nodeAt(time, wealth);
    const tolerances = this.tolerances.row(time);
    out[1] = (tolerances[k + 1] - tolerances[k]) / (this.offsets[k + 1] - this.offsets[k]);
    out[0] = max(1e-12, tolerances[k] + out[1] * (wealth - this.centers[time] - this.offsets[k]));
  }
}

/** A concave function of wealth: a curve plus `offset`, or a grid at one time, read by cubic Hermite interpolation. */
export class Valuation {
  readonly curve: Curve;
  private readonly offset: f64;
  private readonly grid: WealthGrid | null;
  time: i32;
  /** Set by `read`. */
  value: f64;
  slope: f64;
  private sure: f64;
  private sureSlope: f64;
  /** The cubic between the nodes last read: their time and wealth, and its coefficients in the distance from the first. */
  private cubicTime: i32 = -1;
  private start: f64;
  private end: f64;
  private width: f64;
  private constant: f64;
  private first: f64;
  private second: f64;
  private third: f64;
  /** Its mean curvature, by which a quadratic goes on beyond the grid. */
  private bend: f64;

  /** True if its curvature is constant. */
  isQuadratic(): bool {
    return !this.grid && this.curve.shape == PARABOLA;
  }

  /** Sets the value and the slope, and returns the value. */
  read(wealth: f64): f64 {
    const grid = this.grid;
    const curve = this.curve;
    if (!grid) {
      this.slope = curve.slope(wealth);
      return (this.value = curve.level(wealth) + this.offset);
    }
    this.interpolate(grid, wealth);
    const weight = grid.weights[this.time];
    const isLevel = curve.shape == PARABOLA;
    this.slope = weight * this.sureSlope * (isLevel ? 1 : curve.slope(this.sure));
    return (this.value = weight * (isLevel ? this.sure : curve.level(this.sure)));
  }

  slopeAt(wealth: f64): f64 {
    this.read(wealth);
    return this.slope;
  }

  /** On a grid it is rough: it only sets the length of steps. */
  curvatureAt(wealth: f64): f64 {
    const grid = this.grid;
    if (!grid) return this.curve.curvature(wealth);
    this.interpolate(grid, wealth);
    const stretch = this.curve.shape == PARABOLA ? 1 : this.sureSlope * this.sureSlope;
    return grid.weights[this.time] * this.curve.curvature(this.sure) * stretch;
  }

  private interpolate(grid: WealthGrid, wealth: f64): void {
    if (!(this.cubicTime == this.time && wealth >= this.start && wealth < this.end)) this.findCubic(grid, wealth);
    const distance = wealth - this.start;
    const s = distance < 0 ? 0 : distance > this.width ? this.width : distance;
    // Beyond the grid a sure wealth goes on as a line, and a quadratic as the parabola that it is.
    const beyond = distance - s;
    const slope = this.first + s * (2 * this.second + 3 * s * this.third);
    this.sureSlope = slope + beyond * this.bend;
    this.sure =
      this.constant + s * (this.first + s * (this.second + s * this.third)) + 0.5 * beyond * (slope + this.sureSlope);
  }

  private findCubic(grid: WealthGrid, wealth: f64): void {
    const k = grid.nodeAt(this.time, wealth);
    const sure = grid.sure.row(this.time).from(k);
    const slopes = grid.sureSlope.row(this.time).from(k);
    const perWidth = 1 / (this.width = grid.offsets[k + 1] - grid.offsets[k]);
    const secant = (sure[1] - sure[0]) * perWidth;
    this.cubicTime = this.time;
    this.start = grid.centers[this.time] + grid.offsets[k];
    this.end = grid.centers[this.time] + grid.offsets[k + 1];
    this.constant = sure[0];
    this.first = slopes[0];
    this.second = (3 * secant - 2 * slopes[0] - slopes[1]) * perWidth;
    this.third = (slopes[0] + slopes[1] - 2 * secant) * perWidth * perWidth;
    this.bend = this.curve.shape == PARABOLA ? (slopes[1] - slopes[0]) * perWidth : 0;
  }
}

/** The means of a valuation over wealth that is normal, or a mixture of normals. */
export class Integral {
  private readonly nodes: Vector;
  private readonly weights: Vector;
  private readonly count: i32;
  /** Set by `over`: E u, E u′, and -E u′ε for the standard surprise ε. */
  value: f64;
  slope: f64;
  perStd: f64;

  over(utility: Valuation, mean: f64, std: f64): void {
    let value = 0.0;
    let slope = 0.0;
    let perStd = 0.0;
    for (let k = 0; k < this.count; k++) {
      const node = this.nodes[k];
      value += this.weights[k] * utility.read(mean + std * node);
      const weightedSlope = this.weights[k] * utility.slope;
      slope += weightedSlope;
      perStd -= weightedSlope * node;
    }
    this.value = value;
    this.slope = slope;
    this.perStd = perStd;
  }
}

/**
 * F(z, m) = -E u(m + surprise · z): the loss of one period with holdings z and expected wealth m, without sampling.
 * Under normal returns wealth is normal, so a one-dimensional quadrature does; a bootstrap sums over its rows.
 */
export class PeriodLoss {
  readonly length: i32;
  readonly utility: Valuation;
  value: f64;
  /** κ = E u′ = -∂F/∂m, the worth of one more unit of sure wealth. */
  marginalUtility: f64;
  /** About -E u″: F's Hessian is near this times the covariance. */
  curvature: f64;
  variance: f64;
  /** That of the period in question. */
  riskLevel: f64;
  /** ∂F/∂z at fixed m. */
  readonly gradient: OwnVector;
  /** L · z, for the last holdings. */
  readonly exposure: Vector;
  private readonly market: Market;
  private readonly integral: Integral;
  /** For a bootstrap: each row's weight in the gradient. */
  private readonly rowWeights: Vector;

  /** The variance of the gain on these holdings. It overwrites the gradient. */
  varianceOf(holdings: Vector): f64 {
    const market = this.market;
    multiply(this.exposure, market.risk, holdings);
    product(this.gradient, 1, market.residualVariance, holdings, this.length);
    const common = market.riskWeight * dot(this.exposure, this.exposure, padded(market.risk.rowCount));
    return this.riskLevel * (common + dot(this.gradient, holdings, this.length));
  }

  /** Sets every field but the gradient, and returns the value. */
  measure(holdings: Vector, expectedWealth: f64): f64 {
    this.variance = this.varianceOf(holdings);
    if (this.market.normal) this.integrateNormal(expectedWealth);
    else this.sumOverHistory(expectedWealth);
    return this.value;
  }

  /** Sets every field. */
  differentiate(holdings: Vector, expectedWealth: f64): void {
    const market = this.market;
    this.measure(holdings, expectedWealth);
    addRows(this.gradient, market.risk, market.normal ? this.exposure : this.rowWeights);
    if (market.normal) scale(this.gradient, this.curvature * this.riskLevel, this.gradient, this.length);
  }

  private integrateNormal(mean: f64): void {
    const integral = this.integral;
    const std = sqrt(this.variance);
    integral.over(this.utility, mean, std);
    this.value = -integral.value;
    this.marginalUtility = integral.slope;
    const isSeen = std > NEGLIGIBLE_STD && !this.utility.isQuadratic() && integral.perStd > 0;
    this.curvature = isSeen ? integral.perStd / std : this.utility.curvatureAt(mean);
  }

  private sumOverHistory(mean: f64): void {
    const utility = this.utility;
    const exposure = this.exposure;
    const chance = this.market.riskWeight;
    let value = 0.0;
    let slope = 0.0;
    let spread = 0.0;
    for (let row = 0; row < this.market.risk.rowCount; row++) {
      value -= chance * utility.read(mean + exposure[row]);
      const weightedSlope = chance * utility.slope;
      slope += weightedSlope;
      spread -= weightedSlope * exposure[row];
      this.rowWeights[row] = -weightedSlope;
    }
    this.value = value;
    this.marginalUtility = slope;
    const measured = this.variance > NEGLIGIBLE_STD * NEGLIGIBLE_STD ? spread / this.variance : 0;
    this.curvature = max(measured, utility.curvatureAt(mean));
  }
}
