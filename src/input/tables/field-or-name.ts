import { isReadable, type FieldColumn } from './fields.js';
import { cellNumber } from '../cells/numbers.js';
import type { TableHead } from './table-head.js';
import { codeOf, wordTest } from '../vocabulary.js';
import { fold } from '../../text/wording.js';
import { typicalOf } from '../../numeric/kernels.generated.js';

/** The most by which one asset's quotes of one period usually differ, as a ratio. */
const WIDEST_RANGE = 1.5;
const isMid = wordTest('mid');
const isQuote = wordTest('open bid ask');

export function isTickerLike(label: string): boolean {
  return /^[A-Z]{1,4}$/.test(label);
}

/** The sample's rows in which all of `columns` hold numbers. The decimal mark is not known yet. */
function sampleNumbers({ grid, sampleRows }: TableHead, columns: readonly FieldColumn[]): number[][] {
  const [point, comma] = (['point', 'comma'] as const).map((mark) =>
    sampleRows
      .map((row) => (grid.seek(row), columns.map(({ column }) => cellNumber(grid, column, mark))))
      .filter((numbers) => numbers.every(Number.isFinite)),
  );
  return comma.length > point.length ? comma : point;
}

/** Whether a price, its total-return index and its market value move together, as those of two assets do not. */
function moveTogether(head: TableHead, columns: readonly FieldColumn[]): boolean {
  const levels = columns.filter(({ label }) => ['RI', 'P', 'UP', 'PI', 'MV'].includes(codeOf(label)));
  const rows = sampleNumbers(head, levels);
  const moves = rows.slice(1).map((row, at) => row.map((value, column) => Math.log(value / rows[at][column])));
  const moving = moves.filter(([first]) => Math.abs(first) > 0);
  if (levels.length < 2 || moving.length === 0) return true;
  const apart = (column: number): number => typicalOf(moving.map((row) => Math.abs(row[column] / row[0] - 1)));
  return levels.some((_, column) => column > 0 && apart(column) < 0.5);
}

/** Whether the numbers could be one asset's: quotes near each other and within the range, and returns that are small. */
function agreeAsOneAsset(head: TableHead, columns: readonly FieldColumn[]): boolean {
  const quotes = columns.filter(({ field, label }) => /^(high|low|close|price)$/.test(field ?? '') || isQuote(label));
  const [high, low] = ['high', 'low'].map((wanted) => quotes.findIndex(({ field }) => field === wanted));
  if (high < 0 !== low < 0 || !moveTogether(head, columns)) return false;
  // After a split, an unadjusted price is far from the adjusted ones.
  if (columns.some(({ label }) => label === 'UP')) return true;
  const bars = sampleNumbers(head, quotes).map((bar) => bar.map(Math.abs));
  const broken = bars.filter((bar) => Math.max(...bar) > WIDEST_RANGE * Math.min(...bar) || bar[low] > bar[high]);
  const returnColumns = columns.filter(({ field }) => field === 'totalReturn');
  const returns = sampleNumbers(head, returnColumns).flat();
  return broken.length <= bars.length / 2 && (returns.length < 8 || returns.some((value) => value < 1));
}

/** Whether headers are the fields of assets, and not their names: LOW, OPEN and NAV are also tickers. */
export function areFields(head: TableHead, columns: readonly FieldColumn[]): boolean {
  const fields = columns.map(({ field }) => field);
  const [high, low] = [fields.indexOf('high'), fields.indexOf('low')];
  const readable = columns.filter(({ field }) => isReadable(field));
  if (readable.length === 0) return false;
  // Portfolios are sorted into "Low", "Mid" and "High", and have returns below zero, as a day's low never has.
  if (low >= 0 && readable.every(({ label }) => isMid(label)) && !columns.some(({ label }) => isQuote(label)))
    return false;
  const falls = low < 0 ? [] : head.sample(columns[low].column).filter((text) => /^[-(]/.test(text));
  if (falls.length > 2 && !fields.includes('close')) return false;

  const known = columns.filter(({ field }) => field);
  const hasRange = high >= 0 && low >= 0 && Math.abs(high - low) <= 2 && fields.length <= 200;
  if (!hasRange && known.length <= fields.length / 2) return false;
  const mayBeTickers =
    known.length > 1 &&
    known.every(({ label }) => isTickerLike(label)) &&
    new Set(known.map(({ label }) => fold(label))).size === known.length;
  return !mayBeTickers || agreeAsOneAsset(head, known);
}
