import { levelWithinBlocks } from '../../dsa/cones.js';
import { clear } from '../../dsa/vectors.js';
import { EMPTY_SUM } from '../program.js';
import type { NodeSaddle } from './node-saddle.js';

/** Shifts the step of the mixture's weights towards the variables. */
const MIXTURE_STIFFNESS = 1.5;
const POWER_PASSES = 6;
/** A few passes of power iteration fall short of the norm. */
const NORM_MARGIN = 1.1;

/** τ for each variable and 1 / η for each row of a node, such that SPDT is stable. */
export class NodeSteps {
  readonly tau: Float64Array;
  readonly sigma: Float64Array;
  private readonly probe: Float64Array;
  private readonly image: Float64Array;

  constructor(variables: number, rows: number) {
    [this.tau, this.probe] = [new Float64Array(variables), new Float64Array(variables)];
    [this.sigma, this.image] = [new Float64Array(rows), new Float64Array(rows)];
  }

  /** `weight` multiplies τ and divides η; `share` shortens both steps. */
  choose(saddle: NodeSaddle, weight: number, share: number): void {
    const { tau, sigma } = this;
    const { mixture, program, n, rows } = saddle;
    const { states } = mixture;
    clear(tau);
    clear(sigma);
    const { rowStarts, indices, values } = program.A;
    for (let i = 0; i < mixture.from; i++) {
      for (let at = rowStarts[i]; at < rowStarts[i + 1]; at++) {
        sigma[i] += Math.abs(values[at]);
        tau[indices[at]] += Math.abs(values[at]);
      }
    }
    levelWithinBlocks(program.cone, sigma);
    for (let i = 0; i < mixture.from; i++) sigma[i] = 1 / (sigma[i] || EMPTY_SUM);
    for (let i = 0; i < mixture.count; i++) {
      const inverse = 1 / mixture.lengths[i] ** 2;
      sigma[mixture.from + i] = inverse / MIXTURE_STIFFNESS;
      for (let j = 0; j < states; j++) tau[j] += MIXTURE_STIFFNESS * inverse * mixture.rows[i * states + j] ** 2;
    }
    for (let j = 0; j < n; j++) tau[j] = Math.max(tau[j], EMPTY_SUM);
    const step = (0.99 * share) / (mixture.count > 1 ? NORM_MARGIN * Math.max(1, this.scaledNorm(saddle)) : 1);
    for (let j = 0; j < n; j++) tau[j] *= weight / step;
    for (let i = 0; i < rows; i++) sigma[i] *= weight * step;
  }

  /** The norm of A and the mixture's rows together, between the metrics of the steps. */
  private scaledNorm({ program, mixture, n, rows }: NodeSaddle): number {
    const { tau, sigma, probe, image } = this;
    let squared = 1;
    for (let j = 0; j < n; j++) probe[j] += 0.1 * Math.sin(1 + j * j);
    for (let pass = 0; pass < POWER_PASSES; pass++) {
      clear(image);
      program.A.addProduct(-1, probe, image);
      mixture.addProduct(probe, image);
      let [there, back] = [0, 0];
      for (let i = 0; i < rows; i++) {
        there += sigma[i] * image[i] ** 2;
        image[i] *= sigma[i];
      }
      clear(probe);
      program.A.addTransposedProduct(-1, image, probe);
      mixture.addTransposedProduct(image, probe);
      for (let j = 0; j < n; j++) back += probe[j] ** 2 / tau[j];
      if (!(back > 0)) break;
      squared = back / there;
      for (let j = 0, length = Math.sqrt(back); j < n; j++) probe[j] /= tau[j] * length;
    }
    return Math.sqrt(squared);
  }
}
