import type { Operator } from './operators.js';
import { norm } from './vectors.js';

const MOST_PASSES = 200;
const SETTLED = 1e-4;

/** ‖A‖ by power iteration. It keeps its vector, so the next draw of a similar matrix takes a pass or two. */
export class NormEstimator {
  private readonly direction: Float64Array;
  private readonly image: Float64Array;
  private last: number = 0;

  constructor(rows: number, columns: number) {
    this.direction = new Float64Array(columns);
    this.image = new Float64Array(rows);
  }

  measure(A: Operator): number {
    const { direction, image } = this;
    // The nudge keeps every singular vector present, whatever the last matrix was.
    for (let j = 0; j < direction.length; j++) direction[j] += (1e-2 * Math.sin(1 + j * j)) / direction.length;
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      A.addProduct(1 / norm(direction), direction, image.fill(0));
      const length = norm(image);
      if (!(length > 0)) return length;
      A.addTransposedProduct(1 / length, image, direction.fill(0));
      const estimate = norm(direction);
      for (let j = 0; j < direction.length; j++) direction[j] /= estimate;
      const settled = Math.abs(estimate - this.last) <= SETTLED * estimate;
      this.last = estimate;
      if (settled) break;
    }
    return this.last;
  }
}
