import { YEAR_DAYS } from '../cells/dates.js';

/** How a column may state each row's return: as a number, by a level, or by the price that the row is measured from. */
export type Form = 'fraction' | 'percent' | 'level' | 'previous';

/** One asset's prices, and a column beside them. */
export interface Pair {
  readonly prices: Float64Array;
  readonly stated: Float64Array;
}

/** Counts of rows, from comparing the returns that a column states with the moves of the price. */
export interface Fit {
  readonly form: Form;
  compared: number;
  /** The price moved. */
  moved: number;
  /** The return is within half of that move. */
  alike: number;
  /** The two differ by no more than rounding and a steady income. */
  near: number;
  /** The return is higher beyond rounding, as on the day of a dividend, or shows a split. */
  above: number;
  below: number;
}

/** The most that an asset pays out in a year, as a fraction of its price. */
const MOST_INCOME = 0.15;
/** An index that loses more than this on its price in a year may be in another currency. */
const MOST_DRIFT = 0.005;
/** The least by which a reverse split multiplies a price. */
const LEAST_SPLIT = 1.4;

/** The unit of the last decimal that the numbers are written to: 0.01 at most, and 0 for more than six decimals. */
export function tickOf(values: Float64Array): number {
  const isWhole = (value: number): boolean => !(Math.abs(value - Math.round(value)) > 1e-4);
  return [1e-2, 1e-3, 1e-4, 1e-5, 1e-6].find((tick) => values.every((value) => isWhole(value / tick))) ?? 0;
}

/** The return that ends at `row` as a fraction. `before` is the last row with a price. */
function statedReturn({ prices, stated }: Pair, form: Form, row: number, before: number): number {
  if (form === 'level') return stated[row] / stated[before] - 1;
  if (form === 'previous') return prices[row] / stated[row] - 1;
  return form === 'percent' ? stated[row] / 100 : stated[row];
}

function fitOf(pairs: readonly Pair[], times: Float64Array, form: Form): Fit {
  const fit: Fit = { form, compared: 0, moved: 0, alike: 0, near: 0, above: 0, below: 0 };
  for (const pair of pairs) {
    const { prices, stated } = pair;
    const [priceTick, statedTick] = [tickOf(prices), tickOf(stated)];
    for (let row = 0, last = -1; row < times.length; row++) {
      if (!(prices[row] > 0)) continue;
      const before = last;
      last = row;
      if (before < 0) continue;
      const move = prices[row] / prices[before] - 1;
      const excess = statedReturn(pair, form, row, before) - move;
      if (!Number.isFinite(excess)) continue;
      const scale = form === 'fraction' ? 1 : form === 'percent' ? 100 : Math.abs(stated[row]);
      const rounding = 1e-6 + priceTick / prices[before] + statedTick / scale;
      fit.compared++;
      if (move !== 0) fit.moved++;
      if (Math.abs(excess) < Math.abs(move) / 2) fit.alike++;
      if (Math.abs(excess) <= rounding + (MOST_INCOME * (times[row] - times[before])) / YEAR_DAYS) fit.near++;
      if (excess > rounding || 1 + move > LEAST_SPLIT * (1 + move + excess)) fit.above++;
      else if (excess < -rounding) fit.below++;
    }
  }
  return fit;
}

/** The form in which a column is most like the moves of the prices beside it. */
export function bestFit(pairs: readonly Pair[], times: Float64Array, forms: readonly Form[]): Fit {
  return forms
    .map((form) => fitOf(pairs, times, form))
    .reduce((best, fit) => ((fit.alike - best.alike || fit.near - best.near) > 0 ? fit : best));
}

/** Whether an index only wavers about the price, as one struck at another hour does, and gains nothing on it. */
export function onlyWavers(pair: Pair, times: Float64Array): boolean {
  const ratios = pair.stated.map((level, row) => level / pair.prices[row]);
  const [first, last] = [ratios.findIndex(Number.isFinite), ratios.findLastIndex(Number.isFinite)];
  const yearlyGain = (Math.log(ratios[last] / ratios[first]) * YEAR_DAYS) / (times[last] - times[first]);
  if (!(yearlyGain <= 0 && yearlyGain > -MOST_DRIFT)) return false;
  const { below, compared } = fitOf([pair], times, 'level');
  return below > compared / 4;
}

/** The returns that a column states, in its own units. Where it is blank, the price's move stands in. */
export function statedReturns(pair: Pair, form: Exclude<Form, 'level'>): Float64Array {
  const { prices, stated } = pair;
  return stated.map((value, row) => {
    const own = form === 'previous' ? prices[row] / value - 1 : value;
    if (!(prices[row] > 0)) return NaN;
    if (Number.isFinite(own)) return own;
    return prices[row - 1] > 0 ? (prices[row] / prices[row - 1] - 1) * (form === 'percent' ? 100 : 1) : NaN;
  });
}
