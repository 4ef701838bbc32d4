import type { Vector } from '../../../numeric/arena.js';
import type { FirstStage, UtilityAhead } from '../../planning/planner.js';
import type { Quadratic } from '../../step/exact-step.js';
import type { Setup } from '../../step/setup.js';
import { StageSolver, type Objective } from '../../step/stage-solver.js';
import { WealthValue } from '../../wealth/wealth-value.js';
import type { Continuation } from './continuation.js';

/**
 * An asset's share of a step starts at draws / (draws + `priorDraws`): the continuation value is about as good as that many
 * paths. It shrinks whenever the correction changes sign, which is how noise or an overshoot shows (Kesten 1958), and
 * grows while the sign holds.
 */
const SHARE = { priorDraws: 64, shrink: 0.5, grow: 1.4, most: 1.5 };
/** Two steps go the same way if their cosine is this high, unless they are worth next to nothing. */
const DRIFT = { cosine: 0.7, least: 1e-8 };
/** One wild path must not decide: a step changes a slope by no more than moves the holding this far, or crosses its band. */
const TRUST = { ofHolding: 0.25, ofWealth: 0.01 };
const PRECISION = 1e-6;

/**
 * Today, ahead of many periods. It minimises the period's exact loss under the value of wealth, plus the continuation
 * value. Each step moves that quadratic's slope towards the one that the sampled paths report, and keeps its curvature.
 */
export class TodayStage implements FirstStage {
  readonly point: Float64Array;
  readonly decision: Float64Array;
  readonly solver: StageSolver;
  readonly ahead: UtilityAhead;
  /** Estimates of what the error left in the slope loses, and of what waiting a period would. */
  missLoss: number = Infinity;
  gain: number = 0;
  /** True while steps keep going the same way: the true value is flatter there than the quadratic. */
  drifting: boolean = false;
  private readonly quadratic: Quadratic & { readonly perFactor: Float64Array; perDebt?: number };
  private readonly objective: Objective;
  /** Each asset's share, with the sign of its last correction. */
  private readonly shares: Float64Array;
  private readonly lastMove: Vector;
  private idleLoss: number = 0;
  private readonly scratch: Vector;
  private readonly held?: Vector;

  constructor(
    private readonly continuation: Continuation,
    private readonly reserve: number,
    setup: Setup = continuation.setup,
  ) {
    const { worth, table, rows, perRow, perFactor } = continuation;
    const { market } = setup;
    this.quadratic = { center: market.vector(), perAsset: market.vector(), perFactor: perFactor.slice(), rows, perRow };
    this.objective = { weight: 1, perHolding: market.vector(), perSure: 0, damping: this.quadratic };
    this.solver = new StageSolver(setup, 0, this.quadratic, new WealthValue(table, 1));
    this.ahead = { own: 1, control: 0, carried: 0, worth };
    this.point = this.decision = new Float64Array(market.assetCount + 2);
    this.shares = new Float64Array(market.assetCount);
    this.lastMove = market.vector();
    this.scratch = market.vector();
    if (setup.portfolio.held && setup.portfolio.costs.impact) this.held = market.vector(setup.portfolio.held);
  }

  start(): void {
    const { continuation, quadratic, objective, solver, scratch } = this;
    const { setup, worth, slope, perAsset, perFactor } = continuation;
    const { arena, today } = setup.market;
    continuation.place(0, today, 1, this.held);
    arena.copy(quadratic.center, continuation.center);
    arena.combine(quadratic.perAsset, worth, perAsset, 0, perAsset);
    perFactor.forEach((curvature, j) => (quadratic.perFactor[j] = worth * curvature));
    quadratic.perDebt = worth * continuation.perDebt;
    arena.combine(objective.perHolding, worth, slope, 0, slope);
    objective.perSure = 0;
    scratch.data.fill(0).set(setup.portfolio.held ?? []);
    solver.place(today, scratch, 1, worth, 0, this.reserve);
    this.idleLoss = solver.loss.measure(solver.holdings, solver.expectedWealth);
    this.solve();
  }

  step(recourse: Float64Array, k: number, draws: number): boolean {
    const { continuation, objective, solver, shares, scratch, lastMove } = this;
    const { arena, assetCount, today } = continuation.setup.market;
    continuation.place(0, today, 1, this.held);
    arena.combine(scratch, 1, objective.perHolding, -continuation.worth, continuation.slope);
    continuation.addSlopeAt(solver.holdings, continuation.worth, scratch);
    const {
      worth,
      setup,
      patience: { overall },
    } = continuation;
    const [{ costs, periods }, { std }] = [setup.portfolio, setup.metric];
    const first = draws / (draws + SHARE.priorDraws);
    for (let i = 0; i < assetCount; i++) {
      const miss = recourse[i] - scratch.data[i];
      const change = miss * shares[i] > 0 ? SHARE.grow : SHARE.shrink;
      const share = k === 1 ? first : Math.max(first / k, Math.min(SHARE.most, change * Math.abs(shares[i])));
      const reach = TRUST.ofHolding * Math.abs(continuation.center.data[i]) + TRUST.ofWealth;
      const curvature =
        continuation.aversion * std[i] ** 2 * Math.min(costs.impact?.[i] ? periods : overall[i], periods);
      const most = worth * (reach * curvature + 2 * costs.half[i]);
      objective.perHolding.data[i] += share * Math.max(-most, Math.min(most, miss));
      shares[i] = miss < 0 ? -share : share;
    }
    // Nor may noise make money look worthless, or priceless.
    objective.perSure += (Math.max(-worth / 2, Math.min(worth / 2, recourse[assetCount])) - objective.perSure) / k;
    arena.copy(scratch, solver.holdings);
    this.solve();
    arena.combine(scratch, 1, solver.holdings, -1, scratch);
    const inner = (a: Vector, b: Vector): number => solver.exactStep.curvatureBetween(a, b) / continuation.worth;
    const length = inner(scratch, scratch);
    this.drifting =
      length > DRIFT.least && inner(scratch, lastMove) > DRIFT.cosine * Math.sqrt(length * inner(lastMove, lastMove));
    arena.copy(lastMove, scratch);
    for (let i = 0; i < assetCount; i++) {
      // Noise averages out over the steps. A correction that keeps its sign, and so its share, does not.
      const share = Math.abs(shares[i]);
      scratch.data[i] *= Math.sqrt(Math.max(1 / k, share)) / share;
    }
    this.missLoss = solver.exactStep.curvatureBetween(scratch, scratch) / 2;
    // Whoever waits pays the costs a period later, so they are no part of the gain.
    this.gain = this.idleLoss - solver.loss.measure(solver.holdings, solver.expectedWealth + solver.exactStep.costs);
    return false;
  }

  addSubgradient(): void {}

  private solve(): void {
    const { solver, point } = this;
    const { setup, worth } = this.continuation;
    solver.minimise(this.objective, PRECISION * worth * setup.priceScale);
    point.set(solver.holdings.data.subarray(0, setup.market.assetCount));
    point[setup.market.assetCount] = solver.sure;
  }
}
