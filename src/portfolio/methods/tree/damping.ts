import type { Vector } from '../../../numeric/arena.js';
import { Quadratic } from '../../kernels.generated.js';
import { LATER_PENALTY, type Setup } from '../../step/setup.js';
import { capOn, cashRows, type LimitRow } from '../../terms/term.js';

const NORMAL_PEAK = 0.4;
// The least widths of a bend that returns hardly smooth: as a share of wealth for a row, and of an asset's own limit.
const LEAST_DRIFT = 1e-3;
const LEAST_STD = 0.005;
// A row drifts by about this share of one asset's volatility, and a group at least this share of its own size.
const DRIFT_SHARE = 0.5;
const LEAST_MOVING = 0.2;
// The bend at a breach is spread over this many widths, and counts for this share of the penalty.
const BREACH_WIDTHS = 3;
const BREACH_SHARE = 0.3;
const LEAST_CURVATURE = 1e-9;

/** A limit of the next stage, as this stage sees it: row · z ≤ share · wealth + money. */
interface Bend {
  readonly row: Vector;
  readonly share: number;
  readonly money: number;
  /** How far one period's returns move the row against its limit. */
  readonly drift: number;
}

/**
 * Holdings that drift over a limit must be traded back, so the next stage's value bends sharply at every limit: by a
 * round trip's cost, over the width of one period's drift. It bends again, by the penalty, where turnover and trade
 * limits no longer let them be traded back. A step that knew only the utility's curvature would jump to and fro
 * across these bends. This is the missing curvature, around the mean iterate.
 */
export class Damping extends Quadratic {
  declare readonly perRow: Vector;
  readonly rows: readonly Vector[];
  private readonly bends: Bend[];
  private readonly bounded: number[];
  private readonly roundTrip: number;
  private readonly maxTurnover: number;

  constructor(
    private readonly setup: Setup,
    period: number,
  ) {
    const { portfolio, market, metric } = setup;
    const { minWeight, maxWeight, costs, cashFloor, borrowRate, cashRate } = portfolio;
    const assets = portfolio.model.assets.map((_, i) => i);
    const meanOf = (values: Float64Array): number => values.reduce((a, b) => a + b) / assets.length;
    const flow = portfolio.cashFlows[period];
    const meanStd = meanOf(metric.std);
    const bendAt = ({ coefficients, share, bounds }: LimitRow): Bend => {
      const moving =
        bounds === 'cash' ? 1 - share : share * (bounds === 'mix' ? Math.max(LEAST_MOVING, 1 - Math.abs(share)) : 1);
      const drift = LEAST_DRIFT + DRIFT_SHARE * meanStd * Math.abs(moving);
      return { row: market.vector(coefficients), share, money: share * flow, drift };
    };
    const bends = portfolio.rows
      // Zero cash with no withdrawal ahead is the edge of the feasible set, not a bend inside it.
      .filter(
        ({ bounds, share, coefficients }) =>
          coefficients.some(Boolean) && !(bounds === 'cash' && share === 1 && flow >= 0),
      )
      .concat(cashFloor < 0 && borrowRate > cashRate ? cashRows(0, assets.length) : [])
      .map(bendAt);
    super(market.arena, { length: market.length, perFactor: null, perRow: market.arena.vector(bends.length) });
    this.bends = bends;
    this.maxTurnover = capOn('trades', portfolio.rows);
    this.rows = this.bends.map(({ row }) => row);
    this.bounded = assets.filter((i) => maxWeight[i] < Infinity || (minWeight[i] !== 0 && minWeight[i] > -Infinity));
    this.roundTrip = 2 * meanOf(costs.half);
  }

  /** @param worth The marginal utility of wealth at the next stage. */
  update(wealth: number, worth: number): void {
    const { portfolio, market, metric, priceScale } = this.setup;
    const { minWeight, maxWeight, costs, tradeLimit } = portfolio;
    const penalty = LATER_PENALTY * priceScale;
    const z = this.center.data;
    for (const i of this.bounded) {
      const cost = 2 * costs.half[i];
      const std = Math.max(metric.std[i], LEAST_STD);
      const most = maxWeight[i] * wealth;
      const least = minWeight[i] * wealth;
      const above = curvature(z[i] - most, Math.abs(most) * std, cost, tradeLimit[i], penalty);
      this.perAsset.data[i] =
        worth * (above + curvature(least - z[i], Math.abs(least) * std, cost, tradeLimit[i], penalty));
    }
    for (let j = 0; j < this.bends.length; j++) {
      const { row, share, money, drift } = this.bends[j];
      let reach = 0;
      for (let i = 0; i < tradeLimit.length; i++) {
        const room = row.data[i] > 0 ? Math.min(tradeLimit[i], z[i] - minWeight[i] * wealth) : tradeLimit[i];
        if (row.data[i] !== 0) reach += Math.abs(row.data[i]) * room;
      }
      reach = Math.min(reach, this.maxTurnover * (wealth + money));
      const excess = market.arena.dot(row, this.center) - share * wealth - money;
      // Selling everything is the edge of the feasible set, and no bend.
      const limited = reach < Math.abs(share * wealth + money + excess) ? reach : Infinity;
      this.perRow.data[j] =
        LEAST_CURVATURE * (worth || 1) + worth * curvature(excess, drift, this.roundTrip, limited, penalty);
    }
  }
}

/** The two bends of one limit, seen from `excess` beyond it. Their tails are heavy, to slow a step from afar. */
function curvature(excess: number, width: number, cost: number, reach: number, penalty: number): number {
  if (width === 0 || width === Infinity) return 0;
  const near = 1 / (1 + (excess / width) ** 2);
  const nearBreach = 1 / (1 + ((excess - reach) / (BREACH_WIDTHS * width)) ** 2);
  return (NORMAL_PEAK * (cost * near + BREACH_SHARE * penalty * nearBreach)) / width;
}
