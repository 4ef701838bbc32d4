import { InputError } from '../../errors.js';
import { TOTAL, openAssetList, optionalNumber, seekWithin, type AssetList } from './asset-list.js';
import { MARKET_SUFFIX } from '../tables/asset-names.js';
import { detectDecimalMark } from '../cells/decimal-mark.js';
import { filledWidth, rowTexts, type Grid } from '../cells/grid.js';
import { findHoldingsColumns, isHoldingsHeader, type HoldingsColumns } from './holdings-columns.js';
import { suggestNames } from '../near-names.js';
import { CURRENCY_CODE, holdsNumber, isMissing } from '../cells/numbers.js';
import type { DecimalMark, TextOptions } from '../options.js';
import type { FileSource } from '../files/source.js';
import { dateRank } from '../vocabulary.js';
import { fold, listNames, quote } from '../../text/wording.js';

export interface HoldingsContext extends TextOptions {
  readonly assets: readonly string[];
  /** Assets that the data has but the model leaves out. */
  readonly excluded?: readonly string[];
  /** The price of one share of each of `assets`, for a file that gives shares alone. */
  readonly prices?: readonly (number | null)[] | null;
}

export interface Holdings {
  /** Money, in the order of `assets`. */
  values: number[];
  cash: number;
  /** Null where the file gives no share counts. */
  shares: number[] | null;
  /** The file's own prices where it has them, otherwise the given ones. */
  prices: (number | null)[] | null;
  /** Holdings in `excluded` assets. */
  setAside: { asset: string; value: number | null }[];
  warnings: string[];
}

const DECIMAL_REMEDY = 'If that is wrong, write it with two decimals and no thousands separator.';
const CASH =
  /^\W*((\w{3} )?cash(\W+(and|balance|equivalents?|investments?|account|sweep|cash|fund|ftx|money market|usd|eur|gbp|chf))*|bargeld|barbestand|kasse|liquidit[äa]t|liquidit[ée]s|espèces|efectivo|contanti)\W*$/i;
const LIKE_CASH = /\*\*$|money market|^pending activity$/i;

/** Finds a name exactly, or else the only one that differs in case, punctuation or a vendor's suffix. */
function nameFinder(known: readonly string[]): (name: string) => number | undefined {
  const exact = new Map(known.map((name, index) => [name, index]));
  const bare = (name: string): string => fold(name.replace(MARKET_SUFFIX, '').replace(/\.US$| - TOT RETURN IND$/i, ''));
  const loose: Map<string, number | undefined>[] = [];
  return (name) => {
    if (exact.has(name) || name === 'cash') return exact.get(name);
    for (const [level, key] of [fold, bare].entries()) {
      if (!loose[level]) {
        const map = (loose[level] = new Map());
        known.forEach((other, index) => map.set(key(other), map.has(key(other)) ? undefined : index));
      }
      const found = key(name) === '' || CASH.test(name) || TOTAL.test(name) ? undefined : loose[level].get(key(name));
      if (found !== undefined) return found;
    }
    return undefined;
  };
}

/** A statement in sections marks each header row with the same word, such as "Header" in its second cell. */
function startsSection(cells: readonly string[], header: readonly string[] | null): boolean {
  return /^header$/i.test(cells[1] ?? '') && cells[1] === header?.[1];
}

/** A row typed with another delimiter than the rest would pass for a title or a remark. */
function refuseUnsplitRows({ grid, rows }: AssetList, find: (name: string) => number | undefined): void {
  for (const row of rows) {
    const name =
      filledWidth(grid, row) === 1 ? /^([^#].{0,60}?)[,;:\s]+[-$]?\d[\d.,]*$/.exec(grid.text(0))?.[1] : undefined;
    if (name === undefined || (find(name) === undefined && !CASH.test(name))) continue;
    throw new InputError(
      `${grid.place(row)}: ${quote(grid.text(0))} has the name and the amount in one cell. Put the same delimiter, such as a comma, between them on every line.`,
    );
  }
}

function amountColumn({ value, shares }: HoldingsColumns): number {
  return value >= 0 ? value : shares;
}

type Amounts = Record<'stated' | 'held' | 'quoted', number | null>;

/** The money, the shares and the price in the current row. A short position is negative. */
function readAmounts(grid: Grid, row: number, columns: HoldingsColumns, mark: DecimalMark): Amounts {
  const column = amountColumn(columns);
  const amount = grid.text(column);
  if (amount.includes('%') || columns.header?.[column].includes('%'))
    throw new InputError(`${grid.place(row, column)}: ${quote(amount)} is a weight. Give money or shares.`);
  const side = columns.side < 0 ? '' : grid.text(columns.side);
  if (/^(sell|sold|sale)\b/i.test(side)) {
    throw new InputError(
      `${grid.place(row, columns.side)}: ${quote(side)} belongs in a list of trades. Give the positions that are held now.`,
    );
  }
  const signed = (column: number): number | null => {
    const number = optionalNumber(grid, row, column, mark);
    return number && /^short$/i.test(side) ? -Math.abs(number) : number;
  };
  const [stated, held] = [columns.value, columns.shares].map(signed);
  return { stated, held, quoted: optionalNumber(grid, row, columns.price, mark) };
}

/** Reads today's positions, by value or by shares, from a plain `asset,value` file or a broker's export. */
export async function readHoldings(source: FileSource, context: HoldingsContext): Promise<Holdings> {
  const { assets, excluded = [] } = context;
  const warnings: string[] = [];
  const list = await openAssetList(source, context, isHoldingsHeader);
  const { grid } = list;
  const known = [...assets, ...excluded];
  const find = nameFinder(known);
  refuseUnsplitRows(list, find);
  const columns = findHoldingsColumns(list, (name) => find(name) !== undefined || CASH.test(name), warnings);
  const numberColumns = [columns.value, columns.shares, columns.price].filter((column) => column >= 0);
  const hints = { remedy: DECIMAL_REMEDY, isMoney: columns.value >= 0 };
  const mark = context.decimal ?? detectDecimalMark(grid, columns.rows, numberColumns, warnings, hints);

  const values = assets.map(() => 0);
  const shares = assets.map(() => 0);
  const prices = assets.map((_, asset) => ((context.prices?.[asset] ?? 0) > 0 ? context.prices![asset] : null));
  const setAside = new Map<string, number | null>();
  const unknown: { row: number; name: string }[] = [];
  const likeCash: string[] = [];
  const currencies = new Set<string>();
  const repeated = new Set<string>();
  let [cash, sum, sumAtTotal] = [0, 0, 0];
  for (const row of columns.rows) {
    grid.seek(row);
    const warn = (text: string): number => warnings.push(`${grid.place(row)}: ${text}`);
    const names = columns.names.map((column) => grid.text(column)).filter(Boolean);
    if (names[0]?.startsWith('#') && !known.includes(names[0])) {
      if (holdsNumber(grid, amountColumn(columns))) warn(`passed over ${quote(names[0])} as a comment.`);
      continue;
    }
    const asset = names.map(find).find((index) => index !== undefined);
    if (asset === undefined && !numberColumns.some((column) => holdsNumber(grid, column))) {
      const cells = rowTexts(grid, row);
      const repeatsHeader = cells.join() === columns.header?.join();
      if (!repeatsHeader && (isHoldingsHeader(cells) || startsSection(cells, columns.header))) {
        warn(`another table starts here. Only the first is read${cash === 0 ? ', and it lists no cash' : ''}.`);
        break;
      }
      if (names.length === 0 || repeatsHeader) continue;
      const hasBrokenNumber = !/\s/.test(names[0]) && !isMissing(grid.text(amountColumn(columns)));
      if (!hasBrokenNumber && !CASH.test(names[0])) {
        // A longer text, or one alone on its line and without a figure, is a remark.
        if ((cells.length > 1 || /\d$/.test(names[0])) && names[0].length < 30 && !TOTAL.test(names[0]))
          warn(`passed over ${quote(names[0])}, which has no amount.`);
        continue;
      }
    }
    seekWithin(grid, row, columns.width);
    const { stated, held, quoted } = readAmounts(grid, row, columns, mark);
    if (columns.currency >= 0 && CURRENCY_CODE.test(grid.text(columns.currency)))
      currencies.add(grid.text(columns.currency));
    const ownPrice = quoted && quoted > 0 ? quoted : stated && held && stated / held > 0 ? stated / held : null;
    const price = ownPrice ?? prices[asset ?? -1] ?? null;
    const value = stated ?? (held === 0 ? 0 : held !== null && price !== null ? held * price : null);

    if (asset === undefined) {
      const isTotal =
        names.some((name) => TOTAL.test(name)) ||
        (names.length === 0 && rowTexts(grid, row).some((text) => TOTAL.test(text)));
      const addsUp = [sum, sum - sumAtTotal].some(
        (total) => Math.abs(total - (stated ?? total)) <= 0.001 * Math.abs(total),
      );
      if (isTotal || (names.length === 0 && stated !== null && addsUp)) {
        if (!addsUp && unknown.length === 0)
          warn(`the total is ${stated}, but the rows above add up to ${Number(sum.toFixed(2))}.`);
        sumAtTotal = sum;
      } else if (names.some((name) => CASH.test(name) || CURRENCY_CODE.test(name) || LIKE_CASH.test(name))) {
        if (!names.some((name) => CASH.test(name))) likeCash.push(names[0]);
        cash += value ?? held ?? 0;
        sum += value ?? held ?? 0;
      } else if (names.length === 0) {
        throw new InputError(
          `${grid.place(row, columns.names[0])}: the row names no asset. Fill it in or remove the row.`,
        );
      } else if (value === 0) {
        warn(`passed over ${quote(names[0])}, which is worth nothing and is not in the data.`);
      } else unknown.push({ row, name: names[0] });
      continue;
    }
    sum += value ?? 0;
    if (asset >= assets.length) {
      const earlier = setAside.has(known[asset]) ? setAside.get(known[asset])! : 0;
      setAside.set(known[asset], value === null || earlier === null ? null : earlier + value);
      continue;
    }
    if (value === null) {
      const fault =
        held === null
          ? 'has no amount. Write 0 if none is held'
          : 'is given in shares, but its price is not known. Add a column "price" or "value"';
      throw new InputError(`${grid.place(row, amountColumn(columns))}: ${quote(names[0])} ${fault}.`);
    }
    if (names[0] === 'cash') warn(`the data has an asset called "cash", so this row is a holding in it.`);
    if (stated && held && quoted && Math.abs((held * quoted) / stated - 1) > 0.05) {
      warn(`shares times price is not the value of ${quote(known[asset])}. Check the currency of the price.`);
    }
    if (values[asset] !== 0) repeated.add(known[asset]);
    values[asset] += value;
    shares[asset] += held ?? (price ? value / price : 0);
    prices[asset] = price;
  }

  if (unknown.length > 0) {
    const [{ row, name }, ...others] = unknown;
    const more = others.length > 0 ? ` Also missing: ${listNames(others.map((other) => other.name))}.` : '';
    throw new InputError(
      `${grid.place(row, columns.names[0])}: the data has no asset ${quote(name)}. ${suggestNames(name, known)}${more} ` +
        'Correct the name, add its history to the data, or remove the row.',
    );
  }
  if (currencies.size > 1)
    warnings.push(
      `${grid.name} names the currencies ${listNames([...currencies])}. Its amounts are added without conversion.`,
    );
  if (repeated.size > 0 && columns.header?.some((label) => dateRank(label) >= 0))
    warnings.push(
      `${grid.name}: added up the dated rows of ${listNames([...repeated])}. If they are a history of positions, keep the latest date only.`,
    );
  if (likeCash.length > 0) warnings.push(`${grid.name}: counted ${listNames(likeCash)} as cash.`);
  return {
    values,
    cash,
    shares: columns.shares >= 0 ? shares : null,
    prices: context.prices || prices.some((price) => price !== null) ? prices : null,
    setAside: Array.from(setAside, ([asset, value]) => ({ asset, value })),
    warnings,
  };
}
