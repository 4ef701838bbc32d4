import { periodNumber, type Period } from './frequency.js';
import { missingValues, type Panel } from '../panel.js';

/** One row for each calendar period, dated by its last row: the last price in it, or its returns compounded. */
export function resample(panel: Panel, period: Period): Panel {
  const slots = new Int32Array(panel.times.length);
  const ends: number[] = [];
  let current = NaN;
  panel.times.forEach((time, row) => {
    const number = periodNumber(time, period);
    slots[row] = number === current ? ends.length - 1 : ends.length;
    ends[slots[row]] = Math.floor(time);
    current = number;
  });
  const times = Float64Array.from(ends);
  if (times.length === panel.times.length) return { ...panel, times };
  return regroup(panel, slots, times);
}

/** Merges each row into the row of `times` that `slots` names. A slot past the end drops the row. */
export function regroup(panel: Panel, slots: Int32Array, times: Float64Array): Panel {
  const series = panel.series.map((one) => {
    const values = missingValues(times.length);
    for (let row = 0; row < slots.length && slots[row] < times.length; row++) {
      const value = one.values[row];
      const earlier = values[slots[row]];
      if (Number.isNaN(value)) continue;
      values[slots[row]] = one.kind === 'prices' || Number.isNaN(earlier) ? value : (1 + earlier) * (1 + value) - 1;
    }
    return { ...one, values };
  });
  return { ...panel, times, series };
}
