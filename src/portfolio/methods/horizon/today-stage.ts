import type { Vector } from '../../../numeric/arena.js';
import { Damping } from '../tuned/damping.js';
import type { Quadratic } from '../tuned/exact-step.js';
import type { FirstStage } from '../tuned/planner.js';
import { StageSolver, type Objective } from '../tuned/stage-solver.js';
import type { UtilityAhead } from '../tuned/stage.js';
import type { Continuation } from './continuation.js';
import { WealthValue } from './wealth-value.js';

/** Step k has the share TAIL_POWER / (k + PRIOR_STEPS): the continuation value counts as much as a few steps do. */
const TAIL_POWER = 3;
const PRIOR_STEPS = 4;
const PRECISION = 1e-6;

/**
 * Today, ahead of many periods. It minimises the period's exact loss under the value of wealth, plus the continuation
 * value. Each step moves that quadratic towards the tangent that the sampled paths report, and keeps its curvature.
 */
export class TodayStage implements FirstStage {
  readonly point: Float64Array;
  readonly decision: Float64Array;
  readonly solver: StageSolver;
  readonly ahead: UtilityAhead;
  /** The last step's length, and that of today's trades in one period's risk alone, as losses. */
  lastMove: number = Infinity;
  private readonly damping: Damping;
  private readonly quadratic: Quadratic & { readonly perFactor: Float64Array };
  private readonly objective: Objective;
  private readonly stiffness: Vector;
  private readonly move: Vector;

  constructor(private readonly continuation: Continuation) {
    const { setup, worth, table } = continuation;
    const { market } = setup;
    this.damping = new Damping(setup, 0);
    const { center, rows, perRow } = this.damping;
    this.quadratic = { center, rows, perRow, perAsset: market.vector(), perFactor: continuation.perFactor.slice() };
    this.objective = { weight: 1, perHolding: market.vector(), perSure: 0, damping: this.quadratic };
    this.solver = new StageSolver(setup, 0, this.quadratic, new WealthValue(table, 1));
    this.ahead = { own: 1, control: 0, carried: 0, worth };
    this.point = this.decision = new Float64Array(market.assetCount + 2);
    this.stiffness = market.vector();
    this.move = market.vector();
  }

  start(): void {
    const { continuation, quadratic, objective, solver, stiffness, move } = this;
    const { setup, worth, slope, perAsset, perFactor } = continuation;
    const { arena, today } = setup.market;
    continuation.place(0, today, 1);
    arena.copy(quadratic.center, continuation.center);
    arena.combine(objective.perHolding, worth, slope, 0, slope);
    objective.perSure = 0;
    arena.combine(stiffness, worth, perAsset, 0, perAsset);
    arena.copy(quadratic.perAsset, stiffness);
    perFactor.forEach((curvature, j) => (quadratic.perFactor[j] = worth * curvature));
    quadratic.perRow.fill(1e-9 * worth);
    move.data.fill(0).set(setup.portfolio.held ?? []);
    solver.place(today.mean, move, 1, worth);
    this.solve();
  }

  step(recourse: Float64Array, k: number): boolean {
    const { quadratic, objective, solver, damping, move } = this;
    const { setup, worth } = this.continuation;
    const { arena, assetCount } = setup.market;
    const share = Math.min(1, TAIL_POWER / (k + PRIOR_STEPS));
    const slope = objective.perHolding.data;
    for (let i = 0; i < assetCount; i++) slope[i] += share * (recourse[i] - slope[i]);
    objective.perSure += share * (recourse[assetCount] - objective.perSure);
    arena.combine(quadratic.center, 1 - share, quadratic.center, share, solver.holdings);
    damping.update(1, worth);
    arena.combine(quadratic.perAsset, 1, this.stiffness, 1, damping.perAsset);
    arena.copy(move, solver.holdings);
    this.solve();
    arena.combine(move, 1, solver.holdings, -1, move);
    this.lastMove = solver.exactStep.curvatureBetween(move, move) / 2;
    return false;
  }

  finish(): void {}

  addSubgradient(): void {}

  private solve(): void {
    const { solver, point } = this;
    const { setup, worth } = this.continuation;
    solver.minimise(this.objective, PRECISION * worth * setup.priceScale);
    point.set(solver.holdings.data.subarray(0, setup.market.assetCount));
    point[setup.market.assetCount] = solver.sure;
  }
}
