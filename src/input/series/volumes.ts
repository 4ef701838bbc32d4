import { median } from '../../numeric/statistics.js';
import { PERIODS_PER_YEAR } from '../../text/periods.js';
import { listNames } from '../../text/wording.js';
import { missingValues, type Panel, type Series, type Trading } from '../panel.js';
import { frequencyOf, periodNumber, type Period } from './frequency.js';
import { COIN_PAIR } from '../vendors.js';

/** Without a vendor's marks, a fraction shows that coins are counted. */
function isInMoney({ name }: Series, { isMoney, volumes }: Trading): boolean {
  return isMoney ?? (COIN_PAIR.test(name) && !volumes.some((volume) => volume % 1 > 0));
}

/** The money traded per trading day, by the time of the row. Rows within a day add up; a longer row is a total. */
function perDay(series: Series, trading: Trading, panel: Panel, rowsPerYear: number): Map<number, number> {
  const { times, volumes, prices } = trading;
  const isMoney = isInMoney(series, trading);
  const totals = new Map<number, number>();
  for (let row = 0; row < times.length; row++) {
    const money = isMoney ? volumes[row] : volumes[row] * prices[row];
    // Vendors write 0 where they do not know.
    if (!(money > 0 && money < Infinity && volumes[row] > 0)) continue;
    const time = panel.precision ? Math.floor(times[row]) : times[row];
    totals.set(time, (totals.get(time) ?? 0) + money);
  }
  if (panel.precision) {
    // The prices show the length of a row even where volumes have gaps.
    const days = Float64Array.from(new Set(times.filter((_, row) => prices[row] > 0).map(Math.floor)));
    if (days.length < 2) return new Map();
    rowsPerYear = frequencyOf({ ...panel, times: days, series: [{ name: series.name, values: days }] }).periodsPerYear;
  }
  const daysPerRow = Math.max(1, PERIODS_PER_YEAR.daily / rowsPerYear);
  if (daysPerRow > 1) for (const [time, money] of totals) totals.set(time, money / daysPerRow);
  return totals;
}

/** For each asset and row of the panel, the median money traded on a day of that period. Undefined without volumes. */
export function dailyVolumes(
  panel: Panel,
  { period, periodsPerYear }: { period?: Period | null; periodsPerYear: number },
  inferences: string[],
): Float64Array[] | undefined {
  if (!panel.series.some(({ trading }) => trading)) return undefined;
  const keyOf = (time: number): number => (panel.precision ? periodNumber(time, period ?? 'daily') : time);
  const rowOf = new Map(Array.from(panel.times, (time, row) => [keyOf(time), row]));
  const found: string[] = [];
  const volumes = panel.series.map((series) => {
    const byRow: number[][] = [];
    for (const trading of series.trading ?? []) {
      for (const [time, money] of perDay(series, trading, panel, periodsPerYear)) {
        const row = rowOf.get(keyOf(time));
        if (row !== undefined) (byRow[row] ??= []).push(money);
      }
    }
    if (byRow.length > 0) found.push(series.name);
    const values = missingValues(panel.times.length);
    byRow.forEach((days, row) => (values[row] = days.length === 1 ? days[0] : median(days)));
    return values;
  });
  if (found.length === 0) return undefined;
  const coins = panel.series.filter((one) => one.trading?.some((own) => isInMoney(one, own))).map(({ name }) => name);
  const which = found.length < volumes.length ? ` for ${found.length} of ${volumes.length} assets` : '';
  inferences.push(`with volumes${which}${coins.length > 0 ? ` (in money for ${listNames(coins, 3)})` : ''}`);
  return volumes;
}
