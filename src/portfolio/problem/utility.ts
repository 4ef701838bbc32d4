import { Curve, EXPONENTIAL, LOGARITHM, PARABOLA, POWER } from '../assembly/curve.js';
import type { ResolvedSettings } from '../settings/table.js';

export type UtilityKind = ResolvedSettings['utility'];

/** Of wealth in units of the starting wealth. FV is the starting wealth times -E u. */
export class Utility extends Curve {
  /** @param offset u = level + offset. */
  constructor(
    readonly kind: UtilityKind,
    curve: Partial<Pick<Curve, 'shape' | 'aversion' | 'center' | 'floor'>>,
    readonly offset: number = 0,
  ) {
    super();
    Object.assign(this, curve);
  }

  /** True if its curvature is constant. */
  get quadratic(): boolean {
    return this.shape === PARABOLA;
  }

  /** The wealth beyond which u falls. */
  get bliss(): number {
    return this.quadratic ? this.center + 1 / this.aversion : Infinity;
  }

  value(wealth: number): number {
    return this.level(wealth) + this.offset;
  }
}

const LEAST_FLOOR = 0.05;
const MOST_SLOPE_RATIO = 1e4;
/**
 * Withdrawals that use up the starting wealth must be met from gains. Risk is then judged against this much of it, times
 * the root of the years if they are more than one: about what returns move it by.
 */
const LEAST_REFERENCE = 0.1;

/** One utility for the end of each period. Risk aversion refers to the wealth that the cash flows leave by then. */
export function createUtilities(
  kind: UtilityKind,
  g: number,
  flows: readonly number[],
  periodsPerYear: number,
): Utility[] {
  let left = 1;
  return flows.map((flow, t) => {
    const least = Math.min(1, LEAST_REFERENCE * Math.sqrt(Math.max(1, (t + 1) / periodsPerYear)));
    return createUtility(kind, g, Math.max(least, (left += flow)));
  });
}

/** Relative risk aversion is `g` at the wealth `reference`. */
export function createUtility(kind: UtilityKind, g: number, reference: number = 1, leastFloor: number = 0): Utility {
  if (kind === 'quadratic') return parabola(g / ((1 + g) * reference), 0);
  if (kind === 'exponential') {
    const aversion = g / reference;
    const floor = reference - Math.log(MOST_SLOPE_RATIO) / aversion;
    return new Utility(kind, { shape: EXPONENTIAL, aversion, center: reference, floor }, 1 / aversion);
  }
  const isLog = Math.abs(g - 1) < 1e-6;
  const floor = Math.max(leastFloor, reference * Math.max(LEAST_FLOOR, MOST_SLOPE_RATIO ** (-1 / g)));
  return new Utility(kind, { shape: isLog ? LOGARITHM : POWER, aversion: g, floor }, isLog ? 0 : 1 / (g - 1));
}

/** u′ = 1 - aversion · (W - center). */
export function parabola(aversion: number, center: number): Utility {
  return new Utility('quadratic', { shape: PARABOLA, aversion, center });
}
