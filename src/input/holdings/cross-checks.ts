// Each check sets one thing that a statement says against another, so that a misreading is not silent.
import { InputError } from '../../errors.js';
import { listNames, listSome, quote } from '../../text/wording.js';
import { MARKS } from './brokers.js';
import { inCents, placeOf, type Line } from './entry.js';
import { currencyOfHeader, isDateHeader, isInOneCurrency, isTradesHeader } from './headers.js';
import { CHOOSE_COLUMNS, type HoldingsColumns } from './holdings-columns.js';
import { currencyCode, isDate } from './labels.js';
import type { PositionTable } from './position-tables.js';
import { cellsOf, type Section } from './sections.js';

/** A price this many times above or below the data's last one may be in another unit. */
export const SUSPECT_RATIO = 1.5;
const SAME_DAY_RATIO = 1.05;
const isApart = (a: number, b: number, ratio: number): boolean => !(a / b <= ratio && a / b >= 1 / ratio);
const shown = (price: number): number => Number(price.toPrecision(6));

/** Open positions may be marked as bought too, so purchases alone are trades only if dated and without a market value. */
export function refuseTrades(section: Section, { names, side, chosen }: HoldingsColumns): void {
  if (chosen.side === -1) return;
  const header = section.header ?? [];
  const refuse = (row: number, column: number, text: string): never => {
    throw new InputError(
      `${section.grid.place(row, column)}: ${quote(text)} belongs in a list of trades. Export the positions that are held now, or give --holdings-columns side=none if these are they.`,
    );
  };
  const isValued = header.some(
    (text) => /market|current|mkt|aktuell/i.test(text) && /value|price|wert|kurs/i.test(text),
  );
  let isHistory = false;
  for (const row of section.rows) {
    const cells = cellsOf(section, row);
    isHistory ||= !isValued && (header.some(isDateHeader) || cells.some(isDate));
    for (const [column, text] of cells.entries()) {
      if (names.includes(column) || MARKS.opinion.test(header[column] ?? '')) continue;
      if (isHistory ? MARKS.purchase.test(text) || MARKS.sale.test(text) : column === side && MARKS.sale.test(text))
        refuse(row, column, text);
    }
  }
  if (isHistory && header.some(isTradesHeader))
    refuse(section.start, header.findIndex(isTradesHeader), header.find(isTradesHeader)!);
}

/** Warns of unread columns that could change the reading: values where none are read, and currencies that differ. */
export function checkColumns(table: PositionTable, warnings: string[]): void {
  const {
    header,
    columns: { value, shares, price, currency, names, chosen },
  } = table;
  const rows = table.rows.map((row) => cellsOf(table, row));
  const lacksValue =
    chosen.value === undefined && (value < 0 || /^(amount|balance|total)/i.test(header?.[value] ?? ''));
  const lacksCurrency = chosen.currency === undefined && currency < 0 && !isInOneCurrency(header?.[value] ?? '');
  const unread = (header ?? []).filter((text, column) => {
    if ([value, shares, price, ...names].includes(column)) return false;
    const cells = rows.map((cells) => cells[column] ?? '');
    if (lacksCurrency && new Set(cells.map(currencyCode).filter(Boolean)).size > 1) return true;
    return (
      lacksValue &&
      MARKS.money.test(text) &&
      !MARKS.cost.test(text) &&
      !MARKS.change.test(text) &&
      cells.some((cell) => /\d/.test(cell))
    );
  });
  if (unread.length > 0)
    warnings.push(
      `${table.grid.place(table.start)}: did not read ${listNames(unread)}, which may hold values or their currencies. ${CHOOSE_COLUMNS}`,
    );
}

/** Checks each value against shares times price, and against the asset's other rows, which a cost would not fit. */
export function checkValues(byAsset: Iterable<readonly Line[]>, warnings: string[]): void {
  for (const lines of byAsset) {
    const off = lines.find(({ section, valueRatio }) => {
      const { header, columns } = section as PositionTable;
      const [value, price] = [columns.value, columns.price].map((column) => header?.[column] ?? '');
      const isComparable =
        !isInOneCurrency(value) ||
        MARKS.pence.test(price) ||
        (isInOneCurrency(price) && currencyOfHeader(price) === currencyOfHeader(value));
      return valueRatio && isComparable && isApart(valueRatio, 1, SAME_DAY_RATIO);
    });
    if (off)
      warnings.push(
        `${placeOf(off)}: shares times price is not the value of ${quote(off.name)}: ${inCents(off.stated! / off.valueRatio!)} against ${off.stated}, which is used. Check the currency of the price, and that the value is no cost.`,
      );
    // Rounding to cents blurs the price in a row worth under 1.
    const [first, ...rest] = lines.filter(({ held, value }) => held && Math.abs(value ?? 0) >= 1);
    const each = ({ value, held }: Line): number => value! / held!;
    const other = rest.find(
      (line) => line.currency === first.currency && isApart(each(line), each(first), SAME_DAY_RATIO),
    );
    if (other && !off)
      warnings.push(
        `${placeOf(other)}: ${quote(other.name)} has a price of ${shown(each(other))} here and ${shown(each(first))} above, so the amounts may be costs. To use the data's prices, give --holdings-columns value=none,price=none.`,
      );
  }
}

/** Sets the statement's price of a share against the data's. `rate` converts the row to the account's currency. */
function comparePrice(line: Line, rate: number, last: number): { price: number; fit: 'near' | 'pence' | 'far' } {
  const own = line.held && line.value ? line.value / line.held : line.price!;
  const isNear = (price: number): boolean => !isApart(price, last, SUSPECT_RATIO);
  // A bond is quoted per 100 too, so a quote that fits the data's means pence only in Britain.
  const isBritish = /^GB/.test(line.currency ?? '') || /\.L$/.test(line.name);
  const fits = [own, own * rate, line.price!].some(isNear);
  if (isNear(100 * own * rate) && (isBritish || !fits)) return { price: own * rate, fit: 'pence' };
  return { price: own, fit: fits ? 'near' : 'far' };
}

/** Pence beside pounds stop the reading if an order could be sized by the data's price, as one for an asset not held is. */
export function checkPrices(
  held: readonly (readonly Line[])[],
  prices: readonly (number | null)[],
  rateOf: (line: Line) => number,
  warnings: string[],
): void {
  const own = held.map((lines) => lines.findLast(({ quoted, stated, held }) => quoted || (stated && held)));
  const compared = own.flatMap((line, asset) =>
    line?.price && prices[asset]
      ? { line, last: prices[asset], ...comparePrice(line, rateOf(line), prices[asset]) }
      : [],
  );
  for (const fit of ['pence', 'far']) {
    const found = compared.filter((one) => one.fit === fit);
    if (found.length === 0) continue;
    const list = listSome(
      found.map(({ line, price, last }) => `${line.name} (${shown(price)} against ${shown(last)})`),
      3,
    );
    const advice =
      fit === 'far'
        ? 'Check the currency, the dates, and for splits.'
        : 'The data seems to be in pence. Give --currency GBP --price-currency GBp, or prices in pounds with --prices.';
    const message = `${found[0].line.section.grid.name}: the price of a share is far from the data's for ${list}. ${advice}`;
    if (fit === 'pence' && prices.some((price, asset) => price && !own[asset])) throw new InputError(message);
    warnings.push(message);
  }
}
