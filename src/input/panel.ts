import type { Units } from './options.js';
import type { Field } from './vocabulary.js';

export type Precision = 'day' | 'month' | 'year';

/** One asset's numbers, NaN where they are missing. */
export interface Series {
  name: string;
  values: Float64Array;
  /** Set once the meaning is known; returns are then simple and fractions. */
  kind?: 'prices' | 'returns';
  /** What the header called the numbers. */
  field?: Field;
  /** Whether cells carried a percent sign, and so are fractions already. */
  hadPercentSigns?: boolean;
  /** The units of returns, where a price beside them has shown those. */
  units?: Units;
  /** Whether the header is one under which returns are given in percent. */
  saysPercent?: boolean;
  /** The latest price at which a share traded, and when. */
  quote?: { price: number; time: number };
  /** Once `values` are in the investor's currency: that of `quote` and `trading`, and what one unit of it is worth. */
  foreign?: { currency: string; worthAt: (time: number) => number };
  /** One entry for each source that gave volumes. */
  trading?: readonly Trading[];
}

/** Volumes and unadjusted prices on their source's own calendar, which joining and resampling leave alone. */
export interface Trading {
  readonly times: Float64Array;
  readonly volumes: Float64Array;
  readonly prices: Float64Array;
  /** Whether the volumes are money, where the headers show the vendor. */
  readonly isMoney?: boolean;
}

/** Series on one calendar. */
export interface Panel {
  /** How messages refer to the source. */
  readonly name: string;
  /** Ascending: dates, or the values of a counter. */
  readonly times: Float64Array;
  /** Null without dates. */
  readonly precision: Precision | null;
  readonly series: readonly Series[];
  /** From the header of a counter. */
  readonly periodsPerYear?: number;
}

/** What the reader tells the user: phrases for the one-line summary, and warnings. */
export interface Remarks {
  readonly inferences: string[];
  readonly warnings: string[];
}

export function missingValues(length: number): Float64Array {
  return new Float64Array(length).fill(NaN);
}

export function lastPresent(values: Float64Array): number {
  let row = values.length - 1;
  while (row >= 0 && Number.isNaN(values[row])) row--;
  return row;
}

/** Drops the rows in which no series has a value, such as holidays. */
export function withoutEmptyRows(panel: Panel): Panel {
  const kept: number[] = [];
  for (let row = 0; row < panel.times.length; row++) {
    if (panel.series.some(({ values }) => !Number.isNaN(values[row]))) kept.push(row);
  }
  if (kept.length === panel.times.length) return panel;
  const compact = (values: Float64Array): Float64Array => {
    for (let row = 0; row < kept.length; row++) values[row] = values[kept[row]];
    return values.subarray(0, kept.length);
  };
  const series = panel.series.map((one) => ({ ...one, values: compact(one.values) }));
  return { ...panel, times: compact(panel.times.slice()), series };
}
