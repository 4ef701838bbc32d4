import { InputError } from '../../errors.js';
import { isoDate } from '../cells/dates.js';
import { frequencyOf } from './frequency.js';
import type { ReadOptions, Units, ValueKind } from '../options.js';
import { lastPresent, type Panel, type Remarks, type Series } from '../panel.js';
import { doubtAbout, inferValueKind } from './value-kind.js';
import { accrue, hasRateName, isAnnual, movesAsRate } from './yields.js';
import { formatPercent } from '../../text/numbers.js';
import { counted, quote } from '../../text/wording.js';
import { isReturnCode } from '../assembly/codes.js';
import { typicalOf } from '../../numeric/kernels.generated.js';

const VALUES_SAMPLED = 20_000;
/** A normal variable's standard deviation over its median size. */
export const MEDIAN_TO_DEVIATION = 1.4826;
// Read as fractions, returns in percent imply a yearly volatility 100 times too large. Between these two it could be
// a coin in fractions or a short bond in percent.
const MOST_VOLATILE_FRACTION = 1.5;
const LEAST_VOLATILE_PERCENT = 3;
const MOST_VOLATILE_STOCK = 0.8;

export function whenText({ times, precision }: Pick<Panel, 'times' | 'precision'>, row: number): string {
  if (!precision) return `in period ${times[row]}`;
  return `${precision === 'day' ? 'on' : 'in'} ${isoDate(times[row], precision)}`;
}

export function periodsPerYearOf(panel: Panel, options: ReadOptions): number {
  return options.periodsPerYear ?? (panel.precision ? frequencyOf(panel).periodsPerYear : (panel.periodsPerYear ?? 52));
}

function inferUnits(panel: Panel, series: Series[], caption: string, options: ReadOptions, warnings: string[]): Units {
  const stride = Math.ceil((series.length * panel.times.length) / VALUES_SAMPLED);
  const sizes: number[] = [];
  let [seen, impossible] = [0, 0];
  for (const { values } of series) {
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      if (Number.isNaN(value) || value === 0 || isReturnCode(value)) continue;
      if (value < -1) impossible++;
      if (seen++ % stride === 0) sizes.push(Math.abs(value));
    }
  }
  if (sizes.length === 0) return 'fraction';
  const periodsPerYear = periodsPerYearOf(panel, options);
  const typical = typicalOf(sizes);
  const volatility = MEDIAN_TO_DEVIATION * typical * Math.sqrt(periodsPerYear);
  if (impossible > Math.max(1, seen / 200)) return 'percent';
  if (series.every((one) => one.saysPercent)) {
    if (volatility <= MOST_VOLATILE_STOCK) {
      warnings.push(
        `${panel.name}: the returns are read in percent, as their header says, though they are small. ` +
          'Give --units fraction if they are fractions.',
      );
    }
    return 'percent';
  }
  const saysPercent = /%|percent|prozent|pct/i.test(caption);
  if (volatility < MOST_VOLATILE_FRACTION) {
    if (volatility <= MOST_VOLATILE_STOCK) return 'fraction';
    if (saysPercent) return 'percent';
    warnings.push(
      `${panel.name}: as fractions, the returns imply a volatility of about ${Math.round(100 * volatility)}% a year. ` +
        'Give --units percent if they are in percent.',
    );
    return 'fraction';
  }
  if (impossible > 0 || saysPercent) return 'percent';
  if (seen < 30 && typical <= 0.3) {
    warnings.push(
      `${panel.name}: read ${typical} as ${Number((100 * typical).toPrecision(6))}%. Give --units percent if it means ${typical}%.`,
    );
    return 'fraction';
  }
  if (volatility > LEAST_VOLATILE_PERCENT) return 'percent';
  const shown = Number(typical.toPrecision(2));
  throw new InputError(
    `${panel.name}: a typical return is ${shown}, which could mean ${Number((100 * shown).toPrecision(2))}% or ${shown}%. ` +
      'Give --units fraction or --units percent.',
  );
}

/** Turns the values into prices above zero, or simple returns as fractions. Returns the rows of impossible values. */
function normalise({ values }: Series, kind: ValueKind, divisor: number): number[] {
  const impossible: number[] = [];
  if (kind === 'prices') {
    for (let row = 0; row < values.length; row++) {
      if (!(values[row] <= 0)) continue;
      if (values[row] < 0 && !isReturnCode(values[row])) impossible.push(row);
      values[row] = NaN;
    }
    return impossible;
  }
  for (let row = 0; row < values.length; row++) {
    const value = values[row] / divisor;
    const net = kind === 'gross-returns' ? value - 1 : kind === 'log-returns' ? Math.expm1(value) : value;
    const isCode = divisor === 1 ? isReturnCode(value) : values[row] === -99;
    const isImpossible = net < -1 || net === Infinity;
    if (isImpossible && !isCode) impossible.push(row);
    values[row] = isImpossible || isCode ? NaN : net;
  }
  return impossible;
}

function oftenFalls({ values, hadPercentSigns }: Series): boolean {
  const falls = values.filter((value) => value < 0 && !isReturnCode(value)).length;
  return !hadPercentSigns && falls > 0.1 * values.filter((value) => value > 0).length;
}

/**
 * Settles what a panel's numbers mean, converts them in place, and returns a phrase for the summary.
 * `unread` are the table's other columns.
 */
export function applyMeaning(
  whole: Panel,
  unread: readonly Series[],
  caption: string,
  options: ReadOptions,
  remarks: Remarks,
): string {
  const { warnings } = remarks;
  // Some assets of a table may have a total return, and others only a price.
  const isPriced = ({ field }: Series): boolean => /^(adjusted|close|price|index|totalIndex)$/.test(field ?? '');
  if (whole.series.some(isPriced) && whole.series.some(({ field }) => field === 'totalReturn')) {
    return [whole.series.filter((series) => !isPriced(series)), whole.series.filter(isPriced)]
      .map((series) => applyMeaning({ ...whole, series }, unread, caption, options, remarks))
      .join(' and ');
  }
  const named = whole.series.filter(hasRateName);
  const periodsPerYear = named.length > 0 ? periodsPerYearOf(whole, options) : NaN;
  const rates = named.filter((series) => movesAsRate(series, periodsPerYear));
  const readAsYields = (series: Series): void => {
    const last = formatPercent(accrue(series, whole, periodsPerYear), 2);
    warnings.push(
      `${whole.name}: read ${quote(series.name)} as annual yields, ${last} at the end, earned by a deposit.`,
    );
  };
  const others = whole.series.filter((series) => !rates.includes(series));
  // Alone, a rate is annual unless the user or the returns beside it say otherwise.
  if (others.length === 0 && !options.values && !options.units && !unread.some(oftenFalls)) {
    if (rates.every((series) => isAnnual(series, 100, periodsPerYear) || !/^r/i.test(series.name))) {
      rates.forEach(readAsYields);
      return 'yields';
    }
  }
  const panel = others.length > 0 ? { ...whole, series: others } : whole;
  const kind = options.values ?? (options.units === 'percent' ? 'returns' : inferValueKind(panel, caption, warnings));
  const doubt = options.values || options.units === 'percent' ? doubtAbout(panel, kind) : null;
  if (doubt) warnings.push(doubt);
  const unmarked = panel.series.filter(({ hadPercentSigns }) => !hadPercentSigns);
  let units = options.units;
  if (kind === 'gross-returns')
    units ??= unmarked.some(({ values }) => typicalOf(values.filter(Number.isFinite)) > 20) ? 'percent' : 'fraction';
  else if (kind !== 'prices') {
    // A riskless rate does not show its units, but the risky returns beside it do.
    const risky = unmarked.some(oftenFalls) ? [] : unread.filter(oftenFalls);
    const judged = risky.length > 0 ? risky : unmarked;
    if (unmarked.every((series) => series.units)) units ??= unmarked.at(0)?.units;
    units ??= unmarked.length === 0 ? 'percent' : inferUnits(panel, judged, caption, options, warnings);
  }

  let faults = 0;
  let firstFault = '';
  for (const series of whole.series) {
    if (others.length > 0 && rates.includes(series)) {
      const isLevel = kind === 'gross-returns' && Math.abs(series.values[lastPresent(series.values)] - 1) < 0.03;
      if (kind === 'prices' || (!isLevel && isAnnual(series, units === 'percent' ? 100 : 1, periodsPerYear))) {
        readAsYields(series);
        continue;
      }
    }
    const isPercent = (options.units ?? series.units ?? units) === 'percent';
    const impossible = normalise(series, kind, isPercent && !series.hadPercentSigns ? 100 : 1);
    if (impossible.length > 0) firstFault ||= `${quote(series.name)} ${whenText(panel, impossible[0])}`;
    faults += impossible.length;
    series.kind = kind === 'prices' ? 'prices' : 'returns';
    const latest = lastPresent(series.values);
    // The level of an index is no price to buy a share at.
    if (kind === 'prices' && latest >= 0 && series.field !== 'index' && series.field !== 'totalIndex') {
      series.quote ??= { price: series.values[latest], time: panel.times[latest] };
    }
  }
  if (faults > 0) {
    const what = kind === 'prices' ? counted(faults, 'negative price') : `${counted(faults, 'return')} below -100%`;
    warnings.push(`${panel.name}: took ${what} as missing; the first is ${firstFault}.`);
  }
  return kind === 'prices' ? kind : `${kind.replace('-', ' ')} ${units === 'percent' ? 'in percent' : 'as fractions'}`;
}
