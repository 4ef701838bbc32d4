import type { Stepper } from '../../../engine/dsa/stage.js';
import type { Vector } from '../../../numeric/arena.js';
import type { MarketState } from '../../../returns/models/market.js';
import { RIVAL_DISTANCE } from '../../planning/decision-scorer.js';
import type { UtilityAhead } from '../../planning/planner.js';
import type { Setup } from '../../step/setup.js';
import { StageSolver, type Objective } from '../../step/stage-solver.js';
import { Damping } from './damping.js';
import { PointMap } from '../../kernels.generated.js';
import { sumOfSizes } from '../../../numeric/kernels.generated.js';

// Weights of the steps grow as k³, which forgets the start and keeps three quarters of the samples' worth.
const TAIL_POWER = 4;
// Noise in the slopes grows with the holdings' risk. With more free assets than draws it would feed on itself, so a
// step's variance may be only this multiple of its share of the holdings' own, which counts as at least (5% of wealth)².
const MOST_STRIDE = 0.25;
const LEAST_VARIANCE = 0.05 ** 2;
const LEAST_WEALTH = 0.1; // Withdrawals must not take the nominal path to where u′ and u″ blow up.
const CARRIED_SHARE = 0.5; // Midway between trading all holdings away and keeping them all.
const PRECISION = 1e-5; // Until the planner sets a stage's own.

export function utilityAhead({ portfolio }: Setup, period: number): UtilityAhead {
  const { utilities, utilityWeights, cashFlows } = portfolio;
  let wealth = 1;
  const path = cashFlows.map((flow) => Math.max(LEAST_WEALTH, (wealth += flow)));
  let [control, carried, worth] = [0, 0, 0];
  for (let later = period; later < portfolio.periods; later++) {
    const copies =
      (utilityWeights[later] * utilities[later].curvature(path[later])) / utilities[period].curvature(path[period]);
    if (later > period) control += copies;
    carried += copies * (later - period);
    // Past its peak a quadratic's slope is no scale, so that at its reference wealth serves.
    const least = utilities[later].quadratic ? 1 / (1 + portfolio.riskAversion) : 0;
    worth += utilityWeights[later] * Math.max(least, utilities[later].slope(path[later]));
  }
  return { own: utilityWeights[period], control, carried, worth };
}

/**
 * One period of the portfolio problem as a stage of the engine. Its point is x = (z, S): the holdings after trades,
 * and the sure wealth, so that next period's holdings R∘z and wealth S + excess·z are both linear in x.
 *
 * The period's own loss F is known exactly and serves as control variate: the next stage reports the slope of its
 * value plus control·u(wealth), which is nearly free of noise, and this stage adds control·F back. Each step then
 * minimises that exact part plus the running mean of the reported slopes.
 */
export class PortfolioStage implements Stepper<MarketState> {
  /** z, then S, then a slot in which subgradients carry their ε. */
  readonly point: Float64Array;
  readonly decision: Float64Array;
  readonly solver: StageSolver;
  readonly ahead: UtilityAhead;
  /** The market as this stage sees it. */
  state: MarketState;
  /** The residual at which this stage's solves stop, relative to the scale of prices. */
  precision: number = PRECISION;
  private readonly objective: Objective;
  private readonly damping?: Damping;
  private readonly myopic: Objective;
  private readonly parentControl: number;
  private readonly map: PointMap;
  private readonly held: Vector;
  private readonly perHolding: Vector;
  private readonly earlierSlope: Vector;
  private readonly move: Vector;
  private wealth: number = 1;

  constructor(
    private readonly setup: Setup,
    private readonly period: number,
  ) {
    const { market, portfolio } = setup;
    const damping = period + 1 < portfolio.periods ? new Damping(setup, period) : undefined;
    this.damping = damping;
    this.ahead = utilityAhead(setup, period);
    this.parentControl = period > 0 ? utilityAhead(setup, period - 1).control : 0;
    const { own, control, carried } = this.ahead;
    this.point = this.decision = new Float64Array(market.assetCount + 2);
    this.solver = new StageSolver(setup, period, undefined, damping?.rows);
    this.state = market.today;
    const weight = own + control + CARRIED_SHARE * carried;
    this.objective = { weight, perHolding: market.vector(), perSure: 0, damping };
    this.myopic = { weight: own + control, perHolding: market.vector(), perSure: 0 };
    this.map = new PointMap(market.arena, { assetCount: market.assetCount, gross: market.grossCash });
    this.held = market.vector();
    this.perHolding = market.vector();
    this.earlierSlope = market.vector();
    this.move = market.vector();
  }

  start(state: MarketState, previous: Float64Array): void {
    const { portfolio } = this.setup;
    if (previous.length === 0) this.startFrom(state, portfolio.held ?? [], 1);
    else this.begin(state, this.map.advance(previous, state.excess, this.held));
  }

  /** Begins a node from a known position. */
  startFrom(state: MarketState, held: ArrayLike<number>, wealth: number): void {
    this.held.data.set(held);
    this.begin(state, wealth);
  }

  step(recourse: Float64Array, k: number): boolean {
    const { objective, solver, perHolding, earlierSlope, move } = this;
    const { damping } = this;
    if (!damping) return true;
    const { arena, assetCount } = this.setup.market;
    const share = TAIL_POWER / (k + TAIL_POWER - 1);
    const { loss } = solver;
    loss.differentiate(solver.holdings, solver.expectedWealth());
    const { marginalUtility, variance } = loss;
    arena.combine(damping.center, 1 - share, damping.center, share, solver.holdings);
    damping.update(this.wealth, Math.abs(this.ahead.control * marginalUtility - recourse[assetCount]));

    // Weight on F beyond own + control is a proximal term, so its slope at the iterate is taken off again.
    const extra = objective.weight - this.myopic.weight;
    arena.combine(perHolding, -extra, loss.gradient, extra * marginalUtility, this.state.mean);
    arena.copy(earlierSlope, k === 1 ? perHolding : objective.perHolding);
    const earlierPerSure = k === 1 ? extra * marginalUtility : objective.perSure;
    for (let i = 0; i < assetCount; i++) perHolding.data[i] += recourse[i];
    const perSure = recourse[assetCount] + extra * marginalUtility;

    arena.copy(move, solver.holdings);
    this.solveWithShare(share, earlierPerSure, perSure);
    arena.combine(move, 1, solver.holdings, -1, move);
    const stride = loss.varianceOf(move) / (MOST_STRIDE * share * (variance + LEAST_VARIANCE));
    if (stride > 1) this.solveWithShare(share / stride, earlierPerSure, perSure);
    return false;
  }

  addSubgradient(weight: number, out: Float64Array): void {
    const { portfolio, market } = this.setup;
    const { assetCount } = market;
    const perWealth =
      this.solver.exactStep.sensitivities(this.perHolding) +
      this.parentControl * portfolio.utilities[this.period - 1].slope(this.wealth);
    this.map.addSlope(weight, this.perHolding, perWealth, this.state.excess, out);
    const exposure = sumOfSizes(this.point.subarray(0, assetCount));
    // ε: the residual slope, over the distance to any holdings of up to three times this gross exposure.
    out[assetCount + 1] += weight * this.solver.residual * RIVAL_DISTANCE * Math.max(1, exposure);
  }

  /** Starts at the single-period answer, which at the last stage is the answer. */
  private begin(state: MarketState, wealth: number): void {
    this.state = state;
    this.wealth = wealth;
    this.solver.place(state, this.held, wealth, this.ahead.worth);
    this.solve(this.myopic);
  }

  /** Gives the newest slope, in `perHolding`, this share of the running mean. */
  private solveWithShare(share: number, earlierPerSure: number, perSure: number): void {
    const { objective } = this;
    this.setup.market.arena.combine(objective.perHolding, 1 - share, this.earlierSlope, share, this.perHolding);
    objective.perSure = (1 - share) * earlierPerSure + share * perSure;
    this.solve(objective);
  }

  private solve(objective: Objective): void {
    const { solver, point } = this;
    const { assetCount } = this.setup.market;
    solver.minimise(objective, this.precision * this.ahead.worth * this.setup.priceScale);
    point.set(solver.holdings.data.subarray(0, assetCount));
    point[assetCount] = solver.sure;
  }
}
