import { quote } from '../../text/wording.js';
import { toTime } from '../cells/dates.js';
import { parseNumber } from '../cells/numbers.js';
import type { DecimalMark } from '../options.js';
import { groupBy, type Entry } from './entry.js';
import { currencyOfHeader, isDateHeader, isInOneCurrency, ranked } from './headers.js';
import {
  LIKE_CASH,
  currencyCode,
  currencyIn,
  dateIn,
  isCashLabel,
  isTotalLabel,
  labelOf,
  type Label,
} from './labels.js';
import { cellsOf, type Section } from './sections.js';

/** A label and its amount in one cell, such as "Cash balance: $500.00". */
export const LABEL_AND_AMOUNT = /^([^:]{1,60}): *(\D{0,5}\d[\d.,' ]*\D{0,5})$/;

const IN_BASE = /^base[ _](currency )?summary$/i;
const NOT_NOW =
  /prior|previous|start|begin|opening|last|change|cost|gain|p[/&]l|%|percent|weight|rate|price|date|account/i;
const NOW = /^(current total|total)$|current(?! (long|short))|ending|closing|this period/i;

/** What one section beside the positions says of the account. */
export interface Balances {
  readonly section: Section;
  readonly cash: readonly Entry[];
  readonly loans: readonly Entry[];
  readonly totals: readonly Entry[];
  readonly accruals: readonly Entry[];
  /** Exchange rates as written, and whether the file says that they lead to the base currency. */
  readonly rates: readonly { currency: string; rate: number; isToBase: boolean }[];
  readonly base?: string;
}

interface Figure extends Entry {
  /** Whether it sums up the section's other rows, over currencies or accounts. */
  readonly isSummary: boolean;
}

interface Row {
  readonly row: number;
  readonly cells: readonly string[];
  readonly numbers: readonly number[];
}

/** Where both marks can read a number, the positions decide; failing that, money seldom has three decimals. */
function readNumber(text: string, mark: DecimalMark | undefined): number {
  const [point, comma] = [parseNumber(text, 'point'), parseNumber(text, 'comma')];
  if (Number.isNaN(point) || Number.isNaN(comma)) return Number.isNaN(point) ? comma : point;
  return mark ? parseNumber(text, mark) : Math.abs(point) > Math.abs(comma) ? point : comma;
}

function figure(section: Section, { row, cells, numbers }: Row, column: number, name: string, label?: Label): Figure {
  const title = section.header?.[column] ?? '';
  const isSummary = cells.some((text) => IN_BASE.test(text) || (name === title && labelOf(text) === 'total'));
  const listed =
    cells[ranked(section.header ?? [], 'currency')[0]] ??
    cells.find((text) => /^[A-Z]{3}$/.test(text) && currencyIn(text));
  const own = currencyCode(listed ?? '') ?? currencyIn(name) ?? currencyIn(cells[column]);
  const currency = isInOneCurrency(title) ? currencyOfHeader(title) : own;
  const value = label === 'loan' ? -Math.abs(numbers[column]) : numbers[column];
  return { section, row, name, label, value, currency, isSummary };
}

/** The column among `columns` that holds today's amount, if that can be told. */
function currentColumn(header: readonly string[], { cells, numbers }: Row, columns: number[]): number | undefined {
  const usable = columns.filter((column) => !Number.isNaN(numbers[column]) && !cells[column].includes('%'));
  const current = usable.filter(
    (column) => !NOT_NOW.test(header[column] ?? '') || /account (value|bal)/i.test(header[column]),
  );
  const values = [...ranked(header, 'value'), ...ranked(header, 'shares')].filter((column) => usable.includes(column));
  return (
    current.find((column) => isInOneCurrency(header[column] ?? '')) ??
    current.find((column) => NOW.test(header[column] ?? '')) ??
    values[0] ??
    (current.every((column) => numbers[column] === numbers[current[0]]) ? current[0] : undefined)
  );
}

/** Figures whose labels head the columns, with a row for each account, currency or day. */
function figuresByColumn(section: Section, rows: readonly Row[]): Figure[] {
  const header = section.header ?? [];
  const labels = header.map((text, column) =>
    rows.some(({ numbers }) => !Number.isNaN(numbers[column])) ? labelOf(text) : undefined,
  );
  const namesAccount = (label: Label | undefined, column: number): boolean =>
    isCashLabel(label) ||
    label === 'loan' ||
    label === 'netWorth' ||
    (label === 'worth' && !ranked(header, 'value').includes(column) && /account|portfolio|depot/i.test(header[column]));
  if (!labels.some(namesAccount)) return [];
  const dated = header.findIndex(isDateHeader);
  const timeOf = ({ cells }: Row): number => {
    const date = dateIn(cells[dated] ?? '');
    return (date && (toTime(date, 'mdy') || toTime(date, 'dmy'))) || 0;
  };
  const latest = rows.reduce((time, row) => Math.max(time, timeOf(row)), 0);
  return rows
    .filter((row) => timeOf(row) === latest)
    .flatMap((row) =>
      labels.flatMap((label, column) =>
        label && !Number.isNaN(row.numbers[column] ?? NaN) ? figure(section, row, column, header[column], label) : [],
      ),
    );
}

/** Figures that follow their labels along a row. */
function figuresByRow(section: Section, rows: readonly Row[], warnings: string[]): Figure[] {
  return rows.flatMap((row) => {
    const labels = row.cells.map((text) => labelOf(text) ?? (LIKE_CASH.test(text) ? 'cash' : undefined));
    return labels.flatMap((label, at) => {
      if (!label) return [];
      const isText = (column: number): boolean =>
        Number.isNaN(row.numbers[column]) && /\p{L}{4}/u.test(row.cells[column]);
      const end = labels.findIndex((other, column) => column > at && (section.header ? other : isText(column)));
      const columns = [...labels.keys()].slice(at + 1, end < 0 ? undefined : end);
      const column = currentColumn(section.header ?? [], row, columns);
      if (column !== undefined) return figure(section, row, column, row.cells[at], label);
      if ((label === 'cash' || label === 'loan') && columns.some((other) => row.numbers[other]))
        warnings.push(
          `${section.grid.place(row.row)}: cannot tell which number is today's ${quote(row.cells[at])}, so none is used. Head its column "value".`,
        );
      return [];
    });
  });
}

/** A list of balances by currency or by account, whose title or header says that they are cash. */
function listedCash(section: Section, rows: readonly Row[]): Figure[] {
  const { title, header } = section;
  const label = [title, header?.find(Boolean) ?? ''].map(labelOf).find((one) => one === 'loan' || isCashLabel(one));
  const isListOfCash = label !== undefined || /^(forex|currency|fx) (balances|positions)$/i.test(title);
  const amounts = [...ranked(header ?? [], 'value'), ...ranked(header ?? [], 'shares')];
  return rows.flatMap((row) => {
    const texts = row.cells.filter((text, column) => text !== '' && Number.isNaN(row.numbers[column]));
    const isCurrency = texts.length > 0 && texts.every((text) => currencyCode(text) || IN_BASE.test(text));
    if (!(isListOfCash || (isCurrency && amounts.length > 0)) || texts.some((text) => isTotalLabel(labelOf(text))))
      return [];
    const column = currentColumn(header ?? [], row, [...row.cells.keys()]);
    return column === undefined
      ? []
      : figure(section, row, column, texts.at(-1) ?? title, label === 'loan' ? label : 'cash');
  });
}

function readRates({ title, header }: Section, rows: readonly Row[]): Balances['rates'] {
  const titles = header ?? [];
  const column = ranked(titles, 'rate')[0] ?? titles.findIndex((text) => /^rate$/i.test(text));
  if (column < 0 || /interest/i.test(title)) return [];
  const from = titles.findIndex((text) => /^from ?currency$/i.test(text));
  const isToBase = from >= 0 || /base/i.test(`${title} ${titles[column]}`);
  const named = from >= 0 ? from : ranked(titles, 'currency')[0];
  return rows.flatMap(({ cells }) => {
    const currency = currencyCode(cells[named] ?? '');
    // Unlike money, a rate often has three decimals.
    const rate = parseNumber((cells[column] ?? '').replace(',', '.'), 'point');
    return currency && rate > 0 ? { currency, rate, isToBase } : [];
  });
}

/** Reads the cash, loans, totals and rates in a section that lists no positions. */
export function readBalances(section: Section, mark: DecimalMark | undefined, warnings: string[]): Balances {
  const rows = section.rows.map((row) => {
    const cells = cellsOf(section, row).flatMap(
      (text) => (!section.header && LABEL_AND_AMOUNT.exec(text)?.slice(1)) || text,
    );
    if (section.isTagged && /total$/i.test(section.grid.text(1))) cells[1] = 'Total';
    return { row, cells, numbers: cells.map((text) => readNumber(text, mark)) };
  });
  let figures = figuresByColumn(section, rows);
  if (figures.length === 0) {
    const listed = listedCash(section, rows);
    figures = figuresByRow(section, rows, warnings);
    // Beside a closing balance or a memo, the other rows are movements.
    const isStatement = figures.some(({ label }) => label !== 'cash' && label !== 'total' && label !== 'loan');
    const labelled = new Set(figures.map(({ row }) => row));
    if (!isStatement) figures = [...figures, ...listed.filter(({ row }) => !labelled.has(row))];
  }
  const byLabel = groupBy(figures, ({ label }) => label);
  const all = (label: Label): Figure[] => {
    const found = byLabel.get(label) ?? [];
    return found.some(({ isSummary }) => isSummary) ? found.filter(({ isSummary }) => isSummary) : found;
  };
  const free = all('freeCash').filter(({ name }, _, [first]) => name === first.name);
  const cash = [all('allCash'), all('cash'), free].find((found) => found.length > 0) ?? [];
  // A bare total is the account's where it sums classes of assets and cash, or stands alone above the positions.
  const sumsAccount = byLabel.has('assetClass') ? cash.length > 0 : !section.header && figures.length === 1;
  const base = rows
    .map(({ cells }) => /^(?:base|account|reporting) currency\W+(\w{3})$/i.exec(cells.filter(Boolean).join(' '))?.[1])
    .find(Boolean);
  return {
    section,
    cash,
    loans: all('loan').filter(
      ({ name }, _, loans) => /^total/i.test(name) || !loans.some((loan) => /^total/i.test(loan.name)),
    ),
    totals: [...all('netWorth'), ...all('worth'), ...(sumsAccount ? all('total') : [])],
    accruals: all('accrual'),
    rates: readRates(section, rows),
    base: currencyCode(base ?? ''),
  };
}
