// Each check sets one thing that a statement says against another, so that a misreading is not silent.
import { InputError } from '../../errors.js';
import { listNames, listSome, quote } from '../../text/wording.js';
import type { InCurrency } from '../table.js';
import { MARKS } from '../brokers.js';
import { inCents, placeOf, type Line } from './entry.js';
import { currencyOfHeader, isInOneCurrency } from './headers.js';
import { CHOOSE_COLUMNS } from './holdings-columns.js';
import { currencyCode } from './labels.js';
import type { PositionTable } from './position-tables.js';
import { cellsOf } from './sections.js';

/** A price this many times above or below the data's last one may be in another unit. */
export const SUSPECT_RATIO = 1.5;
const SAME_DAY_RATIO = 1.05;
const isApart = (a: number, b: number, ratio: number): boolean => !(a / b <= ratio && a / b >= 1 / ratio);
const shown = (price: number): number => Number(price.toPrecision(6));

/** Warns of unread columns that could change the reading: values where none are read, and currencies that differ. */
export function checkColumns(table: PositionTable): string[] {
  const [header, { value, shares, price, currency, names }] = [table.header ?? [], table.columns];
  const rows = table.rows.map((row) => cellsOf(table, row));
  const lacksValue = value < 0 || /^(amount|balance|total)/i.test(header[value]);
  const lacksCurrency = currency < 0 && !isInOneCurrency(header[value] ?? '');
  const unread = header.filter((text, column) => {
    if ([value, shares, price, ...names].includes(column) || text.startsWith('unused: ')) return false;
    const cells = rows.map((cells) => cells[column] ?? '');
    if (lacksCurrency && new Set(cells.map(currencyCode).filter(Boolean)).size > 1) return true;
    return lacksValue && MARKS.money.test(text) && !MARKS.cost.test(text) && cells.some((cell) => /\d/.test(cell));
  });
  const fault = `did not read ${listNames(unread)}, which may hold values or their currencies`;
  return unread.length > 0 ? [`${table.grid.place(table.start)}: ${fault}. ${CHOOSE_COLUMNS}`] : [];
}

/** Checks one asset's values against shares times price, and against each other, which costs would not fit. */
export function checkValues(lines: readonly Line[]): string[] {
  // Rounding to cents blurs the price in a row worth under 1.
  const counted = lines.filter(({ held, value }) => held && Math.abs(value ?? 0) >= 1);
  for (const line of counted) {
    const { section, name, stated, valueRatio, currency } = line;
    const { value, price } = (section as PositionTable).columns;
    const [ofValue, ofPrice] = [value, price].map((at) => section.header?.[at]?.replace(MARKS.pence, ' GBP') ?? '');
    const isConverted = isInOneCurrency(ofValue) && (currencyOfHeader(ofValue) ?? '') !== currencyOfHeader(ofPrice);
    const [here, above] = [line, counted[0]].map(({ value, held }) => value! / held!);
    const advice = 'Check the currency. If these are costs, --holdings-columns value=none leaves them out.';
    const isPence = currency === 'GBP' && !isApart(100 * (valueRatio ?? 0), 1, SAME_DAY_RATIO);
    if (valueRatio && !isConverted && !isPence && isApart(valueRatio, 1, SAME_DAY_RATIO))
      return [
        `${placeOf(line)}: shares times price is not the value of ${quote(name)}: ${inCents(stated! / valueRatio)} against ${stated}. ${advice}`,
      ];
    if (currency === counted[0].currency && isApart(here, above, SAME_DAY_RATIO))
      return [
        `${placeOf(line)}: ${quote(name)} has a price of ${shown(here)} here and ${shown(above)} above. ${advice}`,
      ];
  }
  return [];
}

/**
 * A row that names no currency is in the investor's, unless its price is nearer the data's in the asset's own. A price
 * alone is then taken to be in that. A value could be of another day, so it only brings a warning.
 */
export function inOwnCurrencies(
  lines: Line[],
  prices: readonly (number | null)[],
  market: InCurrency = {},
  warnings: string[],
): Line[] {
  const doubtful: string[] = [];
  const settled = lines.map((line) => {
    const { asset = -1, currency, value, held, stated, quoted, name } = line;
    const [converted, quote] = [prices[asset], market.quotes?.[asset]];
    // London's statements name pounds beside a price in pence.
    const isOpen = !currency || (currency === 'GBP' && quote?.currency === 'GBp');
    if (!isOpen || !held || !value || !(stated ?? quoted) || !converted || !quote?.price) return line;
    const distance = (price: number): number => Math.abs(Math.log(value / held / price));
    if (!(distance(quote.price) < distance(converted) / 2)) return line;
    if (stated === null) return { ...line, currency: quote.currency === 'GBp' ? 'GBX' : quote.currency };
    doubtful.push(
      `${name} (${shown(value / held)} a share, against ${shown(quote.price)} ${quote.currency} or ${shown(converted)} ${market.currency})`,
    );
    return line;
  });
  if (doubtful.length > 0)
    warnings.push(
      `Took the holdings' values to be in ${market.currency}, but these look unconverted: ${listSome(doubtful, 3)}. If so, add a column of currencies.`,
    );
  return settled;
}

/** Sets the statement's price of a share against the data's. `rate` converts the row to the account's currency. */
function comparePrice(line: Line, rate: number, last: number): { text: string; isPence: boolean } | [] {
  const own = line.held && line.value ? line.value / line.held : line.price!;
  const isNear = (price: number): boolean => !isApart(price, last, SUSPECT_RATIO);
  const fits = [own, own * rate, line.price!].some(isNear);
  // A bond is quoted per 100 too, so a quote that fits the data's means pence only in Britain.
  const isPence = isNear(100 * own * rate) && (!fits || line.currency?.startsWith('GB') || line.name.endsWith('.L'));
  return fits && !isPence ? [] : { text: `${line.name} (${shown(own * rate)} against ${shown(last)})`, isPence };
}

/** Pence beside pounds stop the reading if an order could be sized by the data's price, as for an asset not held. */
export function checkPrices(held: Line[][], prices: (number | null)[], rateOf: (line: Line) => number): string[] {
  const own = held.map((lines) => lines.findLast(({ quoted, stated, held }) => quoted || (stated && held)));
  const far = own.flatMap((line, at) => (line && prices[at] ? comparePrice(line, rateOf(line), prices[at]) : []));
  const hundredfold = own.find(
    (line, at) => line?.stated === null && !isApart(line.price! * rateOf(line), 100 * (prices[at] ?? 0), SUSPECT_RATIO),
  );
  if (hundredfold)
    throw new InputError(
      `${placeOf(hundredfold)}: the price of ${quote(hundredfold.name)}, ${hundredfold.price}, is about 100 times the data's ${shown(prices[own.indexOf(hundredfold)]!)}. Give its value, or GBX as its currency if that is pence.`,
    );
  const hasPence = far.some(({ isPence }) => isPence);
  const advice = hasPence
    ? 'If the data is in pence, give --currency GBP --price-currency GBp, or prices in pounds with --prices.'
    : 'Check the currency, the dates, and for splits.';
  const texts = far.flatMap(({ text, isPence }) => (isPence === hasPence ? text : []));
  const message = `The price of a share in the holdings is far from the data's for ${listSome(texts, 3)}. ${advice}`;
  if (hasPence && prices.some((price, at) => price && !own[at])) throw new InputError(message);
  return far.length > 0 ? [message] : [];
}
