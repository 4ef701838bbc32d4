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

  giveBack({ state }: Random): void {
    for (let k = 0; k < 4; k++) state[k] = this.state.data[k];
  }
}
