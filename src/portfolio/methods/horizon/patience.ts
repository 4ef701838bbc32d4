import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { RowMatrix } from '../../../numeric/arena.js';
import { Random } from '../../../numeric/random.js';
import { geometricSum } from '../../../numeric/assembly/geometric.js';
import type { Portfolio } from '../../problem/problem.js';
import { OVERSHOOT } from '../../step/bands.js';
import type { Setup } from '../../step/setup.js';
import type { Frontier, Ideal } from '../../wealth/frontier.js';

/** Free trading would make a ratio to the cost infinite. */
const LEAST_COST = 1e-7;
const EDGE_WAIT = 3;
const SIGNAL_DRAWS = 8;
const SIGNAL_PASSES = 4;
/** Weights this near a limit are at it. */
const TOUCHING = 1e-9;

/** For how many periods a deviation from one ideal counts, before the horizon cuts that short. */
export interface Patience {
  /** In each asset's own risk, and along each of the metric's rows. */
  readonly perAsset: Float64Array;
  readonly perFactor: Float64Array;
  /** In each asset's whole risk, which mixes the two. */
  readonly overall: Float64Array;
  /** For how many periods a change in expected returns, or in the level of risk, counts. */
  readonly signal: number;
  /** The loss a period from one unit of an asset that belongs at zero, beyond the price of cash. It never drifts away. */
  readonly lasting: Float64Array;
  /** Assets that a limit holds back, at this price a period, and how far from it each may drift. */
  readonly walls: readonly { asset: number; price: number; cost: number; width: number }[];
  /** The standard deviation of each weight's drift from its ideal in one period. */
  readonly wander: Float64Array;
  /** How the ideal's money grows with wealth: 1 in proportion, 0 not at all. */
  readonly elasticity: number;
}

/**
 * H(x): a deviation is traded back once H periods of its risk would pay the cost. x = curvature · wander / cost.
 * For small x this expands cost / (curvature · δ), with the half-width δ of Janeček and Shreve (2004) less the
 * overshoot. For large x it tends to 1, as every period then trades.
 */
export function periodsFor(x: number): number {
  const narrowness = Math.cbrt(x / 1.5);
  return x > 0 ? Math.hypot(1, (narrowness * (1 + OVERSHOOT * narrowness)) / x) : Infinity;
}

/** @param elasticity That of the risk tolerance. The budget, where it binds, makes the ideal's own 1. */
export function patienceAt(setup: Setup, frontier: Frontier, ideal: Ideal, elasticity: number): Patience {
  const { portfolio, market, metric } = setup;
  const { minWeight, maxWeight } = portfolio;
  const { aversion, cashPrice } = ideal;
  const w = ideal.weights.data;
  const eta = cashPrice > 0 ? 1 : elasticity;
  const cost = roundTripHalves(setup);
  const drift = metric.std.map((std, i) => {
    const variance = std ** 2 - 2 * eta * ideal.risk.data[i] + eta ** 2 * ideal.variance;
    return Math.abs(w[i]) * Math.sqrt(Math.max(0, variance));
  });
  const pressure = drift.map((_, i) => aversion * ideal.risk.data[i] - frontier.mean.data[i] + ideal.rowPrices.data[i]);
  const isPinned = (i: number): boolean => Math.min(w[i] - minWeight[i], maxWeight[i] - w[i]) < TOUCHING;
  const lasting = pressure.map((price, i) => (isPinned(i) && Math.abs(w[i]) < TOUCHING ? price : 0));
  // Against a limit that it drifts from, a holding is traded back once it is a·√(2c / pressure) away.
  const walls = [...drift.keys()]
    .filter((i) => isPinned(i) && drift[i] > 0 && lasting[i] === 0 && pressure[i] !== 0)
    .map((asset) => {
      const price = Math.min(cost[asset], Math.abs(pressure[asset]));
      const steps = Math.max(Math.sqrt((2 * cost[asset]) / price) - 2 * OVERSHOOT, OVERSHOOT / 2);
      return { asset, price, cost: cost[asset], width: steps * drift[asset] };
    });
  const persistence = Math.max(market.persistence, market.riskPersistence);
  const moves = persistence > 0 ? idealMoves(setup, frontier, ideal) : [];

  const patienceWith = (signal: number): Patience => {
    // The aim follows the mean over `signal` periods, which moves less than one period's mean does.
    const share = geometricSum(persistence, signal) / signal;
    const wander = drift.map((own, i) =>
      Math.sqrt(moves.reduce((sum, move) => sum + (share * move[i]) ** 2 / moves.length, own ** 2)),
    );
    const { perAsset, perFactor } = periodsByDirection(
      setup,
      aversion,
      wander.map((a, i) => (isOneWay(portfolio, i) ? 0 : a / cost[i])),
    );
    const overall = perAsset.map((periods, i) => {
      let [counted, once] = [metric.diagonal.data[i] * periods, metric.diagonal.data[i]];
      metric.rows.rows.forEach(({ data }, j) => {
        counted += data[i] ** 2 * Math.min(perFactor[j], periods);
        once += data[i] ** 2;
      });
      return periods < Infinity ? counted / once : periods;
    });
    return { perAsset, perFactor, overall, signal, lasting, walls, wander, elasticity: eta };
  };

  let patience = patienceWith(1);
  for (let pass = 0; pass < SIGNAL_PASSES && moves.length > 0; pass++)
    patience = patienceWith(periodsAlong(setup, patience, moves));
  return patience;
}

/** What cannot be traded back stays to the end, as if the cost were infinite. */
function isOneWay({ buyLimit, sellLimit }: Portfolio, asset: number): boolean {
  return buyLimit[asset] === 0 || sellLimit[asset] === 0;
}

/**
 * From a band's edge the next trade comes after about EDGE_WAIT·√H periods. So the true value is flatter there than the
 * quadratic, by this factor, and a slope's error moves the edge that much further.
 */
export function flatnessAt(periods: number): number {
  return Math.max(1, Math.sqrt(periods) / EDGE_WAIT);
}

export function roundTripHalves({ portfolio }: Setup): Float64Array {
  return portfolio.costs.half.map((half) => Math.max(LEAST_COST, half));
}

/**
 * With assets scaled by wander / cost, the band's curvature is x·H(x) applied to the covariance as a matrix. That is
 * taken on the diagonal, and along each row, whose multiplier makes up the rest.
 */
function periodsByDirection(
  { metric }: Setup,
  aversion: number,
  scale: Float64Array,
): Pick<Patience, 'perAsset' | 'perFactor'> {
  const own = scale.map((ratio, i) => aversion * metric.diagonal.data[i] * ratio);
  const perAsset = own.map(periodsFor);
  const perFactor = Float64Array.from(metric.rows.rows, ({ data }) => {
    let [size, diagonal, counted] = [0, 0, 0];
    for (let i = 0; i < scale.length; i++) {
      const part = aversion * scale[i] * data[i] ** 2;
      if (part === 0) continue;
      size += part;
      diagonal += part * own[i];
      counted += part * own[i] * perAsset[i];
    }
    const total = size + diagonal / size;
    return size > 0 ? Math.max(1, (total * periodsFor(total) - counted / size) / size) : Infinity;
  });
  return { perAsset, perFactor };
}

/** The metric's rows, turned so that they are orthogonal under that scaling. The covariance stays the same. */
export function principalRows(setup: Setup, wander: Float64Array): RowMatrix {
  const { market, metric } = setup;
  const { arena } = market;
  const { rows } = metric.rows;
  if (rows.length < 2) return metric.rows;
  const scale = market.vector(roundTripHalves(setup).map((cost, i) => wander[i] / cost));
  const scaled = market.vector();
  const gram = rows.map((row) => {
    arena.clear(scaled);
    arena.addProduct(scaled, scaled, 1, scale, row);
    return rows.map((other) => arena.dot(scaled, other));
  });
  const turn = new EigenvalueDecomposition(new Matrix(gram), { assumeSymmetric: true }).eigenvectorMatrix;
  const turned = arena.matrix(rows.length, market.width);
  turned.rows.forEach((row, j) => arena.addRows(row, metric.rows, arena.vector(turn.getColumn(j))));
  return turned;
}

/** How one period's news moves the ideal weights, in a few fixed draws. */
function idealMoves({ market }: Setup, frontier: Frontier, ideal: Ideal): Float64Array[] {
  const { arena, today } = market;
  const [expected, drawn, mean] = [market.createState(), market.createState(), market.vector()];
  const random = new Random(0);
  market.expect(today, expected);
  return Array.from({ length: SIGNAL_DRAWS }, (_, index) => {
    market.drawPaired(today, random, index, drawn);
    arena.combine(mean, 1, drawn.mean, -1, expected.mean);
    arena.combine(mean, 1, mean, 1, frontier.mean);
    return frontier
      .solve((ideal.aversion * drawn.riskLevel) / expected.riskLevel, mean)
      .data.map((weight, i) => weight - ideal.weights.data[i]);
  });
}

/** The periods that count along these moves: their curvature with patience, over that without. */
function periodsAlong({ metric, portfolio }: Setup, patience: Patience, moves: readonly Float64Array[]): number {
  let [counted, once] = [0, 0];
  const add = (variance: number, periods: number): void => {
    once += variance;
    counted += variance * Math.min(periods, portfolio.periods);
  };
  for (const move of moves) {
    patience.perAsset.forEach((periods, i) => add(metric.diagonal.data[i] * move[i] ** 2, periods));
    metric.rows.rows.forEach(({ data }, j) =>
      add(move.reduce((sum, change, i) => sum + change * data[i], 0) ** 2, patience.perFactor[j]),
    );
  }
  return once > 0 ? counted / once : portfolio.periods;
}
