import { InputError } from '../../errors.js';
import { listNames } from '../../text/wording.js';
import { filledWidth, rowTexts } from '../cells/grid.js';
import { numberColumns } from '../cells/numbers.js';
import type { AssetList } from './asset-list.js';
import { LABEL_AND_AMOUNT } from './balances.js';
import type { ColumnChoice } from '../brokers.js';
import { refuseTrades } from './trade-lists.js';
import { isDateHeader, isHoldingsHeader, withRoles } from './headers.js';
import { amountColumn, guessColumns, headedColumns, type HoldingsColumns } from './holdings-columns.js';
import { PLAIN_CASH, currencyCode, labelOf } from './labels.js';
import type { NameFinder } from './match-names.js';
import { NOT_HELD, cellsOf, isActivity, splitSections, type Section } from './sections.js';

export interface PositionTable extends Section {
  readonly columns: HoldingsColumns;
}

export interface Statement {
  readonly tables: readonly PositionTable[];
  /** The sections that may tell cash, loans, totals or exchange rates. */
  readonly summaries: readonly Section[];
  readonly unused: readonly Section[];
}

/** The one table of a file that has no header of holdings. */
function plainTable(
  lists: readonly AssetList[],
  find: NameFinder,
  choice: ColumnChoice,
  warnings: string[],
): PositionTable {
  const list = lists.find(({ firstEntry }) => firstEntry >= 0);
  if (!list || isHoldingsHeader(rowTexts(list.grid, list.rows.at(-1)!)))
    throw new InputError(`${lists[0].grid.name} lists no holdings. Give it the columns asset,value or asset,shares.`);
  const { grid, rows, firstEntry } = list;
  // A first row with a broken number is no header.
  const firstAsset = rows.slice(0, firstEntry).findIndex((row) => {
    const [name] = rowTexts(grid, row);
    return find(name) !== undefined || PLAIN_CASH.test(name);
  });
  const hasHeader = firstAsset < 0 && firstEntry > 0 && filledWidth(grid, rows[firstEntry - 1]) > 1;
  const below = rows.slice(firstAsset >= 0 ? firstAsset : firstEntry);
  const start = hasHeader ? rows[firstEntry - 1] : below[0];
  const header = hasHeader ? withRoles(rowTexts(grid, start), choice) : null;
  const section = { grid, title: '', start, header, isTagged: false, rows: below };
  refuseTrades(section, headedColumns(section, find));
  return { ...section, columns: guessColumns(section, rows[firstEntry], find, warnings) };
}

function assetsIn(section: Section, find: NameFinder, columns?: readonly number[]): Map<number, string> {
  const found = new Map<number, string>();
  for (const row of section.rows) {
    const cells = cellsOf(section, row);
    const names = columns?.map((column) => cells[column] ?? '') ?? cells.filter((text) => !currencyCode(text));
    const name = names.find(find);
    if (name !== undefined) found.set(find(name)!.asset, name);
  }
  return found;
}

/** Takes out the rows such as "Cash,500" that follow a wider table and do not keep to its columns. */
function splitFooter(table: PositionTable, find: NameFinder): [PositionTable, Section] {
  const { grid, columns } = table;
  const [body, footer]: number[][] = [[], []];
  let isApart = false;
  for (const [at, row] of table.rows.entries()) {
    const filled = cellsOf({ grid, isTagged: false }, row).filter((text) => text !== '' && !currencyCode(text));
    isApart = (isApart || filled.length === 1 || (at > 0 && table.rows[at - 1] < row - 1)) && !filled.some(find);
    let isFooter = filled.length === 1 && isApart && labelOf(LABEL_AND_AMOUNT.exec(filled[0])?.[1] ?? '') !== undefined;
    if (filled.length === 2 && !table.isTagged && !find(filled[0]) && labelOf(filled[0])) {
      const [column = amountColumn(columns)] = numberColumns(grid, row);
      const followsLabel = column <= 2 && filledWidth(grid, row) <= 3;
      isFooter = followsLabel && column !== amountColumn(columns) && (column !== columns.shares || isApart);
    }
    (isFooter ? footer : body).push(row);
  }
  return [
    { ...table, rows: body },
    { grid, title: '', start: footer[0], header: null, isTagged: false, rows: footer },
  ];
}

/** Finds the tables of positions among all the sections of a file, so that no position is read twice. */
export function findStatement(
  lists: readonly AssetList[],
  find: NameFinder,
  choice: ColumnChoice,
  warnings: string[],
): Statement {
  const sections = lists.flatMap((list) => splitSections(list, find, choice));
  for (const [role, text] of Object.entries(choice)) {
    if (text === 'none' || sections.some(({ header }) => header?.some((one) => one.startsWith(`${role}: `)))) continue;
    throw new InputError(
      `${lists[0].grid.name} has no table with names, amounts and the headers ${listNames(Object.values(choice))}. Correct --holdings-columns.`,
    );
  }
  const candidates = sections.flatMap((section) => {
    if (!section.header) return [];
    const columns = headedColumns(section, find);
    const isTable = columns.names.length > 0 && amountColumn(columns) >= 0;
    const assets = isTable ? assetsIn(section, find, columns.names) : new Map<number, string>();
    const titled = find(columns.titleName ?? '');
    if (titled) assets.set(titled.asset, columns.titleName!);
    const isHeaded = columns.titleName || isHoldingsHeader(section.header);
    if (!isHeaded && (assets.size === 0 || sections.length === 1)) return [];
    const [isPriced, isCounted] = [columns.value >= 0 || columns.price >= 0, columns.shares >= 0];
    // Each trait outweighs all that follow it.
    const traits = [!isActivity(section), assets.size > 0, isPriced, assets.size === 0 && isCounted];
    const merit = traits.reduce((sum, trait) => 2 * sum + Number(trait), 0);
    return [{ section, columns, assets, merit, isFull: isPriced && isCounted }];
  });
  if (candidates.length === 0)
    return { tables: [plainTable(lists, find, choice, warnings)], summaries: [], unused: [] };

  // A table that names the data's assets, though its title sounds like activity, outranks a summary that names none.
  const ranking = candidates.toSorted((a, b) => b.merit - a.merit);
  const isListing = ({ section, assets, isFull }: (typeof ranking)[0]): boolean =>
    assets.size > 0 &&
    isFull &&
    !section.isTagged &&
    !isActivity({ ...section, title: '' }) &&
    !NOT_HELD.test(section.title);
  const main = (ranking[0].assets.size === 0 && ranking.find(isListing)) || ranking[0];
  const { grid, header, title, isTagged } = main.section;
  if (isTagged && isActivity(main.section))
    throw new InputError(`${grid.name} lists activity but no positions. Export it with the open positions.`);
  refuseTrades(main.section, main.columns);

  const continues = (section: Section): boolean =>
    section.grid === grid &&
    (isTagged ? section.title === title : section.header!.join() === header!.join() && !NOT_HELD.test(section.title));
  const chosen = candidates.filter((one) => one === main || continues(one.section));
  const held = new Set(chosen.flatMap(({ assets }) => [...assets.keys()]));
  for (const other of candidates) {
    const { section, assets, isFull } = other;
    const isNew = assets.size > 0 && [...assets.keys()].every((asset) => !held.has(asset));
    if (!isNew || !isFull || isActivity(section) || section.header!.some(isDateHeader)) continue;
    chosen.push(other);
    for (const asset of assets.keys()) held.add(asset);
  }

  const [tables, summaries, unused]: [PositionTable[], Section[], Section[]] = [[], [], []];
  for (const section of sections) {
    const candidate = candidates.find((one) => one.section === section);
    if (candidate && chosen.includes(candidate)) {
      const [table, footer] = splitFooter({ ...section, columns: candidate.columns }, find);
      tables.push(table);
      if (footer.rows.length > 0) summaries.push(footer);
    } else if (isActivity(section)) unused.push(section);
    else {
      const assets = assetsIn(section, find, candidate?.columns.names);
      (assets.size === 0 || (!section.header && section.grid === grid) ? summaries : unused).push(section);
      const lacking = [...assets].filter(([asset]) => !held.has(asset)).map(([, name]) => name);
      if (candidate?.isFull && assets.size === 0) {
        const names = section.rows.map((row) => cellsOf(section, row)[candidate.columns.names[0]] ?? '');
        lacking.push(...names.filter((name) => name !== '' && !labelOf(name) && !currencyCode(name)));
      }
      const mayHold = candidate !== undefined || (!isTagged && section.grid === grid);
      if (mayHold && lacking.length > 0) {
        warnings.push(
          `${section.grid.place(section.start)}: the table that starts here names ${listNames(lacking)}, but is not read as positions.`,
        );
      }
    }
  }
  const { value, shares, price } = main.columns;
  // Beside a price, a bare "amount" is as often a number of shares as a sum of money.
  if (shares < 0 && price >= 0 && /^amount$/i.test(header![value]))
    warnings.push(`${grid.name}: read "amount" as money. Head the column "shares" if it counts shares.`);
  return { tables, summaries, unused };
}
