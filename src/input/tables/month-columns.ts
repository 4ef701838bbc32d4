import { YEAR_DAYS, toTime, yearFirst } from '../cells/dates.js';
import { possibleMonths } from '../cells/month-names.js';
import { missingValues, type Panel, type Remarks, type Series } from '../panel.js';
import { listNames } from '../../text/wording.js';

/** Turns a fund's record, with a row for each year and a column for each month, into one monthly series. */
export function unfoldMonths(panel: Panel, name: string, { inferences, warnings }: Remarks): Panel {
  if (panel.precision !== 'year' || panel.series.length < 12) return panel;
  const months: Series[] = [];
  for (const one of panel.series) {
    const possible = /\d/.test(one.name) ? [] : possibleMonths(one.name);
    // The order of the columns settles a name that two languages share.
    if (possible.includes(months.length + 1)) months.push(one);
    else if (possible.length > 0 && months.length === 12) return panel;
  }
  if (months.length < 12) return panel;
  const times = new Float64Array(12 * panel.times.length);
  const values = missingValues(times.length);
  panel.times.forEach((yearEnd, row) => {
    const year = 1969 + Math.round(yearEnd / YEAR_DAYS);
    months.forEach((one, at) => {
      times[12 * row + at] = toTime(yearFirst('month', year, at + 1), 'ymd');
      values[12 * row + at] = one.values[row];
    });
  });
  inferences.push('one year a row');
  const others = panel.series.filter((one) => !months.includes(one)).map((one) => one.name);
  if (others.length > 0) warnings.push(`${panel.name}: read the twelve months, and not ${listNames(others)}.`);
  const hadPercentSigns = months.some((one) => one.hadPercentSigns);
  return { name: panel.name, times, precision: 'month', series: [{ name, values, hadPercentSigns }] };
}
