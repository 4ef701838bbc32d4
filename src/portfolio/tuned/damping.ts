import type { Vector } from '../../numeric/arena.js';
import { limitRows } from '../limits.js';
import type { Setup } from './setup.js';

const NORMAL_PEAK = 0.4;
// The least width, as a share of wealth, given to a kink that no return smooths, such as cash kept for a withdrawal.
const LEAST_DRIFT = 1e-3;

interface Kink {
  readonly row: Vector;
  /** Where row · z meets the next stage's limit, as a share of wealth and a sum of money. */
  readonly share: number;
  readonly money: number;
  readonly drift: number;
}

/**
 * Holdings that drift over a limit must be traded back, so the next stage's value bends sharply just inside every
 * limit: by a round trip's cost, over the width of one period's drift. A step that knew only the utility's curvature
 * would jump to and fro across that bend. This is the missing curvature, around the mean iterate.
 */
export class Damping {
  readonly center: Vector;
  readonly perAsset: Vector;
  readonly perRow: Float64Array;
  readonly rows: readonly Vector[];
  private readonly kinks: Kink[];
  private readonly bounded: number[];
  private readonly roundTrip: number;

  constructor(
    private readonly setup: Setup,
    period: number,
  ) {
    const { portfolio, market, metric } = setup;
    const { minWeight, maxWeight, buyCost, sellCost, cashFloor, borrowRate, cashRate } = portfolio;
    const assets = portfolio.model.assets.map((_, i) => i);
    const meanOf = (values: Float64Array): number => values.reduce((a, b) => a + b) / assets.length;
    const flow = portfolio.cashFlows[period];
    const kink = (members: readonly number[] | null, share: number, isCash: boolean): Kink => {
      const row = market.vector();
      for (const i of members ?? assets) row.data[i] = 1;
      const moving = isCash
        ? Math.abs(1 - share)
        : Math.abs(share) * (members ? Math.max(0.2, 1 - Math.abs(share)) : 1);
      return {
        row,
        share,
        money: isCash ? (1 - share) * -flow + flow : share * flow,
        drift: LEAST_DRIFT + 0.5 * meanOf(metric.std) * moving,
      };
    };
    this.kinks = limitRows(portfolio)
      // Zero cash with no withdrawal ahead is the edge of the feasible set, not a bend inside it.
      .filter(({ sign, costs }) => sign !== 0 && !(costs > 0 && cashFloor === 0 && flow >= 0))
      .map(({ members, sign, share, costs }) => kink(members, sign * share, costs > 0));
    if (cashFloor < 0 && borrowRate > cashRate) this.kinks.push(kink(null, 1, true));
    this.rows = this.kinks.map(({ row }) => row);
    this.bounded = assets.filter((i) => maxWeight[i] < Infinity || (minWeight[i] !== 0 && minWeight[i] > -Infinity));
    this.roundTrip = meanOf(buyCost) + meanOf(sellCost);
    this.center = market.vector();
    this.perAsset = market.vector();
    this.perRow = new Float64Array(this.kinks.length);
  }

  /** @param worth The marginal utility of wealth at the next stage. */
  update(wealth: number, worth: number): void {
    const { portfolio, market, metric } = this.setup;
    const { minWeight, maxWeight, buyCost, sellCost } = portfolio;
    const z = this.center.data;
    for (const i of this.bounded) {
      const atMost = bend(z[i], maxWeight[i] * wealth, metric.std[i]);
      this.perAsset.data[i] =
        worth * (buyCost[i] + sellCost[i]) * (atMost + bend(z[i], minWeight[i] * wealth, metric.std[i]));
    }
    for (let j = 0; j < this.kinks.length; j++) {
      const { row, share, money, drift } = this.kinks[j];
      const distance = market.arena.dot(row, this.center) - share * wealth - money;
      this.perRow[j] = 1e-9 + worth * this.roundTrip * bell(distance, drift);
    }
  }
}

/** A normal density with heavier tails, so that a step from afar is already slowed. */
function bell(distance: number, width: number): number {
  return (NORMAL_PEAK * width) / (width * width + distance * distance);
}

function bend(holding: number, limit: number, std: number): number {
  return limit === 0 || !Number.isFinite(limit) ? 0 : bell(holding - limit, Math.abs(limit) * Math.max(std, 0.005));
}
