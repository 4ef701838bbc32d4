const LAYERS = 256;
// Marsaglia and Tsang (2000): where the tail begins, and the area of each of 256 layers under exp(-x²/2).
const TAIL_START = 3.6541528853610088;
const LAYER_AREA = 4.92867323399e-3;

const density = (x: number): number => Math.exp(-0.5 * x * x);

/** Half-width of each layer of the ziggurat, widest first. */
export const edges = new Float64Array(LAYERS + 1);
edges[0] = LAYER_AREA / density(TAIL_START);
edges[1] = TAIL_START;
for (let i = 2; i < LAYERS; i++) edges[i] = Math.sqrt(-2 * Math.log(LAYER_AREA / edges[i - 1] + density(edges[i - 1])));
export const heights = edges.map(density);

/** Seeded random numbers (SFC32). A seed and up to three labels name an independent stream. */
export class Random {
  readonly state: Int32Array = new Int32Array(4);

  constructor(seed: number, ...labels: [number?, number?, number?]) {
    this.reseed(seed, ...labels);
  }

  /** Jumps to the start of a stream, so that draws depend on the labels and not on who drew before. */
  reseed(seed: number, first: number = 0, second: number = 0, third: number = 0): void {
    const { state } = this;
    state[0] = scramble(seed | 0);
    state[1] = scramble((first | 0) ^ scramble(Math.floor(seed / 2 ** 32) + 1));
    state[2] = scramble((second | 0) + 0x51ed270b);
    state[3] = scramble((third | 0) + 0x2545f491);
    for (let i = 0; i < 16; i++) this.bits();
  }

  /** Uniform on the open interval (0, 1). */
  uniform(): number {
    return ((this.bits() >>> 0) + 0.5) / 2 ** 32;
  }

  /** Uniform on 0, 1, …, count - 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  normal(): number {
    const bits = this.bits();
    const layer = bits & (LAYERS - 1);
    const x = ((bits >> 8) + 0.5) * 2 ** -23 * edges[layer];
    return Math.abs(x) < edges[layer + 1] ? x : this.normalAtEdge(x, layer);
  }

  /** Fills the first `count` entries with independent standard normals. */
  fillNormal(out: Float64Array, count: number = out.length): void {
    for (let i = 0; i < count; i++) out[i] = this.normal();
  }

  private normalAtEdge(x: number, layer: number): number {
    if (layer > 0) {
      const height = heights[layer] + this.uniform() * (heights[layer + 1] - heights[layer]);
      return height < density(x) ? x : this.normal();
    }
    for (;;) {
      const beyond = -Math.log(this.uniform()) / TAIL_START;
      if (-2 * Math.log(this.uniform()) > beyond * beyond) return Math.sign(x) * (TAIL_START + beyond);
    }
  }

  private bits(): number {
    const { state } = this;
    const b = state[1];
    const c = state[2];
    const result = (state[0] + b + state[3]) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + result;
    state[3] += 1;
    return result;
  }
}

/** A bijection on 32-bit words that spreads every input bit over the output. */
function scramble(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x21f0aaad);
  x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
  return x ^ (x >>> 15);
}
