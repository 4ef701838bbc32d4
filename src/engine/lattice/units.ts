import { addScaled, dot } from '../dsa/vectors.js';

const REWEIGHTINGS = 8;
const MOST_PASSES = 200;
// A relation that misses by more than this, in logarithms, counts less: big-M bounds and dust should not set units.
const OUTLIER = 1.5;
const HINT = 0.01;
const DUST = 1e-5;
// Holds a unit that nothing else determines at 1.
const ANCHOR = 1e-7;

type Kind = 'plain' | 'term' | 'hint';

/**
 * Finds units in which a problem's numbers are all near 1, by robust least squares on their logarithms (after Curtis
 * and Reid). The answer does not depend on the units that the problem came in.
 */
export class UnitFit {
  /** The unknown that stands for the number 1. */
  static readonly ONE: number = 0;
  private count: number = 1;
  private readonly uppers: number[] = [];
  private readonly lowers: number[] = [];
  private readonly partners: number[] = [];
  private readonly powers: number[] = [];
  private readonly logs: number[] = [];
  private readonly kinds: Kind[] = [];

  unknown(): number {
    return this.count++;
  }

  /** Asks that unit `upper` be near |coefficient| · (unit `lower` · unit `partner`)^power. */
  relate(
    upper: number,
    coefficient: number,
    lower: number,
    partner: number = UnitFit.ONE,
    power: number = 1,
    kind: Kind = 'plain',
  ): void {
    if (coefficient === 0 || !Number.isFinite(coefficient)) return;
    this.uppers.push(upper);
    this.lowers.push(lower);
    this.partners.push(partner);
    this.powers.push(power);
    this.logs.push(Math.log(Math.abs(coefficient)));
    this.kinds.push(kind);
  }

  /** For a non-zero of a matrix. A small term beside larger ones does no harm, but a large one shortens every step. */
  relateTerm(row: number, coefficient: number, column: number): void {
    this.relate(row, coefficient, column, UnitFit.ONE, 1, 'term');
  }

  /** For a bound or a right-hand side. One that 0 meets is only a hint: it may be a huge number for "no limit". */
  relateLimit(unit: number, limit: number, zeroMeetsIt: boolean): void {
    this.relate(unit, limit, UnitFit.ONE, UnitFit.ONE, 1, zeroMeetsIt || Math.abs(limit) < DUST ? 'hint' : 'plain');
  }

  /** The units, as powers of 2 so that scaling rounds nothing. */
  solve(): Float64Array {
    const { logs, kinds } = this;
    const logUnits = new Float64Array(this.count);
    const weights = new Float64Array(logs.length).map((_, e) => (kinds[e] === 'hint' ? HINT : 1));
    for (let round = 0; round < REWEIGHTINGS; round++) {
      this.leastSquares(weights, logUnits);
      for (let e = 0; e < logs.length; e++) {
        const miss = (this.logRatio(e, logUnits) - logs[e]) / OUTLIER;
        const weight = 1 / (1 + miss * miss);
        if (kinds[e] === 'term') weights[e] = miss < 0 ? 1 : weight * weight;
        else weights[e] = kinds[e] === 'hint' && miss < 0 ? HINT * weight : weight;
      }
    }
    return logUnits.map((log) => 2 ** Math.round(log / Math.LN2));
  }

  private logRatio(e: number, logUnits: Float64Array): number {
    return logUnits[this.uppers[e]] - this.powers[e] * (logUnits[this.lowers[e]] + logUnits[this.partners[e]]);
  }

  /** Conjugate gradients on the normal equations, with their diagonal as the preconditioner. */
  private leastSquares(weights: Float64Array, solution: Float64Array): void {
    const { uppers, lowers, partners, powers, logs, count } = this;
    const diagonal = new Float64Array(count).fill(ANCHOR);
    weights.forEach((weight, e) => {
      diagonal[uppers[e]] += weight;
      diagonal[lowers[e]] += weight * powers[e] ** 2;
      diagonal[partners[e]] += weight * powers[e] ** 2;
    });
    const gradient = (at: Float64Array, logShare: number): Float64Array => {
      const out = at.map((value) => ANCHOR * value);
      for (let e = 0; e < logs.length; e++) {
        const miss = weights[e] * (this.logRatio(e, at) - logShare * logs[e]);
        out[uppers[e]] += miss;
        out[lowers[e]] -= powers[e] * miss;
        out[partners[e]] -= powers[e] * miss;
      }
      out[UnitFit.ONE] = 0;
      return out;
    };
    const residual = gradient(solution, 1);
    const direction = new Float64Array(count);
    let before = Infinity;
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      const size = residual.reduce((sum, value, i) => sum + (value * value) / diagonal[i], 0);
      if (size < 1e-9) return;
      for (let i = 0; i < count; i++) direction[i] = (size / before) * direction[i] - residual[i] / diagonal[i];
      const change = gradient(direction, 0);
      const length = size / dot(direction, change);
      addScaled(length, direction, solution);
      addScaled(length, change, residual);
      before = size;
    }
  }
}
