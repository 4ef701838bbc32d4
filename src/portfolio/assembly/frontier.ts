// AssemblyScript: reading the frontier of ../wealth/frontier.ts.
import { List, OwnVector, Vector } from '../../numeric/assembly/vector';
import { FRONTIER_POINTS } from './layout';

// Point k has aversion G·exp(SCALE · sinh(k · STEP)): 9% apart near the investor's own G, and sparse far off.
const SCALE = 0.5;
const STEP = 1.0 / 6.0;
const LEAST = -18;
const MOST = LEAST + FRONTIER_POINTS - 1;

/** Solves a point, and enters it in `points`. */
declare function solvePoint(frontier: Frontier, index: i32, aversion: f64): void;

/** The best weights for one period if trading were free, at one relative risk aversion. */
export class Ideal {
  readonly length: i32;
  /** Its place among the frontier's points. */
  readonly index: i32;
  readonly aversion: f64;
  readonly weights: OwnVector;
  /** The expected excess return after fees and interest, and its variance. */
  readonly mean: f64;
  readonly variance: f64;
  /** Σ · weights, and L · weights. */
  readonly risk: OwnVector;
  readonly exposure: Vector;
  /** For each asset, what the limit rows charge for one more unit of it; and the part of that which cash earns for being scarce. */
  readonly rowPrices: Vector;
  readonly cashPrice: f64;
}

export class Frontier {
  /** The excess returns that the ideal is for. */
  readonly mean: Vector;
  readonly points: List<Ideal | null>;
  /** Set by `locate`: the aversion lies `fraction` of the way from `low` to `high`, as tolerances go. */
  low: Ideal;
  high: Ideal;
  nearest: Ideal;
  fraction: f64;
  /** Set by `describe`: the located point's mean, its variance, and its tolerance. */
  gain: f64;
  variance: f64;
  tolerance: f64;
  private readonly middle: f64;
  private readonly bounded: bool;

  /** Between kinks the weights are linear in tolerance, 1 / aversion. So they are beyond the grid, if no limit holds them. */
  locate(aversion: f64): void {
    if (!(this.low && aversion >= this.low.aversion && aversion < this.high.aversion)) {
      const place = Math.asinh(Math.log(aversion / this.middle) / SCALE) / STEP;
      let index = <i32>max<f64>(LEAST, min<f64>(MOST - 1, nearest(place)));
      // The same test as above settles it, so that the answer does not depend on the call before.
      if (index > LEAST && aversion < this.aversionAt(index)) index--;
      const low = this.point(index);
      this.high = this.point(index + 1);
      this.low = low;
    }
    const from = 1 / this.low.aversion;
    const fraction = (1 / aversion - from) / (1 / this.high.aversion - from);
    this.fraction = this.bounded ? max(0, fraction) : fraction;
    this.nearest = this.fraction < 0.5 ? this.low : this.high;
  }

  /** Locates a point, and works out its moments. Along a segment, d mean = ½ aversion · d variance. */
  describe(aversion: f64): void {
    this.locate(aversion);
    const low = this.low;
    const high = this.high;
    const from = 1 / low.aversion;
    const to = 1 / high.aversion;
    const tolerance = from + this.fraction * (to - from);
    const share = (tolerance * tolerance - from * from) / (to * to - from * from);
    this.gain = low.mean + this.fraction * (high.mean - low.mean);
    this.variance = max(0, low.variance + share * (high.variance - low.variance));
    this.tolerance = tolerance;
  }

  private aversionAt(k: i32): f64 {
    return this.middle * Math.exp(SCALE * Math.sinh(k * STEP));
  }

  private point(k: i32): Ideal {
    if (!this.points[k - LEAST]) solvePoint(this, k - LEAST, this.aversionAt(k));
    return this.points[k - LEAST]!;
  }
}
