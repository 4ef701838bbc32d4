import { Arena, type Vector } from '../../numeric/arena.js';
import { tailMean } from '../../numeric/normal-tail.js';
import type { Market, Prospect } from '../../returns/models/market.js';
import { marketOf } from '../../returns/models/model.js';
import type { Portfolio } from '../problem/problem.js';
import type { RiskMeasure } from '../terms/term.js';

/** In standard deviations below the mean. */
const ROUGH_TAIL = 1;

/** Reads one measure of risk, in money, with its tangent. Each is convex, and grows in proportion with holdings and wealth. */
export class RiskGauge {
  /** Set by `read`: the measure is at least slope · holdings + perWealth · wealth everywhere, and equal to it there. */
  readonly slope: Vector;
  perWealth: number = 0;
  /** Also set by `read`: the long-run standard deviation, and the measure's curvature as a multiple of Σ / that. */
  spread: number = 0;
  multiple: number = 1;
  /** True for the worst of a bootstrap's rows, whose mean has corners. */
  readonly hasCorners: boolean;
  private readonly tail: number;
  private readonly benchmark: Vector;
  private readonly active: Vector;
  private readonly exposure: Vector;

  constructor(
    private readonly market: Market,
    private readonly portfolio: Portfolio,
    private readonly measure: RiskMeasure,
  ) {
    this.tail = measure.level ? tailMean(market.mixture, measure.level) : 1;
    this.hasCorners = measure.level !== undefined && !market.normal;
    this.slope = market.vector();
    this.benchmark = market.vector(measure.benchmark);
    this.active = market.vector();
    this.exposure = market.arena.vector(market.risk.rows.length);
  }

  read(holdings: Vector, wealth: number, { mean, riskLevel }: Prospect): number {
    const { market, slope, active, exposure, benchmark } = this;
    const { arena, risk, riskWeight } = market;
    arena.combine(active, 1, holdings, -wealth, benchmark);
    arena.multiply(exposure, risk, active);
    arena.clear(slope);
    arena.addProduct(slope, slope, 1, market.residualVariance, active);
    this.spread = Math.sqrt(riskWeight * arena.dot(exposure, exposure) + arena.dot(slope, active));
    arena.combine(exposure, riskWeight, exposure, 0, exposure);
    this.multiple = this.tail * Math.sqrt(riskLevel);
    if (this.hasCorners) this.addWorstRows();
    else arena.addRows(slope, risk, exposure);
    const scale = this.hasCorners ? 1 : this.spread > 0 ? this.multiple / this.spread : 0;
    const isLoss = this.measure.level !== undefined;
    arena.combine(slope, scale, slope, isLoss ? -1 : 0, mean);
    this.perWealth = isLoss ? -this.portfolio.cashRate : -arena.dot(slope, benchmark);
    return arena.dot(slope, holdings) + this.perWealth * wealth;
  }

  /** Takes the mean of the worst rows off the slope. The row at the edge counts in part. */
  private addWorstRows(): void {
    const { arena, risk } = this.market;
    const gains = this.exposure.data.subarray(0, risk.rows.length);
    const size = gains.length * (1 - this.measure.level!);
    // The worst rows are few, so only those below a rough cut need sorting.
    const cut = (-ROUGH_TAIL * this.spread) / gains.length;
    const bad = gains.filter((gain) => gain <= cut);
    const edge = (bad.length >= size ? bad : gains).toSorted()[Math.ceil(size) - 1];
    let [below, tied] = [0, 0];
    for (const gain of gains) {
      if (gain < edge) below++;
      else if (gain === edge) tied++;
    }
    for (let k = 0; k < gains.length; k++) {
      if (gains[k] > edge) continue;
      const weight = gains[k] < edge ? 1 / size : (size - below) / (tied * size);
      arena.combine(this.slope, 1, this.slope, -weight, risk.rows[k]);
    }
  }
}

export interface RiskReading {
  readonly value: number;
  readonly slope: Float64Array;
  readonly perWealth: number;
}

/** Each measure of today's holdings, as a share of `wealth`. */
export function readRisks(
  portfolio: Portfolio,
  measures: readonly RiskMeasure[],
  holdings: readonly number[],
  wealth: number,
): RiskReading[] {
  if (measures.length === 0) return [];
  return Arena.using((arena) => {
    const market = marketOf(arena, portfolio.forecastModel, portfolio.cashRate);
    const weights = market.vector(holdings.map((money) => money / wealth));
    return measures.map((measure) => {
      const gauge = new RiskGauge(market, portfolio, measure);
      const value = gauge.read(weights, 1, market.today);
      return { value, slope: gauge.slope.data.slice(0, market.assetCount), perWealth: gauge.perWealth };
    });
  });
}
