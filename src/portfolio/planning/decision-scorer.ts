import { openingOf } from '../limits/holdings-cleaner.js';
import { Ledger } from '../problem/ledger.js';
import { openingPosition } from '../problem/plan.js';
import { STREAMS } from '../problem/streams.js';
import type { Setup } from '../step/setup.js';
import { StageSolver, type Objective } from '../step/stage-solver.js';
import { limitsPositions } from '../terms/combine.js';
import { averageBlocks, type Bound, type Estimate, type Planner } from './planner.js';

/** Student's t at 95% for the 30 degrees of freedom of two halves of 16 blocks. */
const T_95 = 1.697;
export const DRAWS_PER_ROUND = 64; // One antithetic pair for each of the 32 blocks.
const PRECISION = 1e-7; // Tighter than the stages' solves, as its residual adds to the bound.
const STALLED = 100 * PRECISION; // A solve that ends this far off is taken to have no lowest point.

/** Holdings of up to three times a point's gross exposure lie within this many exposures of it. */
export const RIVAL_DISTANCE = 4;

export const PAST_THE_PEAK = 'wealth passes the peak of the quadratic utility, where the problem is not convex';

/** Why today's loss cannot be bounded for this problem, if that is known beforehand. */
export function boundObstacle({ portfolio, market }: Setup): string | undefined {
  const { costs, periods, utilityWeights } = portfolio;
  const onCredit = market.width > market.assetCount;
  if (onCredit && costs.up.some((cost) => cost !== costs.up[0]))
    return 'purchases on top of a free split are all priced at the highest buying cost';
  if (onCredit && !costs.isProportional) return 'trades on top of a free split are chosen without their impact';
  if (periods === 2 && utilityWeights[0] === 0 && !limitsPositions(portfolio))
    return 'with terminal utility the tangent model is linear, and has no lowest point without a limit on leverage';
  return undefined;
}

/** Judges decisions for today, given as holdings after trades, under the best later trades. Wealth is 1. */
export class DecisionScorer {
  private readonly solver: StageSolver;
  private readonly tangent: Objective;

  constructor(private readonly planner: Planner) {
    this.solver = new StageSolver(planner.setup, 0, planner.first.solver.loss.valued);
    this.tangent = { weight: 0, perHolding: planner.setup.market.vector(), perSure: 0 };
  }

  /**
   * The later stages' value is convex, so its mean tangent at the decision lies below it. With the first period kept
   * exact, the most that any decision gains on that model is at least the true loss. Sampling error is allowed for by
   * the averaged two-replication procedure of Bayraksan and Morton (2006), and inexact solves by their residuals.
   * Holds only where the second stage is the last. Returns the reason where there is no bound.
   */
  bound(holdings: Float64Array, seed: number, round: number, draws: number): Bound | string {
    const { planner, tangent, solver } = this;
    const { own, control, worth } = planner.first.ahead;
    const { assetCount, today } = planner.setup.market;
    const x = this.pointOf(holdings);
    const lossHere = this.lossAt(x);
    const { gradient, marginalUtility } = solver.loss;
    // The blocks report slopes net of the control variate, whose own slope is known.
    const known = Float64Array.from(
      x,
      (_, i) => control * (i < assetCount ? gradient.data[i] - marginalUtility * today.mean.data[i] : -marginalUtility),
    );
    known[assetCount + 1] = 0;
    const rounded = DRAWS_PER_ROUND * Math.ceil(draws / DRAWS_PER_ROUND);
    const blocks = planner.portfolio.periods > 1 ? planner.sample([seed, STREAMS.bound, round], rounded, x) : [];
    const slope = new Float64Array(x.length);
    let limit = 0;
    let inexactness = 0;
    let variance = 0;
    for (const half of [blocks.slice(0, blocks.length / 2), blocks.slice(blocks.length / 2)]) {
      averageBlocks(half, slope);
      for (let i = 0; i < assetCount; i++) tangent.perHolding.data[i] = slope[i] + known[i];
      tangent.perSure = slope[assetCount] + known[assetCount];
      const rival = this.minimise(own);
      if (solver.satiated) return PAST_THE_PEAK;
      if (solver.residual > STALLED * worth * planner.setup.priceScale) return 'the tangent model has no lowest point';
      const exposure = rival.reduce((sum, z) => sum + Math.abs(z), 0);
      inexactness += (slope[assetCount + 1] + solver.residual * RIVAL_DISTANCE * Math.max(1, exposure)) / 2;
      const y = this.pointOf(rival);
      const gainOnModel = own * (lossHere - this.lossAt(y)) + rise(known, y, x) + rise(slope, y, x);
      limit += Math.max(0, gainOnModel) / 2;
      for (const block of half) variance += (rise(block, y, x) - rise(slope, y, x)) ** 2 / (blocks.length - 2);
    }
    averageBlocks(blocks, slope);
    const idle = this.pointOf(planner.portfolio.held ?? new Float64Array(assetCount));
    return {
      inexactness,
      value: limit + inexactness + (blocks.length > 0 ? T_95 * Math.sqrt(variance / blocks.length) : 0),
      gain: (own + control) * (this.lossAt(idle) - lossHere) + rise(slope, x, idle),
    };
  }

  /** How much lower the objective is at `holdings` than at `rival`: its slope, integrated along the line between. */
  advantage(holdings: Float64Array, rival: Float64Array, seed: number, draws: number): Estimate {
    const { planner } = this;
    const { own, control } = planner.first.ahead;
    const [x, y] = [this.pointOf(holdings), this.pointOf(rival)];
    const exact = (own + control) * (this.lossAt(y) - this.lossAt(x));
    if (planner.portfolio.periods === 1 || x.every((value, i) => value === y[i]))
      return { value: exact, standardError: 0 };
    const rises = planner.sample([seed, STREAMS.advantage, 0], draws, x, y).map((slope) => rise(slope, x, y));
    // The blocks lie along a trend, so their noise is read from differences between neighbours.
    const squares = rises.slice(1).reduce((sum, value, b) => sum + (value - rises[b]) ** 2, 0);
    return {
      value: exact + rises.reduce((a, b) => a + b) / rises.length,
      standardError: Math.sqrt(squares / (2 * (rises.length - 1)) / rises.length),
    };
  }

  private minimise(weight: number): Float64Array {
    const { portfolio, market, priceScale } = this.planner.setup;
    const { worth } = this.planner.first.ahead;
    const { holdings } = this.solver;
    holdings.data.fill(0).set(portfolio.held ?? []);
    this.solver.place(market.today, holdings, 1, worth);
    this.tangent.weight = weight;
    this.solver.minimise(this.tangent, PRECISION * worth * priceScale);
    return holdings.data.slice(0, market.assetCount);
  }

  /** The stage's point (z, S), with the sure wealth S from the ledger. */
  private pointOf(holdings: Float64Array): Float64Array {
    const { portfolio } = this.planner;
    // Decisions are scored in the convex problem, which has no fee.
    const ledger = new Ledger({ ...portfolio, fee: 0 });
    const opening = openingOf(portfolio, holdings);
    const position = openingPosition(opening, portfolio);
    ledger.trade(position, opening.trades[0]);
    const point = new Float64Array(holdings.length + 2);
    point.set(holdings);
    point[holdings.length] = ledger.sureWealth(position) + portfolio.cashFlows[0];
    return point;
  }

  /** F at a point, leaving its slopes in the solver's `loss`. */
  private lossAt(point: Float64Array): number {
    const { solver } = this;
    const { assetCount } = this.planner.setup.market;
    solver.holdings.data.fill(0).set(point.subarray(0, assetCount));
    solver.sure = point[assetCount];
    solver.loss.differentiate(solver.holdings, solver.expectedWealth());
    return solver.loss.value;
  }
}

/** The best holdings for one period alone. */
export function singlePeriod(setup: Setup): Float64Array {
  const { portfolio, market, priceScale } = setup;
  const solver = new StageSolver(setup, 0);
  const worth = Math.abs(portfolio.utilities[0].slope(1 + portfolio.cashFlows[0])) || 1;
  solver.place(market.today, market.vector(portfolio.held ?? []), 1, worth);
  solver.minimise({ weight: 1, perHolding: market.vector(), perSure: 0 }, PRECISION * worth * priceScale);
  return solver.holdings.data.slice(0, market.assetCount);
}

/** slope · (to - from) */
function rise(slope: Float64Array, from: Float64Array, to: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < slope.length; i++) sum += slope[i] * (to[i] - from[i]);
  return sum;
}
