import { InputError } from '../../errors.js';
import { inWords, listNames, quote } from '../../text/wording.js';
import { isoDate } from '../cells/dates.js';
import { rowTexts } from '../cells/grid.js';
import { openFile } from '../files/open-file.js';
import { suggestNames } from '../near-names.js';
import type { ReadOptions } from '../options.js';
import type { Panel, Remarks, Series } from '../panel.js';
import { frequencyOf } from '../series/frequency.js';
import type { GridReading } from '../tables/read-grid.js';
import { readSheets } from '../tables/read-sheets.js';
import { currencyCode, mainUnit, suggestedCurrency } from './codes.js';
import { isRateName, RateHistory, type RateOn } from './rate-history.js';

/** The investor's currency, each asset's by name or "*", and the rates between them. */
export interface Exchange {
  readonly home: string;
  readonly quotedIn: ReadonlyMap<string, string>;
  readonly rates: ReadonlyMap<string, RateOn>;
}

/** One code, a list such as A=USD,*=EUR, or a file of asset and currency. */
async function pairsOf(given: NonNullable<ReadOptions['priceCurrency']>): Promise<string[][]> {
  if (typeof given !== 'string') return Object.entries(given);
  if (/^\s*\w{0,4}\s*$/.test(given)) return [['*', given]];
  if (given.includes('=')) return given.split(',').map((pair) => /^(.*)=(.*)$/.exec(pair)?.slice(1) ?? ['*', pair]);
  const [{ grid }] = await openFile(given, {});
  const rows = Array.from({ length: grid.rowCount }, (_, row) => rowTexts(grid, row)).filter((cells) =>
    cells.some(Boolean),
  );
  const column = rows[0].findIndex((cell) => /currency|ccy/i.test(cell));
  return rows.slice(column < 0 ? 0 : 1).map((cells) => [cells[0], cells[Math.max(1, column)] ?? '']);
}

/** Reads the rates. Columns such as EURUSD=X among the prices serve too, and are taken out of the readings. */
export async function exchangeFor(
  readings: GridReading[],
  options: ReadOptions,
  warnings: string[],
): Promise<Exchange | undefined> {
  const { currency, priceCurrency = {}, rateHistory = [] } = options;
  if (currency === undefined) {
    if ((options.priceCurrency ?? options.rateHistory) === undefined) return undefined;
    throw new InputError('--price-currency and --rate-history need your own currency. Give --currency, such as EUR.');
  }
  const home = currencyCode('--currency', currency);
  if (mainUnit(home)[1] !== 1) throw new InputError(`--currency must be a whole currency: give ${mainUnit(home)[0]}.`);
  const history = new RateHistory();
  for (const source of [rateHistory].flat())
    for (const reading of readSheets(await openFile(source, {}), { dateOrder: options.dateOrder })) {
      warnings.push(...reading.warnings);
      for (const panel of reading.panels) history.add(panel, warnings);
    }
  readings.forEach((reading, k) => {
    const only = (panel: Panel, isRate: boolean): Panel => ({
      ...panel,
      series: panel.series.filter(({ name }) => isRateName(name) === isRate),
    });
    for (const rates of reading.panels.map((panel) => only(panel, true)))
      if (rates.series.length > 0) history.add(rates, warnings);
    readings[k] = { ...reading, panels: reading.panels.map((panel) => only(panel, false)) };
  });
  const names = readings.flatMap(({ panels }) => panels.flatMap(({ series }) => series.map(({ name }) => name)));
  const quotedIn = new Map(
    (await pairsOf(priceCurrency)).map(([asset, code]) => [asset.trim(), currencyCode('--price-currency', code)]),
  );
  const stranger = [...quotedIn.keys()].find((asset) => asset !== '*' && !names.includes(asset));
  if (stranger !== undefined)
    throw new InputError(
      `--price-currency names ${quote(stranger)}, which the data lacks. ${suggestNames(stranger, names)}`,
    );
  return { home, quotedIn, rates: history.into(home) };
}

/** Puts prices and returns into the investor's currency, in place. */
export function convert(
  panels: readonly Panel[],
  { home, quotedIn, rates }: Exchange,
  { inferences, warnings }: Remarks,
): void {
  const converted = new Set<string>();
  for (const panel of panels) {
    const { times, precision } = panel;
    for (const series of panel.series) {
      const code = quotedIn.get(series.name) ?? quotedIn.get('*') ?? home;
      const [main, unit] = mainUnit(code);
      const rate = rates.get(main);
      if (!rate)
        throw new InputError(
          `${quote(series.name)} is quoted in ${code}, and there are no rates from ${main} to ${home}. Give them with --rate-history FILE.`,
        );
      if (main !== home && !precision)
        throw new InputError(`${panel.name} has no dates, so its prices in ${code} cannot be converted.`);
      const worthAt = (time: number): number => unit * rate(time);
      series.foreign = { currency: code, worthAt };
      if (code === home) continue;
      converted.add(code);
      scale(series, (row) => worthAt(times[row]));
    }
    const isEarly =
      precision === 'day' &&
      frequencyOf(panel).period === 'monthly' &&
      times.every((time) => isoDate(time).endsWith('-01'));
    if (isEarly && panel.series.some(({ foreign }) => mainUnit(foreign!.currency)[0] !== home))
      warnings.push(
        `${panel.name} is dated by the first of each month, and took that day's rates. If its prices are those of the month's end, as Yahoo's are, give daily prices.`,
      );
  }
  if (rates.size > 1 && converted.size === 0)
    warnings.push(
      `Converted no prices, since all are taken to be in ${home}. Give --price-currency for those that are not.`,
    );
  inferences.push(converted.size > 0 ? `in ${home}, converted from ${inWords([...converted])}` : `in ${home}`);
}

function scale({ values, kind }: Series, worthAt: (row: number) => number): void {
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    if (kind === 'prices') values[row] *= worthAt(row);
    // No date says when the first return began.
    else values[row] = row === 0 ? NaN : ((1 + values[row]) * worthAt(row)) / worthAt(row - 1) - 1;
  }
}

/** The worth of one unit of each currency that has a rate on this day. */
export function ratesOn({ rates }: Exchange, day: number): Record<string, number> {
  const known = [...rates].flatMap(([code, rate]) => {
    try {
      return [[code, rate(day)] as const];
    } catch {
      return [];
    }
  });
  return Object.fromEntries(known);
}

/** Where names suggest currencies that the user has not given. */
export function currencyWarnings(assets: readonly string[], exchange?: Exchange): string[] {
  const open = assets.filter((asset) => !exchange?.quotedIn.has(asset) && !exchange?.quotedIn.has('*'));
  // Beside suffixes, a bare ticker is American.
  const hasSuffixes = assets.some(suggestedCurrency);
  const guess = (asset: string): string | undefined =>
    suggestedCurrency(asset) ?? (hasSuffixes && /^[A-Z]{1,5}$/.test(asset) ? 'USD' : undefined);
  const foreign = open.filter((asset) => guess(asset) && guess(asset) !== exchange?.home);
  const examples = [...new Map(foreign.map((asset) => [guess(asset), `${asset}=${guess(asset)}`])).values()];
  if (exchange && foreign.length > 0)
    return [
      `Took ${listNames(foreign)} to be quoted in ${exchange.home}, though the names suggest otherwise. Give --price-currency, such as ${examples.join()}.`,
    ];
  if (examples.length < 2) return [];
  return [
    `The names suggest prices in several currencies (${examples.join(', ')}), which are joined as they stand. ` +
      'Give --currency, --price-currency and --rate-history.',
  ];
}
