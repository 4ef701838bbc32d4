import { ConicStepper } from './conic-stepper.js';
import { NormEstimator } from './operator-norm.js';
import type { Saddle } from './saddle.js';
import { norm } from './vectors.js';

/** I-PDSA with warm starts, late iterates weighted most, and M, Ω and ‖y*‖ estimated from the run. */
export class TunedStepper<Noise> extends ConicStepper<Noise> {
  private readonly norms: NormEstimator;
  private normA: number = 0;
  private squares: number = 0;

  constructor(saddle: Saddle<Noise>) {
    super(saddle);
    this.norms = new NormEstimator(saddle.shape.rows, saddle.shape.variables);
  }

  start(noise: Noise, previous: Float64Array): void {
    this.saddle.load(noise, previous);
    this.normA = this.norms.measure(this.saddle.A);
    this.squares = 0;
    this.sum.clear();
  }

  step(recourse: Float64Array, k: number, _batch: number, recourseValue: number = NaN): boolean {
    const { saddle, G, normA } = this;
    const value = saddle.subgradient(recourse, G) + recourseValue;
    this.squares += norm(G) ** 2;
    const omega = Math.min(Math.sqrt(saddle.stage.set.diameterSquared), 1 + norm(saddle.x));
    saddle.spdt(G, 1, 1.1 * normA + Math.sqrt(this.squares) / omega || 1, normA || 1);
    this.sum.add(k * k, saddle.x, saddle.y, value);
    return false;
  }
}
