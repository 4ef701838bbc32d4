import { isCurved, projectOnDual } from '../../dsa/cones.js';
import { clamp, dot, lengthOf } from '../../dsa/vectors.js';
import type { Program, ScaledLattice } from '../program.js';
import { Mixture, mixtureCapacity } from './mixture.js';
import type { SubgradientMemory } from './subgradients.js';

/** Stand-ins for the paper's Ω and ‖y*‖, in scaled units. They grow whenever they bind. */
export interface Limits {
  /** No variable goes further than this from 0, or from its bound. */
  radius: number;
  /** No multiplier exceeds this, so a constraint may be broken at this price. */
  penalty: number;
}

/** What a pair (x, y) shows about a node's value, with the remembered subgradients for the later stages. */
export class Bracket {
  lower: number = 0;
  upper: number = 0;
  /** The node's own cost at x, with penalties. */
  cost: number = 0;
  gross: number = 0;
  violation: number = 0;
  /** What doubling the radius would save, at the present rate. */
  pressure: number = 0;
  /** The primal share of the gap over the dual share. */
  imbalance: number = 1;
  /** False if the solve ran out of steps before the gap was as small as asked. */
  isTight: boolean = true;
}

/** A node's saddle problem, with the weights of its mixture as further dual variables after y. */
export class NodeSaddle {
  program!: Program;
  memory!: SubgradientMemory;
  /** Variables, and rows with those of the mixture. */
  n: number = 0;
  rows: number = 0;
  readonly mixture: Mixture;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly curvature: Float64Array;
  private readonly c: Float64Array;
  private readonly target: Float64Array;
  private readonly slope: Float64Array;
  private readonly delta: Float64Array;
  private fixedCost: number = 0;
  private pullCost: number = 0;

  constructor(
    { variables, rows, initialState }: ScaledLattice,
    private readonly limits: Limits,
  ) {
    this.mixture = new Mixture(initialState.length);
    const perVariable = (): Float64Array => new Float64Array(variables);
    [this.lower, this.upper, this.curvature, this.c, this.slope] = Array.from({ length: 5 }, perVariable);
    this.target = new Float64Array(rows + mixtureCapacity(initialState.length));
    this.delta = new Float64Array(rows);
  }

  /** Takes up a node. `pull` adds pull/2 ‖state - center‖², the paper's prox term, to its cost. */
  load(program: Program, memory: SubgradientMemory, u: Float64Array, center: Float64Array, pull: number): void {
    const { radius } = this.limits;
    this.program = program;
    this.memory = memory;
    this.n = program.c.length;
    this.mixture.from = program.b.length;
    this.fixedCost = program.constant + dot(program.incomingCost, u);
    this.pullCost = 0;
    for (let j = 0; j < this.n; j++) {
      const own = j < this.mixture.states ? pull : 0;
      this.lower[j] = Math.max(program.lower[j], Math.min(0, program.upper[j]) - radius);
      this.upper[j] = Math.min(program.upper[j], Math.max(0, program.lower[j]) + radius);
      this.c[j] = program.c[j] - own * center[j];
      this.curvature[j] = program.curvature[j] + own;
      this.pullCost += 0.5 * own * center[j] ** 2;
    }
    this.target.set(program.b);
    program.B.addProduct(1, u, this.target);
  }

  reselect(x: Float64Array, y: Float64Array, fresh: boolean, margin: number): void {
    const { mixture, memory } = this;
    mixture.reselect(memory, x, y, fresh, margin);
    this.rows = mixture.from + mixture.count;
    for (let i = 0; i < mixture.count; i++) this.target[mixture.from + i] = memory.intercepts[mixture.slots[i]];
  }

  /** The gradient in y: b + B u - A x, and then the members of the mixture at x. */
  shortfall(x: Float64Array, out: Float64Array): void {
    for (let i = 0; i < this.rows; i++) out[i] = this.target[i];
    this.program.A.addProduct(-1, x, out);
    this.mixture.addProduct(x, out);
  }

  /** The linear term in x, c + G - Aᵀy, in a reused array. */
  slopeAt(y: Float64Array): Float64Array {
    const { slope, mixture, c } = this;
    for (let j = 0; j < this.n; j++) slope[j] = c[j];
    for (let j = 0; j < mixture.states; j++) slope[j] += mixture.center[j];
    this.program.A.addTransposedProduct(-1, y, slope);
    mixture.addTransposedProduct(y, slope);
    return slope;
  }

  /** Projects the rows' part of y on K*, within the penalty. */
  projectDual(y: Float64Array): void {
    const { cone } = this.program;
    const { penalty } = this.limits;
    projectOnDual(cone, y);
    for (let index = 0, from = 0; index < cone.length; from += cone[index++].size) {
      const to = from + cone[index].size;
      const shrink = isCurved(cone[index].kind) ? Math.min(1, penalty / lengthOf(y, from, to)) : 1;
      for (let i = from; i < to; i++) y[i] = clamp(shrink * y[i], -penalty, penalty);
    }
  }

  /** Also leaves the shortfall at x in `shortfall`. */
  measure(x: Float64Array, y: Float64Array, shortfall: Float64Array, out: Bracket): void {
    const { lower, upper, curvature, program, mixture, rows } = this;
    this.shortfall(x, shortfall);
    const slope = this.slopeAt(y);
    let [own, pulled, dual] = [this.fixedCost, this.fixedCost + this.pullCost, this.fixedCost + this.pullCost];
    out.gross = out.pressure = 0;
    for (let j = 0; j < this.n; j++) {
      const term = (program.c[j] + 0.5 * program.curvature[j] * x[j]) * x[j];
      own += term;
      out.gross += Math.abs(term);
      pulled += (this.c[j] + 0.5 * curvature[j] * x[j]) * x[j];
      const free = curvature[j] > 0 ? -slope[j] / curvature[j] : slope[j] > 0 ? lower[j] : upper[j];
      const best = clamp(free, lower[j], upper[j]);
      dual += (slope[j] + 0.5 * curvature[j] * best) * best;
      if ((x[j] === upper[j] && x[j] < program.upper[j]) || (x[j] === lower[j] && x[j] > program.lower[j])) {
        out.pressure += Math.max(0, -(slope[j] + curvature[j] * x[j]) * x[j]);
      }
    }
    pulled += dot(mixture.center, x);
    let lagrangian = pulled;
    let highest = mixture.count > 0 ? -Infinity : 0;
    for (let i = 0; i < rows; i++) {
      dual += y[i] * this.target[i];
      lagrangian += y[i] * shortfall[i];
      if (i >= mixture.from && shortfall[i] > highest) highest = shortfall[i];
    }
    const penalties = this.limits.penalty * this.totalViolation(shortfall, out);
    out.cost = own + penalties;
    out.upper = pulled + highest + penalties;
    out.lower = dual;
    out.imbalance = (Math.abs(out.upper - lagrangian) + 1e-30) / (Math.abs(lagrangian - dual) + 1e-30);
  }

  private totalViolation(shortfall: Float64Array, out: Bracket): number {
    const { delta, target } = this;
    const { cone, b } = this.program;
    for (let i = 0; i < b.length; i++) delta[i] = shortfall[i];
    projectOnDual(cone, delta);
    let total = 0;
    out.violation = 0;
    for (let index = 0, from = 0; index < cone.length; from += cone[index++].size) {
      const to = from + cone[index].size;
      const curved = isCurved(cone[index].kind);
      if (curved) total += lengthOf(delta, from, to);
      for (let i = from; i < to; i++) {
        if (!curved) total += Math.abs(delta[i]);
        out.violation = Math.max(out.violation, Math.abs(delta[i]) / (1 + Math.abs(target[i])));
      }
    }
    return total;
  }
}
