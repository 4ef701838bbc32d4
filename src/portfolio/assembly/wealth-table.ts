// AssemblyScript: the dynamic program of ../wealth/wealth-value.ts.
import { List } from '../../numeric/assembly/vector';
import { Curve, PARABOLA } from './curve';
import { Setting } from './exact-step';
import { Frontier } from './frontier';
import { GRID_SPREAD, LEAST_WEALTH } from './layout';
import { Integral, Valuation, WealthGrid } from './valuation';

const MOST_PASSES = 8;
/** A tolerance that a pass changes by less than this share has settled. */
const SETTLED = 0.02;
/** A spread of wealth this small, against the distance between nodes, stands in for none. */
const PROBE = 1e-4;
const UNDERFLOW = 1e-250;

export class WealthTable {
  readonly grid: WealthGrid;
  /** The grid, read at any time. */
  readonly value: Valuation;
  private readonly setting: Setting;
  private readonly frontier: Frontier;
  /** By time: the utility of the wealth then, where it counts. */
  private readonly utilities: List<Curve | null>;
  private readonly integral: Integral;
  /** The node that lies at the centre. */
  private readonly middle: i32;

  fill(): void {
    const grid = this.grid;
    const last = this.value.curve;
    const periods = this.setting.periods;
    grid.centers[periods] = bendOf(last);
    for (let k = 0; k < grid.count; k++) {
      const wealth = grid.centers[periods] + grid.offsets[k];
      const tolerance = last.slope(wealth) / last.curvature(wealth);
      this.store(periods, k, last.level(wealth), last.slope(wealth), tolerance > 0 ? tolerance : 0);
    }
    for (let time = periods - 1; time >= 0; time--) {
      this.placeCenter(time);
      for (let k = 0; k < grid.count; k++) this.solveNode(time, k);
    }
  }

  /** The value of wealth as period `period` begins, without the utility of the period just ended. */
  laterValue(period: i32, wealth: f64): f64 {
    const own = this.utilities[period];
    this.value.time = period;
    return this.value.read(wealth) - (own ? own.level(wealth) : 0);
  }

  laterSlope(period: i32, wealth: f64): f64 {
    const own = this.utilities[period];
    this.value.time = period;
    return this.value.slopeAt(wealth) - (own ? own.slope(wealth) : 0);
  }

  /** The centre keeps its worth from period to period, so it grows by the certainty equivalent of what is held there. */
  private placeCenter(time: i32): void {
    const grid = this.grid;
    const frontier = this.frontier;
    const own = this.utilities[time];
    const center = grid.centers[time + 1] - this.setting.cashFlows[time];
    frontier.describe(max(LEAST_WEALTH, center) / max(1e-12, grid.tolerances.row(time + 1)[this.middle]));
    const isInvested = center > 0 && frontier.tolerance > 0;
    const gain = isInvested ? max(0, frontier.gain - frontier.variance / frontier.tolerance / 2) : 0;
    grid.centers[time] = max(own ? bendOf(own) : -Infinity, center / (1 + this.setting.cashRate + gain));
  }

  private solveNode(time: i32, k: i32): void {
    const grid = this.grid;
    const frontier = this.frontier;
    const later = this.integral;
    const gross = 1 + this.setting.cashRate;
    const wealth = grid.centers[time] + grid.offsets[k];
    const invested = max(LEAST_WEALTH, wealth);
    let tolerance = grid.tolerances.row(time + 1)[k];
    this.value.time = time + 1;
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      frontier.describe(invested / max(1e-12, tolerance));
      const mean = gross * wealth + this.setting.cashFlows[time] + invested * frontier.gain;
      const std = max(invested * sqrt(frontier.variance), PROBE * (GRID_SPREAD + abs(grid.offsets[k])));
      later.over(this.value, mean, std);
      // Stein's lemma: E[-V″] = E[-V′ε] / std.
      const seen = later.slope <= 0 ? 0 : later.perStd > 0 ? (later.slope * std) / later.perStd : tolerance;
      const settled = abs(seen - tolerance) <= SETTLED * tolerance;
      tolerance = pass < 2 ? seen : (seen + tolerance) / 2;
      if (settled) break;
    }
    // More wealth earns the cash rate, and loosens every limit by its share. With no tolerance left, the weights stay put.
    const forRisk =
      frontier.fraction > 1
        ? later.perStd * sqrt(frontier.variance)
        : (later.slope * frontier.variance) / frontier.tolerance;
    const slope = later.slope * gross + (wealth > 0 ? later.slope * frontier.gain - forRisk : 0);
    const own = this.utilities[time];
    this.store(time, k, later.value + (own ? own.level(wealth) : 0), slope + (own ? own.slope(wealth) : 0), tolerance);
  }

  private store(time: i32, k: i32, value: f64, slope: f64, tolerance: f64): void {
    const grid = this.grid;
    const last = this.value.curve;
    const sure = grid.sure.row(time);
    const sureSlope = grid.sureSlope.row(time);
    const tolerances = grid.tolerances.row(time);
    const offsets = grid.offsets;
    const weight = grid.weights[time];
    const isLevel = last.shape == PARABOLA;
    sure[k] = isLevel ? value / weight : last.wealthAt(value / weight);
    sureSlope[k] = slope / weight / (isLevel ? 1 : last.slope(sure[k]));
    tolerances[k] = tolerance;
    if (isLevel || (slope > UNDERFLOW && isFinite(sureSlope[k])) || k < 2) return;
    // Utility has run out of digits, so the lines go on as they were.
    const stretch = (offsets[k] - offsets[k - 1]) / (offsets[k - 1] - offsets[k - 2]);
    sureSlope[k] = sureSlope[k - 1];
    sure[k] = sure[k - 1] + sureSlope[k] * (offsets[k] - offsets[k - 1]);
    tolerances[k] = tolerances[k - 1] + stretch * max(0, tolerances[k - 1] - tolerances[k - 2]);
  }
}

/** Where a utility bends most: at its peak, or else at ruin. */
function bendOf(utility: Curve): f64 {
  return utility.shape == PARABOLA ? utility.center + 1 / utility.aversion : 0;
}
