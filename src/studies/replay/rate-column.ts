import { InputError } from '../../errors.js';
import { type Series } from '../../input/panel.js';
import { mean, moments } from '../../numeric/statistics.js';
import { quote } from '../../text/wording.js';
import { typicalOf } from '../../numeric/kernels.generated.js';

/** The typical size of inflation or interest for a year. The range is too narrow to hold both a fraction and a percent. */
const YEARLY = { least: 0.004, usual: 0.03, most: 0.2 };
/** Under a name such as "inflation", smaller numbers are rates, even if they rise as an index does. */
const LEAST_INDEX = 25;
const INDEX_NAME = /cpi|hicp|rpi|price|index|level|deflator|bill|cash/i;
/** Mean squared step over variance. Rates over the past year overlap, and so stay below this. */
const SMOOTH = 0.5;

/** An index rises in most rows, or creeps. A rate changes by a large part of itself. */
function isIndex({ name, hadPercentSigns }: Series, values: Float64Array, rowsPerYear: number): boolean {
  if (hadPercentSigns || values.length < 2 || values.some((value) => value <= 0)) return false;
  const changes = values.subarray(1).map((value, row) => value / values[row] - 1);
  const creeps = typicalOf(changes.map(Math.abs)) * rowsPerYear < YEARLY.most / 2;
  const rises = changes.filter((change) => change > 0).length / changes.length;
  if (typicalOf(values) > LEAST_INDEX) return creeps || rises > 0.8;
  return INDEX_NAME.test(name) && values.some((value) => value >= 1) && rises > (creeps ? 0.6 : 0.9);
}

/** Settles, in place, whether a column of inflation or interest is an index or a rate, and in what units. Says which. */
export function readRateColumn(series: Series, file: string, rowsPerYear: number): string {
  const values = series.values.filter((value) => !Number.isNaN(value));
  series.kind = isIndex(series, values, rowsPerYear) ? 'prices' : 'returns';
  if (series.kind === 'prices') return 'an index';
  const sizes = values.filter((value) => value !== 0).map(Math.abs);
  if (sizes.length === 0) return 'rates';
  const typical = typicalOf(sizes);
  const steps = values.subarray(1).map((value, row) => (value - values[row]) ** 2);
  const mayBeAnnual = rowsPerYear > 1 && !(mean(steps) > SMOOTH * moments(values).std ** 2);
  const readings = (series.hadPercentSigns ? [1] : [1, 100]).flatMap((divisor) =>
    (mayBeAnnual ? [1, rowsPerYear] : [1]).map((rows) => {
      const yearly = (typical * rowsPerYear) / divisor / rows;
      return { divisor, rows, yearly, distance: Math.abs(Math.log(yearly / YEARLY.usual)) };
    }),
  );
  const { divisor, rows, yearly } = readings.reduce((a, b) => (b.distance < a.distance ? b : a));
  const mayBeGross = !series.hadPercentSigns && values.every((value) => value > 0.7) && Math.abs(typical - 1) < 0.1;
  if (mayBeGross || (readings.length > 1 && (yearly < YEARLY.least || yearly > YEARLY.most)))
    throw new InputError(
      `${file}: cannot tell what the numbers of ${quote(series.name)} mean. A typical one is ${Number(typical.toPrecision(3))}. ` +
        'Write the rate of each row with a % sign, or give an index that starts at 100.',
    );
  series.values = series.values.map((value) => (1 + value / divisor) ** (1 / rows) - 1);
  return `${rows > 1 ? 'annual ' : ''}rates ${divisor > 1 || series.hadPercentSigns ? 'in percent' : 'in fractions'}`;
}
