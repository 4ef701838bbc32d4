import { InputError } from '../errors.js';
import { optionWarnings } from '../text/options.js';
import { uniqueNames } from './tables/asset-names.js';
import { checkTrading, withoutStatistics } from './series/behaviour.js';
import { onOneCalendar } from './series/calendar.js';
import { isoDate } from './cells/dates.js';
import { convert, currencyWarnings, exchangeFor, ratesOn, type Exchange } from './currency/convert.js';
import { applyMeaning, whenText } from './series/meaning.js';
import { isFile, listSources, memoryGrid, type DataSource } from './files/memory-source.js';
import { suggestNames } from './near-names.js';
import { openFile } from './files/open-file.js';
import { checkOptions, READ_OPTIONS, type ReadOptions } from './options.js';
import { findOutliers, outlierWarnings } from './series/outliers.js';
import { lastPresent, withoutEmptyRows, type Panel, type Remarks, type Series } from './panel.js';
import { readGrid, type GridReading } from './tables/read-grid.js';
import { readSheets } from './tables/read-sheets.js';
import { dailyVolumes } from './series/volumes.js';
import type { ReturnTable } from './table.js';
import { counted, listNames, quote } from '../text/wording.js';
import { toReturns } from './kernels.generated.js';

export type { DataSource, ReadOptions };

/** Markets close for up to a week, and the move across a holiday is still that asset's next daily return. */
const LONGEST_HOLIDAY_ROWS = 7;

export async function readSources(sources: readonly DataSource[], options: ReadOptions): Promise<GridReading[]> {
  const readings: GridReading[] = [];
  for (const [index, source] of sources.entries()) {
    const name = sources.length === 1 ? 'data' : `data ${index + 1}`;
    if (isFile(source)) readings.push(...readSheets(await openFile(source, options), options));
    else readings.push(readGrid(memoryGrid(source, name), `Asset ${index + 1}`, options));
  }
  return readings;
}

function numberRepeats(series: readonly Series[], warnings: string[]): void {
  const names = uniqueNames(series.map(({ name }) => name));
  const renamed = names.filter((name, asset) => name !== series[asset].name);
  if (renamed.length > 0)
    warnings.push(`Some names occur more than once; the repeats are called ${listNames(renamed)}.`);
  series.forEach((one, asset) => (one.name = names[asset]));
}

function assetFilter(
  all: readonly Series[],
  { onlyAssets, skipAssets, keepAssets = [] }: ReadOptions,
): (series: Series) => boolean {
  const known = new Set(all.map(({ name }) => name));
  for (const name of [...(onlyAssets ?? []), ...(skipAssets ?? []), ...keepAssets]) {
    if (!known.has(name))
      throw new InputError(`The data has no asset ${quote(name)}. ${suggestNames(name, [...known])}`);
  }
  const [only, skipped] = [onlyAssets && new Set(onlyAssets), new Set(skipAssets)];
  return ({ name }) => (only?.has(name) ?? true) && !skipped.has(name);
}

/** The chosen assets of every source as prices or simple returns, with a phrase for each kind that was found. */
function interpret(
  readings: readonly GridReading[],
  options: ReadOptions,
  remarks: Remarks,
): { panels: Panel[]; meanings: Set<string> } {
  const allSeries = readings.flatMap(({ panels }) => panels.flatMap(({ series }) => series));
  const isChosen = assetFilter(allSeries, options);
  const hasValues = ({ values }: Series): boolean => lastPresent(values) >= 0;
  const panels: Panel[] = [];
  const meanings = new Set<string>();
  for (const { panels: own, caption, inferences, warnings } of readings) {
    remarks.inferences.push(...inferences);
    remarks.warnings.push(...warnings);
    for (const panel of own) {
      const chosen = panel.series.filter(isChosen);
      if (chosen.length === 0) continue;
      const filled = withoutStatistics(panel, chosen.filter(hasValues), options, remarks.warnings);
      const words = `${panel.name.split(/[\\/]/).at(-1)}\n${caption}`;
      const unread = panel.series.filter((series) => !isChosen(series));
      const open = filled.filter(({ kind }) => !kind);
      if (open.length > 0) meanings.add(applyMeaning({ ...panel, series: open }, unread, words, options, remarks));
      checkTrading(panel, open, options, remarks.warnings);
      const empty = chosen.filter((series) => !hasValues(series)).map(({ name }) => name);
      if (empty.length > 0) remarks.warnings.push(`${panel.name}: left out ${listNames(empty)}, with no values.`);
      if (filled.some(hasValues)) panels.push(withoutEmptyRows({ ...panel, series: filled.filter(hasValues) }));
    }
  }
  if (panels.length === 0)
    throw new InputError(
      [...remarks.warnings, `${readings[0].panels[0].name} leaves no asset with any returns.`].join(' '),
    );
  return { panels, meanings };
}

/**
 * Reads prices or returns, as they were downloaded or saved, into one table of simple returns. Several sources are
 * joined by date. Throws `InputError` where the data is broken or could mean two things.
 */
export async function readData(
  sources: DataSource | readonly DataSource[],
  options: ReadOptions = {},
): Promise<ReturnTable> {
  checkOptions(options);
  const readings = await readSources(listSources(sources), options);
  const warnings = optionWarnings('readData', options, READ_OPTIONS);
  const exchange = await exchangeFor(readings, options, warnings);
  const table = tableOf(readings, options, warnings, exchange);
  return { ...table, warnings: [...table.warnings, ...currencyWarnings(table.assets, exchange)] };
}

const worthOf = ({ foreign }: Series, time: number): number => foreign?.worthAt(time) ?? 1;

/** A series whose `kind` is set already keeps its meaning. */
export function tableOf(
  readings: readonly GridReading[],
  options: ReadOptions,
  warnings: string[] = [],
  exchange?: Exchange,
): ReturnTable {
  const remarks: Remarks = { inferences: [], warnings };
  for (const { panels } of readings) for (const { series } of panels) numberRepeats(series, warnings);
  const { panels, meanings } = interpret(readings, options, remarks);
  if (exchange) convert(panels, exchange, remarks);
  const { panel, frequency } = onOneCalendar(panels, options, remarks);
  const { series, precision } = panel;

  const maxGap = options.maxGap ?? (precision && frequency.period === 'daily' ? LONGEST_HOLIDAY_ROWS : 0);
  for (const { kind, values } of series) if (kind === 'prices') toReturns(values, maxGap);
  const first = series.every(({ values }) => Number.isNaN(values[0])) ? 1 : 0;
  const returns = series.map(({ values }) => values.subarray(first));
  if (returns.every((values) => lastPresent(values) < 0)) {
    throw new InputError(`${panel.name} gives no return: that takes an asset with prices in two consecutive periods.`);
  }
  const times = panel.times.subarray(first);
  const dates = precision && Array.from(times, (time) => isoDate(time, precision));
  numberRepeats(series, warnings);
  const assets = series.map(({ name }) => name);
  const outliers = findOutliers(returns);
  warnings.push(...outlierWarnings(outliers, assets, (period) => whenText({ times, precision }, period)));

  const volumes = dailyVolumes(panel, frequency, remarks.inferences)?.map((values, i) =>
    values.map((money, row) => (money > 0 ? money * worthOf(series[i], panel.times[row]) : money)).subarray(first),
  );
  const span = dates ? `, ${dates[0]} to ${dates.at(-1)}` : ', no dates';
  const size = `${counted(assets.length, 'asset')}, ${counted(times.length, `${frequency.period ?? ''} return`.trim())}`;
  const how = [[...meanings].join(' and '), ...new Set(remarks.inferences)].join(', ');
  return {
    assets,
    returns,
    dates,
    periodsPerYear: frequency.periodsPerYear,
    values: series.every(({ kind }) => kind === 'prices') ? 'prices' : 'returns',
    lastPrices: series.some((one) => one.quote)
      ? series.map((one) => (one.quote ? one.quote.price * worthOf(one, one.quote.time) : NaN))
      : null,
    ...(exchange && {
      currency: exchange.home,
      quotes: series.map(({ foreign, quote }) => ({ currency: foreign!.currency, price: quote?.price ?? null })),
      exchangeRates: ratesOn(exchange, times.at(-1)!),
    }),
    ...(volumes && { volumes }),
    summary: `${size} (${frequency.periodsPerYear} a year)${span}; read as ${how}`,
    warnings,
    outliers,
  };
}
