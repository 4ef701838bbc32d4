import { InputError } from '../../errors.js';
import { assetSeries } from './asset-series.js';
import { columnGrid } from '../cells/cell-grid.js';
import { CellReader } from '../cells/cell-reader.js';
import { chooseField, columnsOf, type FieldChoice } from './fields.js';
import { checkTableSize } from '../limits.js';
import { unfoldMonths } from './month-columns.js';
import { holdsNumber } from '../cells/numbers.js';
import type { ReadOptions } from '../options.js';
import { lastPresent, missingValues, type Panel, type Remarks } from '../panel.js';
import { findPriceBars } from './price-bars.js';
import { namedColumn, type TableHead } from './table-head.js';
import { readRows, type FoundTable, type TableRows } from './table-rows.js';
import { dateColumnAt, isCounter, type TimeColumn } from './time-column.js';
import { dateRank } from '../vocabulary.js';
import { assetColumns, type AssetColumns } from './wide-header.js';
import { listNames, quote } from '../../text/wording.js';

const ROWS_PROBED = 100;

interface WideAsset extends FieldChoice {
  readonly name: string;
}

/** Assets that share a time column. Most tables are one block; some give each asset its own dates. */
interface Block {
  readonly time: TimeColumn;
  /** The columns that the time column dates. */
  readonly columns: number[];
  readonly assets: WideAsset[];
}

function chooseAssets(
  { head, soleName }: FoundTable,
  groups: readonly AssetColumns[],
  options: ReadOptions,
  remarks: Remarks,
): WideAsset[] {
  const { name: source } = head.grid;
  const { valueColumn } = options;
  if (valueColumn !== undefined && (!groups.some((group) => group.hasFields) || /^\d+$/.test(String(valueColumn)))) {
    const column = namedColumn(head, valueColumn, '--value-column');
    const owner = groups.find((group) => group.columns.some((other) => other.column === column));
    const main = owner?.columns.find((other) => other.column === column);
    if (owner && main) return [{ name: owner.name ?? soleName, main, clues: [] }];
  }
  const wanted = valueColumn === undefined ? undefined : String(valueColumn);
  const assets: WideAsset[] = [];
  const fieldless: string[] = [];
  const unknown = new Set<string>();
  const read = new Set<string>();
  for (const { name, columns: own, hasFields } of groups) {
    const choice = hasFields ? chooseField(own, 'wide', options) : { main: own[0], clues: [] };
    if (choice) assets.push({ name: name ?? soleName, ...choice });
    else fieldless.push(name ?? soleName);
    if (!choice || !hasFields) continue;
    read.add(choice.main.label);
    for (const { field, label, column } of own) {
      if (!field && label !== choice.main.label && head.kinds[column] === 'number') unknown.add(label);
    }
  }
  if (assets.length === 0) {
    const labels = listNames([...new Set(groups.flatMap((group) => group.columns.map(({ label }) => label)))], 12);
    throw new InputError(`${source} has no field ${quote(wanted ?? 'Close')}. Give --value-column one of ${labels}.`);
  }
  if (read.size > 0) remarks.inferences.push(`field ${listNames([...read], 3)}`);
  if (fieldless.length > 0)
    remarks.warnings.push(`${source}: left out ${listNames(fieldless)}, with no column of prices or returns.`);
  if (unknown.size > 0 && wanted === undefined) {
    remarks.warnings.push(
      `${source}: took ${listNames([...unknown])} for further fields and left them out. Give --layout wide if every column is an asset.`,
    );
  }
  return assets;
}

/** The columns that begin with text, such as "not listed", and hold numbers further down. */
function lateNumberColumns({ grid, kinds }: TableHead, { rows }: TableRows): Set<number> {
  const counts = new Map<number, number>(kinds.flatMap((kind, column) => (kind === 'text' ? [[column, 0]] : [])));
  const stride = Math.ceil(rows.length / ROWS_PROBED);
  for (let index = rows.length - 1; index >= 0 && counts.size > 0; index -= stride) {
    grid.seek(rows[index]);
    for (const [column, count] of counts) if (holdsNumber(grid, column)) counts.set(column, count + 1);
  }
  return new Set([...counts].flatMap(([column, count]) => (count > 4 ? [column] : [])));
}

/** Decides what to read from a table with one or more columns an asset. */
function planWide(found: FoundTable, options: ReadOptions, remarks: Remarks): Block[] {
  const { head, time, table, mark, soleName } = found;
  const blocks: Block[] = [{ time, columns: [], assets: [] }];
  const blockOf = new Map<number, Block>();
  const columns: number[] = [];
  const textual: string[] = [];
  const lateNumbers = lateNumberColumns(head, table);
  const looksNumeric = (text: string): boolean => /^[-+$]?[\d.,]+$/.test(text);
  head.kinds.forEach((kind, column) => {
    const label = head.labels[column];
    if (time.columns.includes(column)) return;
    const isDated =
      kind === 'date' || (time.parse && column > time.columns[0] && dateRank(label.replace(/\.\d+$/, '')) >= 0);
    const ownTime = isDated ? dateColumnAt(head, column) : null;
    if (ownTime) {
      // Dates that follow other dates, such as the end of a period, are a second view of the same rows.
      if (blocks.at(-1)!.columns.length > 0 && options.dateColumn === undefined)
        blocks.push({ time: ownTime, columns: [], assets: [] });
    } else if (kind === 'text' && !lateNumbers.has(column) && !head.sample(column).some(looksNumeric)) {
      if (column > 0 && label !== '') textual.push(label);
    } else if (!isCounter(head, column) && (kind !== 'blank' || label !== '' || head.headerRows.length !== 1)) {
      if (kind === 'blank' && label === '' && head.headerRows.length > 1) return;
      columns.push(column);
      blocks.at(-1)!.columns.push(column);
      blockOf.set(column, blocks.at(-1)!);
    }
  });
  if (columns.length === 0) throw new InputError(`${head.grid.name} has no column of prices or returns.`);
  const groups = assetColumns(head, columns, options.layout === 'wide');
  const mayBeBars = options.layout !== 'wide' && groups.every(({ columns: [{ field }] }) => field === undefined);
  const bars = mayBeBars && options.valueColumn === undefined ? findPriceBars(head, table, columns, mark) : null;
  if (bars) {
    remarks.warnings.push(
      `${head.grid.name}: the numbers move as one asset's open, high, low and close, so only column ${bars.column + 1}, the close, is read. ` +
        'Give --value-column to read another, or --layout wide if every column is an asset.',
    );
  }
  const assets = bars ? [{ name: soleName, main: bars, clues: [] }] : chooseAssets(found, groups, options, remarks);
  checkTableSize(head.grid.name, assets.length, 0);
  if (textual.length > 0 && assets.every(({ main }) => main.label === '')) {
    remarks.warnings.push(`${head.grid.name}: left out ${listNames(textual)}, with text in place of numbers.`);
  }
  for (const asset of assets) blockOf.get(asset.main.column)!.assets.push(asset);
  return blocks;
}

function readBlock(
  { head, time, table, mark }: FoundTable,
  block: Block,
  blockOf: ReadonlyMap<number, Block>,
  options: ReadOptions,
  remarks: Remarks,
): Panel {
  const { grid } = head;
  const rowsOf = (one: Block): TableRows =>
    one.time === time ? table : readRows(head, one.time, one.columns, options.dateOrder);
  const own = rowsOf(block);
  const { times, precision } = own;
  const readers = [0, 1].map(() => new CellReader(grid, mark, options.missing));
  const [reader, lenientReader] = readers;
  const targets = new Map<Block, { column: number; values: Float64Array; reader: CellReader }[]>();
  const assets = block.assets.map((choice) => {
    const numbers = columnsOf(choice).map(({ column: field, isVital }) => {
      const values = missingValues(times.length);
      const home = blockOf.get(field.column)!;
      const list = targets.get(home) ?? targets.set(home, []).get(home)!;
      list.push({ column: field.column, values, reader: isVital ? reader : lenientReader });
      return [field, values] as const;
    });
    return { name: choice.name, choice, numbers: new Map(numbers) };
  });
  // Each field of an asset may have its own column of dates.
  for (const [home, list] of targets) {
    const { rows, slots, times: homeTimes } = home === block ? own : rowsOf(home);
    const slotOf = home === block ? null : new Map(Array.from(times, (value, slot) => [value, slot]));
    for (let index = 0; index < rows.length; index++) {
      const slot = slotOf ? slotOf.get(homeTimes[slots[index]]) : slots[index];
      if (slot === undefined) continue;
      grid.seek(rows[index]);
      for (const target of list) target.reader.store(rows[index], target.column, target.values, slot);
    }
  }
  const isAlone = own === table && assets.length === 1;
  for (const { name, choice, numbers } of assets) {
    if (!reader.unreadable.has(choice.main.column)) continue;
    const isWanted = (options.onlyAssets?.includes(name) ?? true) && !options.skipAssets?.includes(name);
    // A column with no number at all holds notes, and is reported as empty.
    if (isWanted && (isAlone || lastPresent(numbers.get(choice.main)!) >= 0))
      reader.refuseUnreadable(choice.main.column);
  }
  reader.reportConflicts(own.rows.length, remarks.warnings);
  const series = assetSeries(assets, { name: grid.name, labels: head.labels, times, readers, options, remarks });
  return { name: grid.name, times, precision, series, periodsPerYear: block.time.periodsPerYear };
}

/** Reads a table with one or more columns an asset, as one panel for each column of dates. */
export function readWide(found: FoundTable, options: ReadOptions, remarks: Remarks): Panel[] {
  const { head, mark, soleName } = found;
  const blocks = planWide(found, options, remarks);
  // Each block goes through all the rows, and splitting whole lines every time would take quadratic time.
  const grid = blocks.length > 2 && head.grid.delimiter ? columnGrid(head.grid, head.width, mark) : head.grid;
  const gridded = { ...found, head: { ...head, grid } };
  const blockOf = new Map(blocks.flatMap((block) => block.columns.map((column) => [column, block] as const)));
  return blocks
    .filter((block) => block.assets.length > 0)
    .map((block) => unfoldMonths(readBlock(gridded, block, blockOf, options, remarks), soleName, remarks));
}
