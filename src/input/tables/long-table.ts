import { InputError } from '../../errors.js';
import { CellReader } from '../cells/cell-reader.js';
import { chooseField, seriesOf, type FieldChoice } from './fields.js';
import type { Grid } from '../cells/grid.js';
import { checkTableSize } from '../limits.js';
import { cellNumber } from '../cells/numbers.js';
import type { DecimalMark, ReadOptions } from '../options.js';
import { missingValues, type Panel, type Remarks } from '../panel.js';
import { holdsWholeNumbers, namedColumn, type TableHead } from './table-head.js';
import type { FoundTable, TableRows } from './table-rows.js';
import { isCounter, type TimeColumn } from './time-column.js';
import { fieldOf, idRank, isDividendFactor, isSplitFactor, isTickerHeader } from '../vocabulary.js';
import { fold, listNames, quote } from '../../text/wording.js';

const ROWS_TRIED = 50_000;

type Repeats = Record<'repeated' | 'ids' | 'changes', number>;

/** How many rows repeat the date, and the cell in `column`, of an earlier row, and how often that cell changes. */
function repeats({ grid }: TableHead, { rows, slots }: TableRows, column: number | null): Repeats {
  const seen = new Map<string, Set<number>>();
  let [repeated, changes] = [0, 0];
  let id = '';
  for (let index = 0; index < Math.min(rows.length, ROWS_TRIED); index++) {
    const written = column === null ? '' : (grid.seek(rows[index]), grid.text(column));
    if (written !== '' && written !== id) [id, changes] = [written, changes + 1];
    const dates = seen.get(id) ?? seen.set(id, new Set()).get(id)!;
    if (dates.has(slots[index])) repeated++;
    dates.add(slots[index]);
  }
  return { repeated, ids: seen.size, changes };
}

/** The column that names each row's asset, or null if the table is not long. */
export function findIdColumn(head: TableHead, time: TimeColumn, table: TableRows, options: ReadOptions): number | null {
  if (options.idColumn !== undefined) return namedColumn(head, options.idColumn, '--id-column');
  if (options.layout === 'wide' || options.layout === 'transposed') return null;
  const { labels, kinds } = head;
  const datesRepeat = table.rows.length > table.times.length;
  const rank = (column: number): number => (idRank(labels[column]) < 0 ? Infinity : idRank(labels[column]));
  const candidates = labels
    .flatMap((label, column) => {
      if (column >= 100 || time.columns.includes(column) || fieldOf(label)) return [];
      // Single letters are tickers here, though they would be codes for "missing" in a column of numbers.
      const isText = kinds[column] === 'text' || kinds[column] === 'missing';
      if (idRank(label) < 0 && !datesRepeat) return [];
      return isText || holdsWholeNumbers(head, column) ? [column] : [];
    })
    .sort((a, b) => rank(a) - rank(b) || Number(kinds[a] === 'number') - Number(kinds[b] === 'number') || a - b);
  const hasFields = labels.some((label) => fieldOf(label));
  const unexplained = datesRepeat ? repeats(head, table, null).repeated : 0;
  const tried = Math.min(table.rows.length, ROWS_TRIED);
  let named: number | null = null;
  for (const column of candidates.slice(0, 8)) {
    const { repeated, ids, changes } = repeats(head, table, column);
    // With one row a date, whole numbers that come and go under "Stock" or "Fund" are prices.
    if (!datesRepeat && kinds[column] === 'number' && changes > ids) continue;
    // A row number differs on every row, and so explains any repeat.
    if (ids > 0.75 * tried && table.rows.length <= ROWS_TRIED) continue;
    // An exchange's "series" is a class of share unless it tells rows apart.
    if (ids === tried || (ids === 1 && fold(labels[column]) === 'series')) continue;
    if (rank(column) < Infinity && (hasFields || unexplained > 1)) named ??= column;
    if (named === column && repeated <= unexplained / 10) return column;
    if (unexplained > tried / 10 && repeated <= unexplained / 10) return column;
  }
  if (named === null && options.layout === 'long') {
    throw new InputError(`${head.grid.name}: cannot tell which column names the assets. Give --id-column.`);
  }
  return named;
}

/** Without dates, the rows of several assets would pass for one asset's history. */
export function refuseUndatedLong(head: TableHead): void {
  const column = head.labels.findIndex((label, at) => isTickerHeader(label) && head.kinds[at] !== 'number');
  if (column < 0) return;
  const { grid, firstRow } = head;
  const [first] = head.sample(column);
  for (let row = firstRow; row < grid.rowCount; row++) {
    if (grid.seek(row) < head.width || [first, ''].includes(grid.text(column))) continue;
    throw new InputError(
      `${grid.place(row, column)}: the rows name several assets but no dates. Add a date column, or give --layout transposed if each row is an asset's history.`,
    );
  }
}

function chooseValueColumn(head: TableHead, time: TimeColumn, idColumn: number, options: ReadOptions): FieldChoice {
  const columns = head.labels
    .map((label, column) => ({ column, label, field: fieldOf(label) }))
    .filter(({ column }) => column !== idColumn && !time.columns.includes(column));
  if (options.valueColumn !== undefined) {
    const column = namedColumn(head, options.valueColumn, '--value-column');
    const main = { column, label: head.labels[column], field: fieldOf(head.labels[column]) };
    return { ...chooseField(columns, 'long', main.label), main };
  }
  const choice = chooseField(columns, 'long');
  if (choice) return choice;
  const numeric = columns.filter(
    ({ column, label, field }) =>
      head.kinds[column] === 'number' && field !== 'size' && idRank(label) < 0 && !isCounter(head, column),
  );
  if (numeric.length === 1) return { main: numeric[0] };
  const known = (numeric.length > 0 ? numeric : columns).map(({ label, column }) => label || String(column + 1));
  throw new InputError(
    `${head.grid.name}: cannot tell which column holds the prices or returns. Give --value-column one of ${listNames(known, 12)}.`,
  );
}

/** A column whose value, to this power, multiplies the price. */
interface Factor {
  readonly column: number;
  readonly power: 1 | -1;
}

function adjustmentFactors(labels: readonly string[]): Factor[] {
  const splits: Factor = { column: labels.findIndex(isSplitFactor), power: -1 };
  const dividends: Factor = { column: labels.findIndex(isDividendFactor), power: 1 };
  return [splits, dividends].filter(({ column }) => column >= 0);
}

/** NaN without a split factor. A share that has paid no dividend has no factor for them. */
function adjustment(grid: Grid, factors: readonly Factor[], mark: DecimalMark): number {
  return factors.reduce((product, { column, power }) => {
    const factor = cellNumber(grid, column, mark);
    return factor > 0 ? product * factor ** power : power === 1 ? product : NaN;
  }, 1);
}

interface LongAsset {
  readonly main: Float64Array;
  readonly traded?: Float64Array;
  readonly volumes?: Float64Array;
  ticker: string;
  tickerSlot: number;
}

/** Reads a table with one row for each asset and date. Assets keep the order in which they first appear. */
export function readLong(found: FoundTable, idColumn: number, options: ReadOptions, remarks: Remarks): Panel {
  const { head, time, table, mark } = found;
  const { grid, labels } = head;
  const { rows, slots, times, precision } = table;
  const { main, traded, volume } = chooseValueColumn(head, time, idColumn, options);
  const factors = main.field === 'close' ? adjustmentFactors(labels) : [];
  const choice = { main, traded: factors.length > 0 ? main : traded };
  // Tickers change and are reused, so a permanent number joins the rows and the latest ticker names them.
  const tickerColumn =
    options.idColumn === undefined && !isTickerHeader(labels[idColumn]) ? labels.findIndex(isTickerHeader) : -1;
  const reader = new CellReader(grid, mark, options.missing);
  const volumeReader = new CellReader(grid, mark, options.missing);
  const assets = new Map<string, LongAsset>();
  let id = '';
  let firstUnnamed: number | undefined;
  let namesRecur = false;
  for (let index = 0; index < rows.length; index++) {
    const [row, slot] = [rows[index], slots[index]];
    grid.seek(row);
    const written = grid.text(idColumn);
    if (written === '' && grid.text(choice.main.column) === '') continue;
    id = written || id;
    let asset = assets.get(id);
    if (written === '') firstUnnamed ??= row;
    else if (asset) namesRecur = true;
    // A blank stands for the name above only where each name is written once, as in a pivot table.
    if (firstUnnamed !== undefined && (namesRecur || id === '')) {
      throw new InputError(
        `${grid.place(firstUnnamed, idColumn)}: the row names no asset. Fill it in, or give --id-column another column.`,
      );
    }
    if (!asset) {
      checkTableSize(grid.name, assets.size + 1, times.length);
      const traded = choice.traded && missingValues(times.length);
      const volumes = volume && missingValues(times.length);
      assets.set(id, (asset = { main: missingValues(times.length), traded, volumes, ticker: '', tickerSlot: -1 }));
    }
    if (factors.length === 0) reader.store(row, choice.main.column, asset.main, slot);
    if (asset.traded) reader.store(row, choice.traded!.column, asset.traded, slot);
    if (asset.volumes) volumeReader.store(row, volume!.column, asset.volumes, slot);
    if (factors.length > 0) asset.main[slot] = asset.traded![slot] * adjustment(grid, factors, mark);
    const ticker = tickerColumn >= 0 && slot > asset.tickerSlot ? grid.text(tickerColumn) : '';
    if (ticker === '') continue;
    asset.ticker = ticker;
    asset.tickerSlot = slot;
  }
  reader.refuseUnreadable(choice.main.column);
  reader.reportConflicts(rows.length, remarks.warnings);

  const uses = new Map<string, number>();
  for (const { ticker } of assets.values()) uses.set(ticker, (uses.get(ticker) ?? 0) + 1);
  const series = Array.from(assets, ([id, { ticker, ...values }]) => {
    // pandas writes whole numbers with a decimal once their column has had a gap.
    const name = ticker === '' ? id.replace(/^(\d+)\.0$/, '$1') : uses.get(ticker) === 1 ? ticker : `${ticker} (${id})`;
    return seriesOf(name, choice, reader, times, values.main, values.traded, values.volumes);
  });
  const columnName = (column: number): string => (labels[column] ? quote(labels[column]) : `column ${column + 1}`);
  remarks.inferences.push(`long table of ${columnName(choice.main.column)} by ${columnName(idColumn)}`);
  if (firstUnnamed !== undefined) remarks.inferences.push('blank names taken from above');
  const spellings = new Map<string, string>();
  for (const id of assets.keys()) {
    const other = spellings.get(fold(id));
    spellings.set(fold(id), id);
    if (other === undefined) continue;
    remarks.warnings.push(
      `${grid.name}: ${quote(other)} and ${quote(id)} are read as two assets. Spell them alike if they are one.`,
    );
    break;
  }
  if (factors.length > 0)
    remarks.inferences.push(`adjusted by ${factors.map(({ column }) => columnName(column)).join(' and ')}`);
  if (labels.some((label) => fold(label) === 'dlret')) {
    remarks.warnings.push(`${grid.name}: the delisting returns in DLRET are not included.`);
  }
  return { name: grid.name, times, precision, series, periodsPerYear: time.periodsPerYear };
}
