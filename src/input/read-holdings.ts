import { InputError } from '../errors.js';
import { decimalRemedy, openAssetList, optionalNumber, seekWithin } from './asset-list.js';
import { MARKET_SUFFIX } from './asset-names.js';
import { detectDecimalMark } from './decimal-mark.js';
import { rowTexts } from './grid.js';
import { findHoldingsColumns, isHoldingsHeader } from './holdings-columns.js';
import { suggestNames } from './near-names.js';
import { CURRENCY_CODE, holdsNumber } from './numbers.js';
import type { TextOptions } from './options.js';
import type { FileSource } from './source.js';
import { fold, listNames, quote } from './wording.js';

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

const CASH =
  /^\W*((\w{3} )?cash(\W+(and|balance|equivalents?|investments?|account|sweep|cash|money market|usd|eur|gbp|chf))*|bargeld|barbestand|kasse|liquidit[äa]t|liquidit[ée]s|espèces|efectivo|contanti)\W*$/i;
const LIKE_CASH = /\*\*$|money market|^pending activity$/i;
const TOTAL =
  /^((grand|account|portfolio|sub) ?-?)?totals?( (value|portfolio|account|holdings|assets|market value))?\W*$|^(sum|summe|gesamt|gesamtwert|totale|totaal)\W*$/i;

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
      const found = key(name) === '' || CASH.test(name) ? undefined : loose[level].get(key(name));
      if (found !== undefined) return found;
    }
    return undefined;
  };
}

/** Reads today's positions, by value or by shares, from a plain `asset,value` file or a broker's export. */
export async function readHoldings(source: FileSource, context: HoldingsContext): Promise<Holdings> {
  const { assets, excluded = [] } = context;
  const warnings: string[] = [];
  const list = await openAssetList(source, context, isHoldingsHeader);
  const { grid } = list;
  const columns = findHoldingsColumns(list, warnings);
  const numberColumns = [columns.value, columns.shares, columns.price].filter((column) => column >= 0);
  const mark = context.decimal ?? detectDecimalMark(grid, columns.rows, numberColumns, warnings, decimalRemedy);
  const known = [...assets, ...excluded];
  const find = nameFinder(known);

  const values = assets.map(() => 0);
  const shares = assets.map(() => 0);
  const prices = assets.map((_, asset) => ((context.prices?.[asset] ?? 0) > 0 ? context.prices![asset] : null));
  const setAside = new Map<string, number | null>();
  const unknown: { row: number; name: string }[] = [];
  const likeCash: string[] = [];
  let [cash, sum, sumAtTotal] = [0, 0, 0];
  for (const row of columns.rows) {
    grid.seek(row);
    const names = columns.names.map((column) => grid.text(column)).filter(Boolean);
    const asset = names.map(find).find((index) => index !== undefined);
    if (asset === undefined && !numberColumns.some((column) => holdsNumber(grid, column))) {
      const cells = rowTexts(grid, row);
      if (isHoldingsHeader(cells) && cells.join() !== columns.header?.join()) {
        warnings.push(`${grid.place(row)}: another table starts here. Only the first is read.`);
        break;
      }
      const hasBrokenNumber =
        !/\s/.test(names[0] ?? ' ') && numberColumns.some((column) => /\d/.test(cells[column] ?? ''));
      if (!hasBrokenNumber && !CASH.test(names[0] ?? '')) continue;
    }
    seekWithin(grid, row, columns.width);
    const [stated, held, quoted] = [columns.value, columns.shares, columns.price].map((column) =>
      optionalNumber(grid, row, column, mark),
    );
    const amountColumn = columns.value >= 0 ? columns.value : columns.shares;
    if (grid.text(amountColumn).includes('%')) {
      throw new InputError(
        `${grid.place(row, amountColumn)}: ${quote(grid.text(amountColumn))} is a weight. Give money or shares.`,
      );
    }
    const ownPrice = quoted && quoted > 0 ? quoted : stated && held && stated / held > 0 ? stated / held : null;
    const price = ownPrice ?? prices[asset ?? -1] ?? null;
    const value = stated ?? (held === 0 ? 0 : held !== null && price !== null ? held * price : null);

    if (asset === undefined) {
      const isTotal = names.some((name) => TOTAL.test(name)) || (names.length === 0 && TOTAL.test(grid.text(0)));
      const addsUp = [sum, sum - sumAtTotal].some(
        (total) => Math.abs(total - (stated ?? total)) <= 0.001 * Math.abs(total),
      );
      if (isTotal || (names.length === 0 && stated !== null && addsUp)) {
        if (!addsUp && unknown.length === 0) {
          warnings.push(
            `${grid.place(row)}: the total is ${stated}, but the rows above add up to ${Number(sum.toFixed(2))}.`,
          );
        }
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
        warnings.push(
          `${grid.place(row)}: passed over ${quote(names[0])}, which is worth nothing and is not in the data.`,
        );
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
      throw new InputError(`${grid.place(row, amountColumn)}: ${quote(names[0])} ${fault}.`);
    }
    if (names[0] === 'cash')
      warnings.push(`${grid.place(row)}: the data has an asset called "cash", so this row is a holding in it.`);
    if (stated && held && quoted && Math.abs((held * quoted) / stated - 1) > 0.05) {
      warnings.push(
        `${grid.place(row)}: shares times price is not the value of ${quote(names[0])}. Check the currency of the price.`,
      );
    }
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
