import type { Arena } from './arena.js';
import * as kernels from './kernels.generated.js';
import { edges, heights, type Random } from './random.js';

/** Lets the kernels go on with a stream of random numbers. */
export class Stream extends kernels.Stream {
  constructor(arena: Arena) {
    super(arena, { state: arena.list(4), edges: arena.vector(edges), heights: arena.vector(heights) });
  }

  take({ state }: Random): void {
    for (let k = 0; k < 4; k++) this.state.data[k] = state[k];
  }

  /** Once to draw from `random`, and again to hand it back. A path that is under way then keeps its own stream. */
  swap({ state }: Random): void {
    const { data } = this.state;
    for (let k = 0; k < 4; k++) {
      const own = data[k];
      data[k] = state[k];
      state[k] = own;
    }
  }
}
