// AssemblyScript: the later stages of a long plan, along one path.
import * as at from '../../numeric/assembly/layout';
import { clear, combine, copy, dot, largestMagnitude, multiplyAdd } from '../../numeric/assembly/linear';
import { bytesOf, List, OwnVector, Vector } from '../../numeric/assembly/vector';
import { MarketState } from '../../returns/assembly/market';
import { BandPolicy } from './band-policy';
import { PathTools } from './path-tools';
import { grow } from './holdings';

/** The step of the finite difference: small enough that few holdings change sides, and far above the solver's tolerance. */
const NUDGE = 0.01;

/** What a path keeps of one period, for the way back. */
export class PathNode {
  readonly length: i32;
  readonly state: MarketState;
  readonly multipliers: Vector;
  /** The metric's rows times the holdings. */
  readonly projections: Vector;
  /** Before and after the trades. */
  readonly held: OwnVector;
  readonly holdings: OwnVector;
  wealth: f64;
  sure: f64;
  /** The step's slopes in the opening position. */
  readonly perHolding: OwnVector;
  perWealth: f64;
  /** The slope that the policy's own model has at its answer. */
  readonly believed: OwnVector;
  /** The likelihood ratio of this period's draw, and of the path up to here. */
  ownRatio: f64;
  ratio: f64 = 1;
}

/**
 * DSA's recursion with one draw and one step at each stage, unrolled. Forwards, each stage trades by the band policy.
 * Backwards, it reports the slope of what following that policy loses against the cost-free value of wealth.
 *
 * Let q be the true slope of the loss in a node's answer x: the period's own, plus the one that the next stage reports.
 * The slope in the opening position is then (∂x/∂position)ᵀ q. By the symmetry of second derivatives, that is how the
 * step's own sensitivities change when its objective is nudged by q. So one more solve gives it, whatever binds.
 */
export class PolicyPath {
  readonly length: i32;
  /** Set by `follow`: the slope in today's holdings, and in today's sure wealth. */
  readonly slope: OwnVector;
  perSure: f64;
  /** What `follow` adds to, if it teaches. See `Edges.record`. */
  readonly evidence: Vector;
  private readonly policy: BandPolicy;
  private readonly tools: PathTools;
  /** Today's first. After the last, the continuation value stands for the stages to come. */
  private readonly nodes: List<PathNode>;
  private readonly depth: i32;
  /** Up to this period the path goes on for long enough to judge a stage's trades. */
  private readonly taught: i32;
  private readonly q: OwnVector;

  /** From today's node, whose holdings and sure wealth the caller sets. */
  follow(teaches: bool): void {
    const taught = teaches ? this.taught : 0;
    for (let period = 1; period <= this.depth; period++) this.trade(period, period <= taught);
    clear(this.slope, this.length);
    this.perSure = 0;
    for (let period = this.depth; period >= 1; period--) this.report(period, period <= taught);
  }

  private trade(period: i32, teaches: bool): void {
    const policy = this.policy;
    const program = policy.step.set.program;
    const before = this.nodes[period - 1];
    const node = this.nodes[period];
    const excess = node.state.excess;
    node.ownRatio = this.draw(period, before, node.state);
    node.ratio = before.ratio * node.ownRatio;
    const earlier = before.holdings;
    const held = node.held;
    grow(held, earlier, 1 + policy.continuation.setting.cashRate, excess, this.length);
    const wealth = (node.wealth = before.sure + dot(earlier, excess, this.length));
    policy.prepare(period, node.state, held, wealth, 1, wealth, wealth);
    policy.solve();
    copy(node.holdings, policy.step.holdings, this.length);
    node.sure = policy.step.sure;
    policy.step.readProjections(node.projections);
    copy(node.multipliers, program.multipliers, program.duals.length);
    node.perWealth = this.sensitivities(node.perHolding);
    if (teaches) policy.slopeAtAnswer(node.believed);
  }

  private draw(period: i32, before: PathNode, to: MarketState): f64 {
    const tools = this.tools;
    const continuation = tools.continuation;
    if (period == 1) {
      continuation.locate(0, before.state, 1, 1);
      return tools.drawAtIdeal(before.state, to);
    }
    const variance = tools.lossOf(period - 1, before.state).varianceOf(before.holdings);
    return tools.draw(before.state, to, before.holdings, variance, continuation.aversion / continuation.riskAhead);
  }

  /** Turns the slope in this period's answer into that in the answer of the period before. */
  private report(period: i32, teaches: bool): void {
    const policy = this.policy;
    const continuation = policy.continuation;
    const setting = continuation.setting;
    const step = policy.step;
    const node = this.nodes[period];
    const state = node.state;
    const length = this.length;
    const q = this.q;
    const loss = this.tools.lossOf(period, state);
    loss.differentiate(node.holdings, node.sure + dot(state.mean, node.holdings, length));
    const kappa = loss.marginalUtility;
    combine(q, 1, loss.gradient, -kappa, state.mean, length);
    combine(q, 1, q, 1, this.slope, length);
    if (period == this.depth) continuation.addSlopeAt(node.holdings, max(0, kappa), q);
    const perSure = this.perSure - kappa;
    const nudge = NUDGE / max(max(abs(perSure), largestMagnitude(q, length) / setting.priceScale), 1e-300);

    policy.prepare(period, state, node.held, node.wealth, 1 + nudge * abs(kappa), node.wealth, node.wealth);
    if (teaches && continuation.aversion * node.wealth < policy.edges.mostAversion) this.teach(period, node, -perSure);
    combine(policy.model.gradient, 1, policy.model.gradient, nudge, q, length);
    policy.model.marginalUtility -= nudge * perSure;
    policy.solve(node.multipliers);
    const throughLimits = this.sensitivities(q) - node.perWealth;
    combine(this.slope, 1 / nudge, q, -1 / nudge, node.perHolding, length);
    // Wealth also moves the quadratic's centre and curvature.
    const throughAim = -continuation.perWealth * step.curvatureTowardsAnswer(node.holdings, node.projections);
    const own = (1 + setting.cashRate) * perSure + this.tools.table.laterSlope(period, node.wealth);
    this.carryBack(node, (throughLimits + throughAim) / nudge + own);
  }

  /** From the slopes in a node's opening holdings and wealth to those in the point before its returns. */
  private carryBack(node: PathNode, perWealth: f64): void {
    const slope = this.slope;
    const setting = this.policy.continuation.setting;
    const gross = f64x2.splat(1 + setting.cashRate);
    const weight = f64x2.splat(node.ownRatio);
    const returns = node.state.excess;
    for (let i: usize = 0, end = bytesOf(this.length); i < end; i += 16) {
      const excess = returns.pair(i);
      const carried = f64x2.mul(slope.pair(i), f64x2.add(gross, excess));
      slope.setPair(i, f64x2.mul(weight, multiplyAdd(carried, f64x2.splat(perWealth), excess)));
    }
    for (let i = setting.market.assetCount; i < this.length; i++) slope[i] = 0;
    this.perSure = node.ownRatio * perWealth;
  }

  /** Tells the policy how far off it was in each asset that it traded. @param worth That of sure wealth. */
  private teach(period: i32, node: PathNode, worth: f64): void {
    const edges = this.policy.edges;
    const table = this.policy.step.set.program.table;
    const place = edges.placeOf(period);
    const holdings = node.holdings;
    const opening = node.held;
    for (let i = 0, assets = this.policy.continuation.setting.market.assetCount; i < assets; i++) {
      const z = holdings[i];
      const held = opening[i];
      // At a limit of its own, a trade ends short of its edge.
      if (z == held || z == table.row(at.LOWER)[i] || z == table.row(at.UPPER)[i]) continue;
      const believed = node.believed[i] + (z > held ? table.row(at.UP_BIAS)[i] : -table.row(at.DOWN_BIAS)[i]);
      edges.record(this.evidence, place, i, z > held, node.ratio * (this.q[i] - worth * believed), node.ratio * worth);
    }
  }

  /** The step's slopes in the opening holdings, and in wealth as far as that moves the limits. */
  private sensitivities(perHolding: Vector): f64 {
    const step = this.policy.step;
    return step.sensitivities(perHolding) + (1 + step.setting.cashRate) * step.marginalUtility();
  }
}
