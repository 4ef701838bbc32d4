import { addScaled } from './vectors.js';

/** Weighted sums of the iterates z_k = (x_k, y_k) and of the value of ṽ seen along them. */
export class IterateSum {
  readonly x: Float64Array;
  readonly y: Float64Array;
  value: number = 0;
  weight: number = 0;

  constructor(variables: number, rows: number) {
    this.x = new Float64Array(variables);
    this.y = new Float64Array(rows);
  }

  clear(): void {
    this.x.fill(0);
    this.y.fill(0);
    this.value = this.weight = 0;
  }

  add(weight: number, x: Float64Array, y: Float64Array, value: number): void {
    addScaled(weight, x, this.x);
    addScaled(weight, y, this.y);
    this.value += weight * value;
    this.weight += weight;
  }
}
