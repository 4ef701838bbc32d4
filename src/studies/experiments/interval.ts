import { mean, standardError } from '../../numeric/statistics.js';

/** A mean, and half the width of its 95% confidence interval where that is known. */
export interface Interval {
  readonly mean: number;
  readonly margin?: number;
}

export const NORMAL_975 = 1.959964;
const STUDENT_975 = [12.7062, 4.3027, 3.1824, 2.7764];

/** The 97.5% point of Student's t: tabled at first, then Fisher's expansion in 1 / degrees. */
function student975(degrees: number): number {
  const z = NORMAL_975;
  const terms = [
    z,
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
    (79 * z ** 9 + 776 * z ** 7 + 1482 * z ** 5 - 1920 * z ** 3 - 945 * z) / 92160,
  ];
  return STUDENT_975[degrees - 1] ?? terms.reduce((sum, term, power) => sum + term / degrees ** power);
}

/** From independent replications. One alone has no margin. */
export function intervalOf(values: number[]): Interval {
  if (values.length === 1) return { mean: values[0] };
  return { mean: mean(values), margin: student975(values.length - 1) * standardError(values) };
}
