// AssemblyScript: the steps of stochastic approximation that correct today's slope and the band's edges.
import { clear, combine } from '../../numeric/assembly/linear';
import { Input, Matrix, Vector } from '../../numeric/assembly/vector';
import { Costs } from './costs';
import { trustIn } from './layout';

const SHRINK = 0.5;
const GROW = 1.4;
const MOST_SHARE = 1.5;
/** However eager the corrections, a round trip keeps this share of its cost. */
const LEAST_ROUND_TRIP = 0.2;

/**
 * How much of each sampled error a step corrects. A share starts at `trustIn(draws)`. It shrinks whenever the
 * error changes sign, which is how noise or an overshoot shows (Kesten 1958), and grows while the sign holds.
 * @param signed The last shares, each with the sign of its error.
 */
function nextShare(signed: Vector, index: i32, error: f64, step: f64, draws: f64): f64 {
  const first = trustIn(draws);
  const before = signed[index];
  const changed = abs(before) * (error * before > 0 ? GROW : SHRINK);
  const share = before == 0 ? first : max(first / step, min(MOST_SHARE, changed));
  signed[index] = error < 0 ? -share : share;
  return share;
}

export class SlopeLearner {
  /** By asset: what multiplies an error, and the most that one step may then correct. */
  readonly flatness: Vector;
  readonly most: Vector;
  private readonly shares: Vector;

  /** Moves `slope` by a share of the sampled errors, and `wanted` by `newest` of the way to where they point in full. */
  correct(sampled: Input, believed: Vector, slope: Vector, wanted: Vector, newest: f64, step: f64, draws: f64): void {
    for (let i = 0; i < sampled.length; i++) {
      const miss = max(-this.most[i], min(this.most[i], this.flatness[i] * (sampled[i] - believed[i])));
      wanted[i] += newest * (slope[i] + miss - wanted[i]);
      slope[i] += nextShare(this.shares, i, miss, step, draws) * miss;
    }
  }
}

export class EdgeLearner {
  /** By knot and asset, as in `SlopeLearner`. */
  readonly flatness: Matrix;
  readonly most: Matrix;
  private readonly biases: Matrix;
  private readonly shares: Vector;
  private readonly evidence: Vector;
  private readonly costs: Costs;
  /** By asset: the buying side's share of what a round trip lacks. */
  private readonly onBuying: Vector;
  /** Today's marginal utility of wealth. */
  private readonly worth: f64;

  /** Adds one block's evidence, as `Edges.record` lays it out. */
  gather(block: Input, weight: f64): void {
    combine(this.evidence, 1, this.evidence, weight, block, block.length);
  }

  /** Uses up the evidence, which is the mean over `draws` paths. */
  learn(step: f64, draws: f64): void {
    const width = this.biases.length;
    const biases = this.biases.row(0);
    const evidence = this.evidence;
    for (let knot = 0; knot < this.most.rowCount; knot++) {
      for (let i = 0; i < width; i++) {
        const buy = 2 * knot * width + i;
        const sell = buy + width;
        for (let at = buy; at <= sell; at += width) {
          const weight = evidence[2 * at + 1];
          if (!(weight > 0)) continue;
          const error = evidence[2 * at] / weight;
          const share = nextShare(this.shares, at, error, step, draws * min(1.0, weight / this.worth));
          const most = this.most.row(knot)[i];
          biases[at] += max(-most, min(most, share * this.flatness.row(knot)[i] * error));
        }
        const lacking = -2 * (1 - LEAST_ROUND_TRIP) * this.costs.half[i] - biases[buy] - biases[sell];
        if (!(lacking > 0)) continue;
        biases[buy] += this.onBuying[i] * lacking;
        biases[sell] += (1 - this.onBuying[i]) * lacking;
      }
    }
    clear(evidence, 4 * this.most.rowCount * width);
  }
}
