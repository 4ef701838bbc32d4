import { InputError } from '../../errors.js';
import { assetSeries } from './asset-series.js';
import { CellReader } from '../cells/cell-reader.js';
import { choiceAround, chooseField, columnsOf, isReadable, type FieldChoice, type FieldColumn } from './fields.js';
import { checkTableSize } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { missingValues, type Panel, type Remarks } from '../panel.js';
import { holdsWholeNumbers, namedColumn, type TableHead } from './table-head.js';
import type { FoundTable, TableRows } from './table-rows.js';
import { isCounter, type TimeColumn } from './time-column.js';
import { fieldOf, fieldsOf, idRank, isFieldHeader, isTickerHeader } from '../vocabulary.js';
import { SHARE_SERIES } from '../vendors.js';
import { fold, listNames, quote } from '../../text/wording.js';

const ROWS_TRIED = 50_000;
const MOST_FIELDS = 100;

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

/** In a table with a row for each asset, date and field: the column that names the field, and the fields in it. */
function stackedFields(head: TableHead, { rows }: TableRows): { column: number; fields: FieldColumn[] } | null {
  const { grid, labels } = head;
  const column = labels.findIndex(isFieldHeader);
  const valueColumn = labels.findIndex((label) => fieldOf(label) === 'value');
  const namesAssets = labels.some((label, at) => at !== column && idRank(label) >= 0);
  if (column < 0 || valueColumn < 0 || !namesAssets) return null;
  const seen = new Set<string>();
  for (const row of rows) if (seen.add((grid.seek(row), grid.text(column))).size > MOST_FIELDS) return null;
  const names = [...seen];
  const fields = fieldsOf(names, false).map((field, at) => ({ column: valueColumn, label: names[at], field }));
  const known = fields.filter(({ field }) => field);
  return known.length >= names.length / 2 && known.some(({ field }) => isReadable(field)) ? { column, fields } : null;
}

/** The column that names each row's asset, or null if the table is not long. */
export function findIdColumn(head: TableHead, time: TimeColumn, table: TableRows, options: ReadOptions): number | null {
  if (options.idColumn !== undefined) return namedColumn(head, options.idColumn, '--id-column');
  if (options.layout === 'wide' || options.layout === 'transposed') return null;
  const { labels, kinds } = head;
  const datesRepeat = table.rows.length > table.times.length;
  const rank = (column: number): number => (idRank(labels[column]) < 0 ? Infinity : idRank(labels[column]));
  const fields = fieldsOf(labels, true);
  const fieldColumn = stackedFields(head, table)?.column;
  const candidates = labels
    .flatMap((label, column) => {
      if (column >= 100 || time.columns.includes(column) || fields[column] || column === fieldColumn) return [];
      // Single letters are tickers here, though they would be codes for "missing" in a column of numbers.
      const isText = kinds[column] === 'text' || kinds[column] === 'missing';
      if (idRank(label) < 0 && !datesRepeat) return [];
      return isText || holdsWholeNumbers(head, column) ? [column] : [];
    })
    .sort((a, b) => rank(a) - rank(b) || Number(kinds[a] === 'number') - Number(kinds[b] === 'number') || a - b);
  // In one day's file from an exchange, nearly every row has a name of its own.
  if (table.times.length === 1 && datesRepeat && candidates.length > 0 && rank(candidates[0]) < idRank('series'))
    return candidates[0];
  const hasFields = fields.some(Boolean);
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

function chooseStackedField({ grid }: TableHead, fields: readonly FieldColumn[], options: ReadOptions): FieldChoice {
  const namesValues = fieldOf(String(options.valueColumn)) === 'value';
  const choice = chooseField(fields, 'long', namesValues ? { values: options.values } : options);
  if (choice) return choice;
  const known = listNames(
    fields.map(({ label }) => label),
    12,
  );
  throw new InputError(
    `${grid.name} has no field ${quote(String(options.valueColumn))}. Give --value-column one of ${known}.`,
  );
}

function chooseValueColumn(head: TableHead, time: TimeColumn, idColumn: number, options: ReadOptions): FieldChoice {
  const all = fieldsOf(head.labels, false).map((field, column) => ({ column, label: head.labels[column], field }));
  const columns = all.filter(({ column }) => column !== idColumn && !time.columns.includes(column));
  if (options.valueColumn !== undefined)
    return choiceAround(all[namedColumn(head, options.valueColumn, '--value-column')], columns, true);
  const choice = chooseField(columns, 'long', options);
  if (choice) return choice;
  const numeric = columns.filter(
    ({ column, label, field }) =>
      head.kinds[column] === 'number' && field !== 'size' && idRank(label) < 0 && !isCounter(head, column),
  );
  if (numeric.length === 1) return { main: numeric[0], clues: [] };
  const known = (numeric.length > 0 ? numeric : columns).map(({ label, column }) => label || String(column + 1));
  throw new InputError(
    `${head.grid.name}: cannot tell which column holds the prices or returns. Give --value-column one of ${listNames(known, 12)}.`,
  );
}

interface LongAsset {
  /** One for each column that is read. */
  readonly values: readonly Float64Array[];
  ticker: string;
  tickerSlot: number;
}

/** Reads a table with one row for each asset and date. Assets keep the order in which they first appear. */
export function readLong(found: FoundTable, idColumn: number, options: ReadOptions, remarks: Remarks): Panel {
  const { head, time, table, mark } = found;
  const { grid, labels } = head;
  const { rows, slots, times, precision } = table;
  const stacked = stackedFields(head, table);
  const fieldColumn = stacked && stacked.column !== idColumn ? stacked.column : -1;
  const choice =
    fieldColumn < 0
      ? chooseValueColumn(head, time, idColumn, options)
      : chooseStackedField(head, stacked!.fields, options);
  const columns = columnsOf(choice);
  // Tickers change and are reused, so a permanent number joins the rows and the latest ticker names them.
  const tickerColumn =
    options.idColumn === undefined && !isTickerHeader(labels[idColumn]) ? labels.findIndex(isTickerHeader) : -1;
  const classes = labels.findIndex((label, at) => at !== idColumn && SHARE_SERIES.header.test(label));
  const hasSeries =
    classes >= 0 && rows.some((row) => (grid.seek(row), SHARE_SERIES.ordinary.test(grid.text(classes))));
  const readers = [0, 1].map(() => new CellReader(grid, mark, options.missing));
  const [reader, lenientReader] = readers;
  const assets = new Map<string, LongAsset>();
  let id = '';
  let firstUnnamed: number | undefined;
  let namesRecur = false;
  for (let index = 0; index < rows.length; index++) {
    const [row, slot] = [rows[index], slots[index]];
    grid.seek(row);
    const series = hasSeries ? grid.text(classes).replace(SHARE_SERIES.ordinary, '') : '';
    const written = grid.text(idColumn) + (series && ` ${series}`);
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
      const values = columns.map(() => missingValues(times.length));
      assets.set(id, (asset = { values, ticker: '', tickerSlot: -1 }));
    }
    const field = fieldColumn < 0 ? null : grid.text(fieldColumn);
    for (let at = 0; at < columns.length; at++) {
      const { column, isVital } = columns[at];
      if (field === null || field === column.label)
        (isVital ? reader : lenientReader).store(row, column.column, asset.values[at], slot);
    }
    const ticker = tickerColumn >= 0 && slot > asset.tickerSlot ? grid.text(tickerColumn) : '';
    if (ticker === '') continue;
    asset.ticker = ticker;
    asset.tickerSlot = slot;
  }
  reader.refuseUnreadable(choice.main.column);
  reader.reportConflicts(rows.length, remarks.warnings);

  const uses = new Map<string, number>();
  for (const { ticker } of assets.values()) uses.set(ticker, (uses.get(ticker) ?? 0) + 1);
  const read = Array.from(assets, ([id, { ticker, values }]) => {
    // pandas writes whole numbers with a decimal once their column has had a gap.
    const name = ticker === '' ? id.replace(/^(\d+)\.0$/, '$1') : uses.get(ticker) === 1 ? ticker : `${ticker} (${id})`;
    return { name, choice, numbers: new Map(columns.map(({ column }, at) => [column, values[at]])) };
  });
  const columnName = (column: number): string => (labels[column] ? quote(labels[column]) : `column ${column + 1}`);
  const mainName = fieldColumn < 0 ? columnName(choice.main.column) : quote(choice.main.label);
  remarks.inferences.push(`long table of ${mainName} by ${columnName(idColumn)}`);
  const series = assetSeries(read, { name: grid.name, labels, times, readers, options, remarks });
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
  if (labels.some((label) => fold(label) === 'dlret')) {
    remarks.warnings.push(`${grid.name}: the delisting returns in DLRET are not included.`);
  }
  return { name: grid.name, times, precision, series, periodsPerYear: time.periodsPerYear };
}
