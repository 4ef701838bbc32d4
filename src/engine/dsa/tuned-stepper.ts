import { ConicStepper } from './conic-stepper.js';
import { RowScaling } from './row-scaling.js';
import type { Saddle } from './saddle.js';
import { clamp, copy, distance, norm } from './vectors.js';

const SHORTEST_ROUND = 6;
/** The norm is an estimate from below. */
const NORM_MARGIN = 1.05;
/** Relative residuals at which a stage with no later one stops. */
const SETTLED = { inner: 1e-4, only: 1e-8 };
/** The weight of the latest node in what a stage carries over to the next. */
const CARRY = 0.05;
/** A node counts as having moved x and y by at least this share of their size. */
const LEAST_MOVE = 0.01;
/** How far an estimate may go from the first guess. The multipliers of an infeasible stage would overflow. */
const WIDEST = 1e9;

/**
 * I-PDSA with warm starts and with the paper's constants estimated from the run. The steps come in rounds of doubling
 * length. Each round starts at the mean of the one before, and the answer is the mean of the last: half of all steps.
 *
 *     τ = balance · ‖A‖ + √(Σ ‖G_k - G_{k-1}‖² / 2) / span,    η = ‖A‖² / τ
 *
 * `span` stands for Ω, `balance` for ‖y*‖ / Ω, and the root for M √k.
 */
export class TunedStepper<Noise> extends ConicStepper<Noise> {
  private readonly rows: RowScaling;
  private normA: number = 0;
  private balance: number = NaN;
  private span: number = NaN;
  private noise: number = 0;
  private tau: number = 1;
  /** What earlier nodes of the stage suggest for the next. */
  private readonly usual = { primalMove: NaN, dualMove: NaN, noise: 0 };
  private guess = { primalMove: 0, dualMove: 0 };
  private planned: number = 0;
  private taken: number = 0;
  private roundEnd: number = 0;
  private readonly lastG: Float64Array;
  private readonly xBefore: Float64Array;
  private readonly xAtNode: Float64Array;
  private readonly xAtRound: Float64Array;
  private readonly yAtNode: Float64Array;
  private readonly yAtRound: Float64Array;

  constructor(
    saddle: Saddle<Noise>,
    private readonly isFirst: boolean,
    private readonly isLast: boolean,
  ) {
    super(saddle);
    const perVariable = (): Float64Array => new Float64Array(saddle.shape.variables);
    [this.lastG, this.xBefore, this.xAtNode, this.xAtRound] = Array.from({ length: 4 }, perVariable);
    [this.yAtNode, this.yAtRound] = [new Float64Array(saddle.shape.rows), new Float64Array(saddle.shape.rows)];
    this.rows = new RowScaling(saddle.rowWeights, saddle.shape.variables, saddle.cone);
  }

  start(noise: Noise, previous: Float64Array, iterations: number): void {
    const { saddle, usual } = this;
    if (this.taken > 0) this.carryOver();
    saddle.load(noise, previous);
    this.normA = this.rows.normOf(saddle.A);
    this.balance = usual.dualMove / usual.primalMove;
    this.span = usual.primalMove;
    this.noise = usual.noise;
    this.planned = iterations;
    this.taken = 0;
    copy(saddle.x, this.xAtNode);
    copy(saddle.y, this.yAtNode);
    this.beginRound();
  }

  step(recourse: Float64Array, k: number, _batch: number, recourseValue: number = NaN): boolean {
    const { saddle, G, normA } = this;
    if (k > this.roundEnd) this.endRound();
    const value = saddle.subgradient(recourse, G) + recourseValue;
    if (Number.isNaN(this.span)) this.guessScales();
    if (k > 1) this.noise += distance(G, this.lastG) ** 2 / 2;
    copy(G, this.lastG);
    copy(saddle.x, this.xBefore);
    const tau = (this.tau = this.balance * (normA || 1) + Math.sqrt(this.noise) / this.span);
    const eta = (NORM_MARGIN * normA) ** 2 / tau || 1 / tau;
    saddle.spdt(G, 1, tau, eta);
    this.taken = k;
    const settled = this.isLast && this.isFixedPoint(tau, eta);
    if (settled) this.sum.clear();
    this.sum.add(1, saddle.x, saddle.y, value);
    return settled;
  }

  private isFixedPoint(tau: number, eta: number): boolean {
    const { saddle, rows, normA, G } = this;
    const tolerance = this.isFirst ? SETTLED.only : SETTLED.inner;
    const force = norm(G) + (saddle.data.c ? norm(saddle.data.c) : 0) + normA * rows.distance(saddle.y);
    return (
      tau * distance(saddle.x, this.xBefore) <= tolerance * force &&
      eta * rows.distance(saddle.y, saddle.yBefore) <= tolerance * normA * norm(saddle.x)
    );
  }

  private guessScales(): void {
    const { saddle, normA, G, usual } = this;
    const needed = normA > 0 ? this.rows.lengthOfTarget(saddle.target) / normA : 0;
    const span = Math.min(Math.max(norm(saddle.x), needed) || 1, Math.sqrt(2 * saddle.stage.set.diameterSquared) || 1);
    const force = norm(G) + (saddle.data.c ? norm(saddle.data.c) : 0) || 1;
    usual.primalMove = this.span = span;
    usual.dualMove = force / (normA || 1);
    this.balance = usual.dualMove / span;
    this.guess = { ...usual };
  }

  private beginRound(): void {
    copy(this.saddle.x, this.xAtRound);
    copy(this.saddle.y, this.yAtRound);
    this.sum.clear();
    this.roundEnd = this.planned;
    while (Math.floor(this.roundEnd / 2) >= this.taken + SHORTEST_ROUND) {
      this.roundEnd = Math.floor(this.roundEnd / 2);
    }
  }

  private endRound(): void {
    const { saddle, decision, dual, normA } = this;
    this.average();
    const primalMove = distance(decision, this.xAtRound);
    const dualMove = this.rows.distance(dual, this.yAtRound);
    // Under noise alone, the mean of a round ends about half a span from where the round began.
    const span = Math.max(clamp(2 * primalMove, this.span / 2, 100 * this.span), this.guess.primalMove / WIDEST);
    if (normA === 0) this.balance *= Math.min(1, this.span / span);
    else if (primalMove + dualMove > 0) {
      this.balance *= Math.sqrt(clamp((normA * dualMove) / (this.tau * primalMove), 1 / 16, 16));
    }
    this.span = span;
    saddle.moveTo(decision, dual);
    this.beginRound();
  }

  private carryOver(): void {
    const { usual, guess, saddle, rows, decision, dual } = this;
    const blend = (mean: number, latest: number): number => Math.sqrt((1 - CARRY) * mean ** 2 + CARRY * latest ** 2);
    const primalMove = Math.max(
      distance(decision, this.xAtNode),
      LEAST_MOVE * norm(decision),
      guess.primalMove / WIDEST,
    );
    const dualMove = Math.max(
      rows.distance(dual, this.yAtNode),
      LEAST_MOVE * rows.distance(dual),
      LEAST_MOVE * guess.dualMove,
    );
    usual.primalMove = blend(usual.primalMove, primalMove);
    usual.dualMove = Math.min(blend(usual.dualMove, dualMove), WIDEST * guess.dualMove);
    usual.noise += CARRY * (this.noise / (this.taken + 1) - usual.noise);
    saddle.moveTo(decision, dual);
  }
}
