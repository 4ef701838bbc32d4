import { InputError } from '../../errors.js';
import { IterateSum } from './average.js';
import type { Saddle } from './saddle.js';
import type { Stepper } from './stage.js';
import { allFinite, copy } from './vectors.js';

/** I-PDSA (the paper's Algorithm 2) but for its step sizes: SPDT steps, and their weighted mean as the answer. */
export abstract class ConicStepper<Noise> implements Stepper<Noise> {
  readonly point: Float64Array;
  readonly decision: Float64Array;
  /** ȳ, valid after `finish`. */
  readonly dual: Float64Array;
  value: number = NaN;
  protected readonly G: Float64Array;
  protected readonly sum: IterateSum;

  constructor(readonly saddle: Saddle<Noise>) {
    const { variables, rows } = saddle.shape;
    this.point = saddle.x;
    this.decision = new Float64Array(variables);
    this.dual = new Float64Array(rows);
    this.G = new Float64Array(variables);
    this.sum = new IterateSum(variables, rows);
  }

  abstract start(noise: Noise, previous: Float64Array, iterations: number): void;
  abstract step(recourse: Float64Array, k: number, batch: number, recourseValue?: number): boolean;

  finish(): void {
    const { decision, dual, sum, saddle } = this;
    if (sum.weight === 0) return copy(saddle.x, decision);
    this.average();
    this.value = saddle.lagrangian(decision, dual) + sum.value / sum.weight;
  }

  /** z̄ = Σ w_k z_k / Σ w_k */
  protected average(): void {
    const { decision, dual, sum, saddle } = this;
    for (let j = 0; j < decision.length; j++) decision[j] = sum.x[j] / sum.weight;
    for (let i = 0; i < dual.length; i++) dual[i] = sum.y[i] / sum.weight;
    if (!allFinite(decision) || !allFinite(dual)) {
      throw new InputError(
        `${saddle.shape.place}: the steps reached a value that is not a finite number. ` +
          'Check its operators, h and constants, and that the stage is bounded.',
      );
    }
  }

  addSubgradient(weight: number, out: Float64Array): void {
    this.saddle.addSubgradient(weight, this.dual, out);
  }
}
