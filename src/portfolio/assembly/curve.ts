// Read by both compilers, so it imports nothing.

export const PARABOLA = 0.0;
export const EXPONENTIAL = 1.0;
export const POWER = 2.0;
export const LOGARITHM = 3.0;

/**
 * A concave function u of wealth. Its slope is 1 - aversion·(W - center), exp(-aversion·(W - center)) or W^-aversion.
 * Normal returns can take wealth below zero, where a power is undefined, so below `floor` Taylor's parabola takes over.
 */
export class Curve {
  shape: number = 0;
  aversion: number = 1;
  center: number = 0;
  floor: number = -Infinity;
  /** Level and slope are mostly asked for at the same wealth, one after the other. */
  private lastWealth: number = NaN;
  private lastSlope: number = NaN;

  /** u less a constant, which keeps its digits where u comes near its limit. */
  level(wealth: number): number {
    const below = wealth < this.floor ? wealth - this.floor : 0;
    const at = below < 0 ? this.floor : wealth;
    if (this.shape === PARABOLA) return at - (this.aversion / 2) * (at - this.center) * (at - this.center);
    const slope = this.slopeAbove(at);
    let level: number;
    if (this.shape === POWER) level = (at * slope) / (1 - this.aversion);
    else level = this.shape === LOGARITHM ? Math.log(at) : -slope / this.aversion;
    return below < 0 ? level + below * (slope - 0.5 * this.curvature(at) * below) : level;
  }

  slope(wealth: number): number {
    if (this.shape === PARABOLA) return 1 - this.aversion * (wealth - this.center);
    if (!(wealth < this.floor)) return this.slopeAbove(wealth);
    return this.slopeAbove(this.floor) - this.curvature(this.floor) * (wealth - this.floor);
  }

  /** -u″, which is positive. */
  curvature(wealth: number): number {
    if (this.shape === PARABOLA) return this.aversion;
    const at = Math.max(wealth, this.floor);
    return (this.aversion * this.slopeAbove(at)) / (this.shape === EXPONENTIAL ? 1 : at);
  }

  /** The wealth that has this level. Not for a parabola, which has two. */
  wealthAt(level: number): number {
    const aversion = this.aversion;
    const lacking = this.level(this.floor) - level;
    if (lacking > 0) {
      const slope = this.slope(this.floor);
      const tolerance = slope / this.curvature(this.floor);
      return this.floor + tolerance * (1 - Math.sqrt(1 + (2 * (lacking / slope)) / tolerance));
    }
    if (this.shape === EXPONENTIAL) return this.center - Math.log(-aversion * level) / aversion;
    return Math.exp(this.shape === LOGARITHM ? level : Math.log((1 - aversion) * level) / (1 - aversion));
  }

  private slopeAbove(wealth: number): number {
    if (wealth === this.lastWealth) return this.lastSlope;
    const aversion = this.aversion;
    this.lastWealth = wealth;
    if (this.shape === EXPONENTIAL) return (this.lastSlope = Math.exp(-aversion * (wealth - this.center)));
    if (aversion > 10 || aversion !== Math.floor(aversion))
      return (this.lastSlope = Math.exp(-aversion * Math.log(wealth)));
    // A small whole aversion, like the default, needs only products, which are several times faster.
    let power = wealth;
    for (let k = 1.0; k < aversion; k++) power *= wealth;
    return (this.lastSlope = 1 / power);
  }
}
