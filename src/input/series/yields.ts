import { moments } from '../../numeric/statistics.js';
import { YEAR_DAYS } from '../cells/dates.js';
import type { Panel, Series } from '../panel.js';

/** Names that a short rate goes by. RF and SOFR are tickers too, so the numbers must agree. */
const RATE_NAME =
  /^(rf|r_f|rfr|risk[ _-]?free([ _-]?rate)?|t-?bill[ _-]?(rate|yield)|sofr|e?ffr|fedfunds|\^irx|dtb[36]|tb[36]ms|dgs[136]mo)$/i;
/** The most that a short rate pays in a year, as a fraction. Larger numbers are percent. */
const MOST_YIELD = 0.25;
/** A share's price has more annual volatility than this. A yield has too, but only when it nears zero. */
const LEAST_SHARE_VOLATILITY = 0.18;

const present = ({ values }: Series): Float64Array => values.filter((value) => !Number.isNaN(value));
const largest = (series: Series): number => present(series).reduce((a, b) => Math.max(a, b), -Infinity);

export function hasRateName({ name }: Series): boolean {
  return RATE_NAME.test(name);
}

/** Whether a column with a rate's name moves as a rate does, and not as a share's price or its returns. */
export function movesAsRate(series: Series, periodsPerYear: number): boolean {
  const values = present(series);
  if (values.length < 3 || largest(series) > 100 * MOST_YIELD || values.some((value) => value < -1)) return false;
  const { mean, std } = moments(values);
  const steps = values.subarray(1).map((value, row) => value - values[row]);
  if (moments(steps).std > Math.max(std, Math.abs(mean) / 4)) return false;
  if (values.some((value) => value < 1)) return true;
  // An index of bills only rises.
  if (steps.every((step) => step >= 0) && steps.filter((step) => step > 0).length > 0.9 * steps.length) return false;
  return moments(steps.map((step, row) => step / values[row])).std * Math.sqrt(periodsPerYear) < LEAST_SHARE_VOLATILITY;
}

/** Whether a rate beside returns, in their units, is too large to be one period's. */
export function isAnnual(series: Series, divisor: number, periodsPerYear: number): boolean {
  return (largest(series) / (series.hadPercentSigns ? 1 : divisor)) * periodsPerYear > MOST_YIELD;
}

/** Turns annual yields, in place, into the value of a deposit that earns them. Returns the last, as a fraction. */
export function accrue(series: Series, { times, precision }: Panel, periodsPerYear: number): number {
  const { values } = series;
  const divisor = !series.hadPercentSigns && largest(series) > MOST_YIELD ? 100 : 1;
  let [level, rate, since] = [1, 0, 0];
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    level *= (1 + rate) ** (precision ? (times[row] - times[since]) / YEAR_DAYS : (row - since) / periodsPerYear);
    [rate, since] = [values[row] / divisor, row];
    values[row] = level;
  }
  Object.assign(series, { kind: 'prices', field: 'index', quote: undefined });
  return rate;
}
