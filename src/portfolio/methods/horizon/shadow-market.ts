import { inverse, Matrix } from 'ml-matrix';
import type { RowMatrix, Vector } from '../../../numeric/arena.js';
import { StageSolver } from '../../step/stage-solver.js';
import { costFree } from '../../wealth/frontier.js';
import type { Continuation } from './continuation.js';
import type { PathTools } from './path-tools.js';
import { roundTripHalves } from './patience.js';
import * as at from '../../assembly/layout.js';
import * as kernels from '../../kernels.generated.js';

/** The best step of an angle is about 1.37·x^⅓ for small x (the cube root of 8x/π), and levels off near 1.15. */
const ANGLE_STEP = { small: 1.37, most: 1.15 };

/**
 * A market without costs in which each asset's price lies between its bid and its ask, at 1 + p. Whatever p does, its
 * investor does at least as well as the real one (Jouini and Kallal 1995), which bounds the optimum. Here
 * p = amplitude · sin(angle) moves against the asset's drift from its ideal weight, so it charges about what keeping a
 * band would cost. It ends at 0, since nothing is sold at the end.
 */
export class ShadowMarket extends kernels.ShadowMarket {
  declare readonly tools: PathTools;

  constructor(tools: PathTools) {
    const { arena, length, setup, table } = tools.continuation;
    const { market, portfolio } = setup;
    const bans = portfolio.terms
      .filter((term) => term.shape === 'asset-limit')
      .filter(({ on }) => on === 'buyLimit' || on === 'sellLimit');
    const oneWay = [...portfolio.model.assets.keys()].filter((i) => bans.some(({ values }) => values[i] === 0));
    super(arena, {
      length,
      tools,
      swings: arena.list(at.FRONTIER_POINTS),
      oneWay: arena.list(oneWay),
      oneWayCount: oneWay.length,
      ...{ up: market.vector(portfolio.costs.up), half: market.vector(portfolio.costs.half) },
      held: market.vector(portfolio.held ?? []),
      today: new StageSolver(setup, 0, table.valueAt(1)),
      later: new StageSolver(costFree(setup, bans), 1, table.valueAt(1)),
    });
  }

  /** @param values What one more unit of each holding is worth today, beyond its price. */
  beginAt(values: Float64Array): void {
    const { up, half } = this.tools.continuation.setup.portfolio.costs;
    this.firstSin.data.set(half.map((cost, i) => Math.max(-1, Math.min(1, 1 + (values[i] - up[i]) / cost)) || 0));
  }

  layOutSwings(): void {
    const { continuation } = this.tools;
    this.swings.data[continuation.ideal.index] = swingsFor(continuation, this.tools).address;
  }
}

/** How each asset's angle moves at one ideal, and the means of that move under the tilted draws. */
function swingsFor({ setup, ideal, patience }: Continuation, tools: PathTools): RowMatrix {
  const { market, metric } = setup;
  const { elasticity } = patience;
  const [w, risk] = [ideal.weights.data, ideal.risk.data];
  const tilt = tools.tiltFor(ideal.variance, ideal.aversion);
  const cost = roundTripHalves(setup);
  const unhedged = unhedgedVariances(metric.rows.rows, metric.diagonal.data, w);
  const rows = market.normal ? [] : market.risk.rows;
  const gains = rows.map((row) => market.arena.dot(row, ideal.weights));
  const odds = gains.map((gain) => Math.exp(-tilt * gain));
  const total = odds.reduce((sum, one) => sum + one, 0);

  const swings = market.arena.matrix(at.SWING_ROWS, market.width);
  const add = (i: number, first: number, parts: readonly number[]): void =>
    parts.forEach((part, k) => (swings.rows[first + k].data[i] += part));
  for (let i = 0; i < cost.length; i++) {
    const own = metric.std[i] ** 2;
    const std = Math.sqrt(own - 2 * elasticity * risk[i] + elasticity ** 2 * ideal.variance);
    if (w[i] === 0 || !(std > 1e-9)) continue;
    const x = (ideal.aversion * unhedged[i] * Math.abs(w[i]) * std) / cost[i];
    const step = 1 / Math.hypot(1 / (ANGLE_STEP.small * Math.cbrt(x)), 1 / ANGLE_STEP.most);
    const rate = (Math.sign(w[i]) * step) / std;
    const center = -tilt * (risk[i] - elasticity * ideal.variance);
    const damp = Math.exp(-(step ** 2) / 2);
    add(i, at.RATE, [rate, center]);
    if (market.normal) add(i, at.COS, [damp, 0, -tilt * risk[i] * damp, rate * (own - elasticity * risk[i]) * damp]);
    rows.forEach(({ data }, k) => {
      const fall = rate * (data[i] - elasticity * gains[k] - center);
      const [cos, sin] = [(odds[k] / total) * Math.cos(fall), (odds[k] / total) * Math.sin(fall)];
      add(i, at.COS, [cos, sin, data[i] * cos, data[i] * sin]);
    });
  }
  return swings;
}

/** 1 / (Σ⁻¹)_ii among the assets that are held, by Woodbury's identity. */
function unhedgedVariances(rows: readonly Vector[], diagonal: Float64Array, weights: Float64Array): Float64Array {
  const held = [...weights.keys()].filter((i) => weights[i] !== 0);
  const variances = diagonal.slice();
  if (rows.length === 0 || held.length === 0) return variances;
  const scaled = new Matrix(rows.map(({ data }) => held.map((i) => data[i] / Math.sqrt(diagonal[i]))));
  const hedged = inverse(scaled.mmul(scaled.transpose()).add(Matrix.eye(rows.length))).mmul(scaled);
  const shares = hedged.mul(scaled).sum('column');
  held.forEach((i, k) => (variances[i] /= Math.max(1e-6, 1 - shares[k])));
  return variances;
}
