import type { Vector } from '../../../numeric/arena.js';
import type { FirstStage, UtilityAhead } from '../../planning/planner.js';
import type { Setup } from '../../step/setup.js';
import { StageSolver, type Objective } from '../../step/stage-solver.js';
import type { BandPolicy } from './band-policy.js';
import type { Continuation } from './continuation.js';
import { flatnessAt } from './patience.js';
import { Quadratic, SlopeLearner } from '../../kernels.generated.js';
import { trustIn } from '../../assembly/layout.js';

/** One wild path must not decide: a step changes a slope by no more than moves the holding this far, or crosses its band. */
const TRUST = { ofHolding: 0.25, ofWealth: 0.01 };
/** The running means of the sampled slopes weigh step k as k to this power, less 1. */
const TAIL_POWER = 2;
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
  private readonly continuation: Continuation;
  private readonly quadratic: Quadratic;
  private readonly objective: Objective;
  private readonly learner: SlopeLearner;
  /** The mean of the slopes that the odd steps asked for in full, and that of the even steps. */
  private readonly wanted: readonly Vector[];
  private readonly scratch: Vector;
  private readonly held: Vector;
  private drawn: number = 0;
  private idleLoss: number = 0;

  constructor(
    private readonly policy: BandPolicy,
    private readonly reserve: number,
    setup: Setup = policy.continuation.setup,
  ) {
    const { worth, table, perFactor, arena, length } = (this.continuation = policy.continuation);
    const { market } = setup;
    this.quadratic = new Quadratic(arena, { length, perFactor: arena.vector(perFactor.length), perRow: null });
    this.objective = { weight: 1, perHolding: market.vector(), perSure: 0, damping: this.quadratic };
    this.solver = new StageSolver(setup, 0, table.valueAt(1));
    this.ahead = { own: 1, control: 0, carried: 0, worth };
    [this.point, this.decision] = [0, 1].map(() => new Float64Array(market.assetCount + 2));
    this.learner = new SlopeLearner(arena, {
      flatness: market.vector(),
      most: market.vector(),
      shares: market.vector(),
    });
    this.wanted = [market.vector(), market.vector()];
    this.scratch = market.vector();
    this.held = market.vector(setup.portfolio.held ?? []);
  }

  /** An estimate of what waiting a period would lose. Whoever waits pays the costs later, so they are no part of it. */
  get gain(): number {
    const { solver } = this;
    return this.idleLoss - solver.loss.measure(solver.holdings, solver.expectedWealth() + solver.exactStep.costs());
  }

  start(): void {
    const { continuation, quadratic, objective, solver } = this;
    const { setup, worth, slope, perAsset, perFactor } = continuation;
    const { arena, today, assetCount } = setup.market;
    this.placeContinuation();
    arena.copy(quadratic.center, continuation.center);
    arena.combine(quadratic.perAsset, worth, perAsset, 0, perAsset);
    arena.combine(quadratic.perFactor!, worth, perFactor, 0, perFactor);
    quadratic.perDebt = worth * continuation.perDebt;
    for (let i = 0; i < assetCount; i++)
      objective.perHolding.data[i] = worth * (slope.data[i] + this.policy.edges.oneWaySlope(i));
    objective.perSure = this.drawn = 0;
    this.limitSteps();
    solver.place(today, this.held, 1, worth, 0, this.reserve);
    this.idleLoss = solver.loss.measure(solver.holdings, solver.expectedWealth());
    this.point.set(this.solve(objective.perHolding));
    this.decision.set(this.point);
  }

  step(recourse: Float64Array, k: number, draws: number): boolean {
    const { continuation, objective, solver, scratch, point } = this;
    const { worth, setup } = continuation;
    const { arena, assetCount } = setup.market;
    this.placeContinuation();
    arena.combine(scratch, 1, objective.perHolding, -worth, continuation.slope);
    solver.holdings.data.set(point.subarray(0, assetCount));
    [solver.sure] = point.subarray(assetCount);
    continuation.addSlopeAt(solver.holdings, worth, scratch);
    const newest = TAIL_POWER / (Math.ceil(k / 2) + TAIL_POWER - 1);
    const sampled = recourse.subarray(0, assetCount);
    this.learner.correct(sampled, scratch, objective.perHolding, this.wanted[k % 2], newest, k, draws);
    // Nor may noise make money look worthless, or priceless.
    objective.perSure += (Math.max(-worth / 2, Math.min(worth / 2, recourse[assetCount])) - objective.perSure) / k;
    this.drawn += draws;
    point.set(this.solve(objective.perHolding));
    this.decision.set(k > 1 ? this.solveSmoothed() : point);
    return false;
  }

  /**
   * After two steps or more: what the last step loses against the answer that the sampled slopes ask for in full. The
   * difference between the odd and the even steps tells how much of that is noise, and how much noise the steps took in.
   */
  estimateLoss(): number {
    const { objective, scratch, wanted } = this;
    const { arena, assetCount } = this.continuation.setup.market;
    arena.combine(scratch, 0.5, wanted[0], 0.5, wanted[1]);
    const slopes = [...wanted, scratch, objective.perHolding];
    const [odd, even, mean, own] = slopes.map((slope) => ({ slope: slope.data.slice(), point: this.solve(slope) }));
    this.solveSmoothed();
    // Each of two answers is best under its own slopes, so their losses under each other's add up to this, doubled.
    const flatness = this.learner.flatness.data;
    const apart = (a: typeof own, b: typeof own): number => {
      let total = 0;
      for (let i = 0; i < assetCount; i++)
        total += ((a.slope[i] - b.slope[i]) * (b.point[i] - a.point[i])) / flatness[i];
      return total / 2;
    };
    const [noise, taken] = [apart(odd, even) / 4, trustIn(this.drawn)];
    return Math.max(0, taken ** 2 * noise, apart(own, mean) + (2 * taken - 1) * noise);
  }

  addSubgradient(): void {}

  private limitSteps(): void {
    const { setup, worth, center, aversion, patience } = this.continuation;
    const [{ costs, periods }, { std }, { flatness, most }] = [setup.portfolio, setup.metric, this.learner];
    patience.overall.forEach((overall, i) => {
      const reach = TRUST.ofHolding * Math.abs(center.data[i]) + TRUST.ofWealth;
      const counted = Math.min(costs.impact?.[i] ? periods : overall, periods);
      most.data[i] = worth * (reach * aversion * std[i] ** 2 * counted + 2 * costs.half[i]);
      flatness.data[i] = flatnessAt(Math.min(overall, periods));
    });
  }

  private placeContinuation(): void {
    this.continuation.placeToday(this.continuation.setup.portfolio.held && this.held);
  }

  /** The mean of many steps has less noise than the last. It leaves the solver at that answer, which the bands read. */
  private solveSmoothed(): Float64Array {
    const { scratch, wanted, objective } = this;
    const [{ arena }, taken] = [this.continuation.setup.market, trustIn(this.drawn) ** 2];
    arena.combine(scratch, taken / 2, wanted[0], taken / 2, wanted[1]);
    arena.combine(scratch, 1, scratch, 1 - taken, objective.perHolding);
    return this.solve(scratch);
  }

  private solve(perHolding: Vector): Float64Array {
    const { solver, objective } = this;
    const { setup, worth } = this.continuation;
    solver.minimise({ ...objective, perHolding }, PRECISION * worth * setup.priceScale);
    const point = new Float64Array(this.point.length);
    point.set(solver.holdings.data.subarray(0, setup.market.assetCount));
    point[setup.market.assetCount] = solver.sure;
    return point;
  }
}
