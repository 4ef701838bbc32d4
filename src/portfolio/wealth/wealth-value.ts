import type { Vector } from '../../numeric/arena.js';
import { GRID_SPREAD } from '../assembly/layout.js';
import * as kernels from '../kernels.generated.js';
import { curveOf, integralOf, valuationOf, type Valued } from '../problem/period-loss.js';
import type { Utility } from '../problem/utility.js';
import { settingOf, type Setup } from '../step/setup.js';
import type { Frontier } from './frontier.js';

// Node k lies GRID_SPREAD · sinh(k · GRID.step) from the wealth that just meets the flows, where the value bends most.
const GRID = { step: 0.25, growth: 300 };

/** What a stage must know of the value of wealth to choose its risk. */
export interface RiskAppetite {
  /** By time: the weight of the utility to come. */
  readonly weights: Float64Array;
  /** Where there is one, the kernels read the tolerance from it themselves. */
  readonly grid?: kernels.WealthGrid;
  /** out = the risk tolerance in money with which period `time` is invested, and its slope in wealth. */
  tolerance(time: number, wealth: number, out: Vector): void;
  /** The value of wealth at a time. */
  valueAt(time: number): Valued;
}

/**
 * V_t(W): the utility to come from wealth W at time t for an investor who trades free of cost, by dynamic programming over
 * the frontier. It includes the utility of W itself, and leaves out the utilities' constant offsets.
 */
export class WealthTable extends kernels.WealthTable implements RiskAppetite {
  readonly weights: Float64Array;
  private readonly last: Utility;

  constructor(setup: Setup, frontier: Frontier) {
    const { arena } = frontier;
    const { periods, utilities, utilityWeights, cashFlows } = setup.portfolio;
    const last = utilities[periods - 1];
    const weights = new Float64Array(periods + 1).fill(1);
    for (let t = periods - 1; t >= 0; t--) weights[t] = weights[t + 1] + (utilityWeights[t - 1] ?? 0);
    const scale = cashFlows.reduce((total, flow) => total + Math.abs(flow), 1 + (last.quadratic ? last.bliss : 0));
    const nodesTo = (distance: number): number => Math.ceil(Math.asinh(distance / GRID_SPREAD) / GRID.step);
    const middle = nodesTo(scale);
    const count = nodesTo(GRID.growth * scale) + middle + 1;
    const offsets = Array.from({ length: count }, (_, k) => GRID_SPREAD * Math.sinh((k - middle) * GRID.step));
    const [sure, sureSlope, tolerances] = [0, 1, 2].map(() => arena.matrix(periods + 1, count));
    const grid = new kernels.WealthGrid(arena, {
      ...{ weights: arena.vector(weights), centers: arena.vector(periods + 1), offsets: arena.vector(offsets) },
      ...{ count, sure, sureSlope, tolerances },
    });
    const valued = { grid, last, time: periods };
    const counted = utilities.map((utility, t) => (utilityWeights[t] > 0 ? curveOf(arena, utility) : null));
    super(arena, {
      ...{ grid, frontier, middle, setting: settingOf(setup), utilities: arena.list([null, ...counted]) },
      ...{ value: valuationOf(arena, valued), integral: integralOf(arena, valued) },
    });
    [this.weights, this.last] = [weights, last];
    this.fill();
  }

  valueAt(time: number): Valued {
    return { grid: this.grid, last: this.last, time };
  }

  tolerance(time: number, wealth: number, out: Vector): void {
    this.grid.tolerance(time, wealth, out);
  }
}
