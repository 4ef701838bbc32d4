// AssemblyScript: the generator of ../random.ts, for the kernels that draw. Both give the same numbers.
import { List, Vector } from './vector';

const LAYERS = 256;
const PER_UNIT = 1.0 / 8388608.0;

export class Stream {
  /** The state of SFC32. */
  readonly state: List<i32>;
  /** The ziggurat: each layer's half-width, and the density there. */
  private readonly edges: Vector;
  private readonly heights: Vector;

  uniform(): f64 {
    return (<f64>(<u32>this.bits()) + 0.5) / 4294967296.0;
  }

  integer(count: i32): i32 {
    return <i32>(this.uniform() * count);
  }

  normal(): f64 {
    const bits = this.bits();
    const layer = bits & (LAYERS - 1);
    const x = (<f64>(bits >> 8) + 0.5) * PER_UNIT * this.edges[layer];
    return abs(x) < this.edges[layer + 1] ? x : this.normalAtEdge(x, layer);
  }

  fillNormal(out: Vector, count: i32): void {
    const state = this.state;
    const edges = this.edges;
    // This is `normal` with the state in registers, which is three times as fast.
    for (let i = 0; i < count;) {
      let a = state[0];
      let b = state[1];
      let c = state[2];
      let counter = state[3];
      let layer = 0;
      let isInside = true;
      while (i < count && isInside) {
        const bits = a + b + counter++;
        a = b ^ (b >>> 9);
        b = c + (c << 3);
        c = rotl(c, 21) + bits;
        layer = bits & (LAYERS - 1);
        const x = (<f64>(bits >> 8) + 0.5) * PER_UNIT * edges[layer];
        out[i++] = x;
        isInside = abs(x) < edges[layer + 1];
      }
      state[0] = a;
      state[1] = b;
      state[2] = c;
      state[3] = counter;
      if (!isInside) out[i - 1] = this.normalAtEdge(out[i - 1], layer);
    }
  }

  private normalAtEdge(x: f64, layer: i32): f64 {
    if (layer > 0) {
      const height = this.heights[layer] + this.uniform() * (this.heights[layer + 1] - this.heights[layer]);
      return height < Math.exp(-0.5 * x * x) ? x : this.normal();
    }
    let beyond: f64;
    do beyond = -Math.log(this.uniform()) / this.edges[1];
    while (-2 * Math.log(this.uniform()) <= beyond * beyond);
    return copysign(this.edges[1] + beyond, x);
  }

  private bits(): i32 {
    const state = this.state;
    const b = state[1];
    const c = state[2];
    const result = state[0] + b + state[3];
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = rotl(c, 21) + result;
    state[3] += 1;
    return result;
  }
}
