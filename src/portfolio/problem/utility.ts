import type { ResolvedSettings } from '../settings/table.js';

export type UtilityKind = ResolvedSettings['utility'];

/** A concave utility of wealth measured in units of the starting wealth. FV is the starting wealth times -E u. */
export interface Utility {
  readonly kind: UtilityKind;
  value(wealth: number): number;
  slope(wealth: number): number;
  /** -u″, which is positive. */
  curvature(wealth: number): number;
  /** The wealth beyond which u falls; infinite unless u is quadratic. */
  readonly bliss: number;
  /** The wealth below which u is continued by a parabola. */
  readonly floor: number;
}

const LEAST_FLOOR = 0.05;
const MOST_SLOPE_RATIO = 1e4;

export function createUtility(kind: UtilityKind, riskAversion: number): Utility {
  if (kind === 'quadratic') return quadratic(riskAversion / (2 * (1 + riskAversion)));
  const g = riskAversion;
  if (kind === 'exponential') {
    return continued(kind, 1 - Math.log(MOST_SLOPE_RATIO) / g, {
      value: (w) => -Math.expm1(-g * (w - 1)) / g,
      slope: (w) => Math.exp(-g * (w - 1)),
      curvature: (w) => g * Math.exp(-g * (w - 1)),
    });
  }
  return continued(kind, Math.max(LEAST_FLOOR, MOST_SLOPE_RATIO ** (-1 / g)), {
    value: (w) => (g === 1 ? Math.log(w) : Math.expm1((1 - g) * Math.log(w)) / (1 - g)),
    slope: (w) => w ** -g,
    curvature: (w) => g * w ** (-g - 1),
  });
}

/** u(W) = W - bW². */
function quadratic(b: number): Utility {
  return {
    kind: 'quadratic',
    value: (w) => w - b * w * w,
    slope: (w) => 1 - 2 * b * w,
    curvature: () => 2 * b,
    bliss: 1 / (2 * b),
    floor: -Infinity,
  };
}

/** Normal returns can take wealth below zero, where power utility is undefined: Taylor's parabola takes over. */
function continued(kind: UtilityKind, floor: number, u: Pick<Utility, 'value' | 'slope' | 'curvature'>): Utility {
  const [value, slope, curvature] = [u.value(floor), u.slope(floor), u.curvature(floor)];
  return {
    kind,
    value: (w) => (w >= floor ? u.value(w) : value + (w - floor) * (slope - 0.5 * curvature * (w - floor))),
    slope: (w) => (w >= floor ? u.slope(w) : slope - curvature * (w - floor)),
    curvature: (w) => (w >= floor ? u.curvature(w) : curvature),
    bliss: Infinity,
    floor,
  };
}
