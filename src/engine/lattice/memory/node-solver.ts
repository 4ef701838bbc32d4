import { clamp } from '../../dsa/vectors.js';
import { workOf, type Program, type ScaledLattice } from '../program.js';
import { rebalanced, restartIsDue } from '../restarts.js';
import { mixtureCapacity } from './mixture.js';
import { Bracket, NodeSaddle, type Limits } from './node-saddle.js';
import { NodeSteps } from './node-steps.js';
import type { SubgradientMemory } from './subgradients.js';

const STEPS_PER_LOOK = 16;
const MOST_STEPS = 5000;
/** An extreme balance suited the end of the last solve, and would stall the start of the next. */
const WIDEST_WEIGHT = 1e3;

/** Where the last solve of a program stopped. */
export class WarmStart {
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The members of its mixture, as slots of the memory. */
  readonly slots: Int32Array;
  members: number = 0;
  weight: number = 1;
  /** The strength of a prox term that holds the state near the last x. */
  pull: number = 0;

  constructor({ c, b, incomingCost }: Program) {
    this.slots = new Int32Array(mixtureCapacity(incomingCost.length));
    this.x = new Float64Array(c.length);
    this.y = new Float64Array(b.length + this.slots.length);
  }
}

/** SPDT steps on one node until its duality gap is small. All stages share one. */
export class NodeSolver {
  work: number = 0;
  /** Of the last solve. */
  readonly bracket: Bracket = new Bracket();
  private readonly saddle: NodeSaddle;
  private readonly steps: NodeSteps;
  private readonly x: Float64Array;
  private readonly xAnchor: Float64Array;
  private readonly y: Float64Array;
  private readonly yAnchor: Float64Array;
  private readonly yTilde: Float64Array;
  private readonly shortfall: Float64Array;
  private readonly nextShortfall: Float64Array;
  private taken: number = 0;

  constructor(lattice: ScaledLattice, limits: Limits) {
    const rows = lattice.rows + mixtureCapacity(lattice.initialState.length);
    const perRow = (): Float64Array => new Float64Array(rows);
    this.saddle = new NodeSaddle(lattice, limits);
    this.steps = new NodeSteps(lattice.variables, rows);
    [this.x, this.xAnchor] = [new Float64Array(lattice.variables), new Float64Array(lattice.variables)];
    [this.y, this.yAnchor, this.yTilde, this.shortfall, this.nextShortfall] = Array.from({ length: 5 }, perRow);
  }

  /** Leaves the answer in `warm`. */
  solve(program: Program, memory: SubgradientMemory, u: Float64Array, warm: WarmStart, tolerance: number): void {
    const { saddle, bracket } = this;
    const { mixture } = saddle;
    saddle.load(program, memory, u, warm.x, warm.pull);
    for (let j = 0; j < saddle.n; j++) warm.x[j] = clamp(warm.x[j], saddle.lower[j], saddle.upper[j]);
    mixture.slots.set(warm.slots);
    mixture.count = warm.members;
    warm.weight = clamp(warm.weight, 1 / WIDEST_WEIGHT, WIDEST_WEIGHT);
    this.taken = 0;
    for (let share = 1; ;) {
      saddle.reselect(warm.x, warm.y, this.taken === 0, 0.1 * tolerance);
      saddle.measure(warm.x, warm.y, this.nextShortfall, bracket);
      this.work += memory.count * (mixture.states + 10) + 10 * workOf(program);
      bracket.isTight = bracket.upper - bracket.lower <= tolerance;
      if (bracket.isTight || this.taken >= MOST_STEPS) break;
      this.steps.choose(saddle, warm.weight, share);
      if (!this.runFromAnchor(warm, tolerance)) share *= 0.8;
    }
    this.work += this.taken * (workOf(program) + 3 * mixture.count * (mixture.states + 8));
    warm.slots.set(mixture.slots);
    warm.members = mixture.count;
    for (let i = 0; i < mixture.count; i++) if (warm.y[mixture.from + i] > 0) memory.touch(mixture.slots[i]);
  }

  /** Steps until a restart is due. False if the steps proved too long. */
  private runFromAnchor(warm: WarmStart, tolerance: number): boolean {
    const { saddle, bracket, x, y, xAnchor, yAnchor } = this;
    const { n, rows } = saddle;
    for (let j = 0; j < n; j++) x[j] = xAnchor[j] = warm.x[j];
    for (let i = 0; i < rows; i++) y[i] = yAnchor[i] = warm.y[i];
    for (let k = 1, first = 0, last = Infinity; ; k++) {
      this.spdt(warm.x, warm.y);
      this.taken++;
      if (k === 1 || k % STEPS_PER_LOOK === 0) {
        saddle.measure(warm.x, warm.y, this.nextShortfall, bracket);
        if (bracket.upper - bracket.lower <= tolerance || this.taken >= MOST_STEPS) return true;
        const moved = this.squaredMove(warm);
        if (k === 1) first = moved;
        if (moved < 0 || moved > 4 * first) return false;
        if (k > 1 && restartIsDue(first, last, moved, k / this.taken)) break;
        last = moved;
      }
      const pull = 1 / (k + 1);
      for (let j = 0; j < n; j++) x[j] = (1 - pull) * (2 * warm.x[j] - x[j]) + pull * xAnchor[j];
      for (let i = 0; i < rows; i++) y[i] = (1 - pull) * this.yTilde[i] + pull * yAnchor[i];
    }
    const { tau, sigma } = this.steps;
    let [primal, dual] = [0, 0];
    for (let j = 0; j < n; j++) primal += tau[j] * (warm.x[j] - xAnchor[j]) ** 2;
    for (let i = 0; i < rows; i++) dual += (warm.y[i] - yAnchor[i]) ** 2 / sigma[i];
    warm.weight = rebalanced(warm.weight * clamp(bracket.imbalance, 0.01, 100) ** 0.05, primal, dual, 0.3);
    return true;
  }

  private spdt(xNext: Float64Array, yNext: Float64Array): void {
    const { saddle, x, y, yTilde, shortfall } = this;
    const { n, rows, lower, upper, curvature } = saddle;
    const { tau, sigma } = this.steps;
    saddle.shortfall(x, shortfall);
    for (let i = 0; i < saddle.mixture.from; i++) yNext[i] = y[i] + sigma[i] * shortfall[i];
    saddle.projectDual(yNext);
    if (saddle.mixture.count > 0) saddle.mixture.step(y, shortfall, sigma, yNext);
    for (let i = 0; i < rows; i++) yTilde[i] = 2 * yNext[i] - y[i];
    const slope = saddle.slopeAt(yTilde);
    for (let j = 0; j < n; j++) {
      xNext[j] = clamp((tau[j] * x[j] - slope[j]) / (tau[j] + curvature[j]), lower[j], upper[j]);
    }
  }

  /** In the norm in which a stable step never lengthens. */
  private squaredMove(next: WarmStart): number {
    const { saddle, x, y, shortfall, nextShortfall } = this;
    const { tau, sigma } = this.steps;
    let sum = 0;
    for (let j = 0; j < saddle.n; j++) sum += tau[j] * (next.x[j] - x[j]) ** 2;
    for (let i = 0; i < saddle.rows; i++) {
      const move = next.y[i] - y[i];
      sum += move * (move / sigma[i] - 2 * (shortfall[i] - nextShortfall[i]));
    }
    return sum;
  }
}
