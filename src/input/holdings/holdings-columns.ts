import { InputError } from '../../errors.js';
import { fold, quote } from '../../text/wording.js';
import { filledWidth, rowTexts } from '../cells/grid.js';
import { numberColumns } from '../cells/numbers.js';
import { LAYOUTS, MARKS, type ColumnChoice } from './brokers.js';
import {
  LOCAL,
  chosenColumns,
  classRank,
  currencyRank,
  isAccount,
  isInOneCurrency,
  isSide,
  isWeight,
  nameRank,
  priceRank,
  ranked,
  rateRank,
  sharesRank,
  valueRank,
} from './headers.js';
import { currencyCode, currencyIn } from './labels.js';
import type { NameFinder } from './match-names.js';
import { cellsOf, type Section } from './sections.js';

const ROWS_SAMPLED = 300;
export const CHOOSE_COLUMNS =
  'Say which column is which with --holdings-columns, such as name=Ticker,shares=Units,value=Worth.';

/** Where a table of positions keeps what. A column that it lacks is -1. */
export interface HoldingsColumns {
  /** Every column that may name the asset, the one that fits the data best first. */
  readonly names: readonly number[];
  /** The asset of every row, where the title names it and no column does. */
  readonly titleName?: string;
  /** The roles that the user or a known layout has settled. */
  readonly chosen: Readonly<Partial<Record<keyof ColumnChoice, number>>>;
  readonly value: number;
  readonly shares: number;
  /** Shares that are owned but not among the available ones, such as pledged ones. */
  readonly moreShares: readonly number[];
  readonly price: number;
  readonly multiplier: number;
  readonly currency: number;
  readonly rate: number;
  readonly weight: number;
  readonly assetClass: number;
  readonly account: number;
  /** Long or short; in a list of trades, buy or sell. */
  readonly side: number;
  readonly width: number;
}

export const amountColumn = ({ value, shares }: HoldingsColumns): number => (value >= 0 ? value : shares);

/** The columns headed as names, and any other that names more of the data's assets than they do. */
function nameColumns(header: readonly string[], sample: string[][], taken: number[], find: NameFinder): number[] {
  const fits = header.map((_, column) => {
    const assets = taken.includes(column) ? [] : sample.map((cells) => find(cells[column] ?? '')?.asset);
    return new Set(assets.filter((asset) => asset !== undefined)).size;
  });
  const headed = ranked(header, nameRank).filter((column) => !taken.includes(column));
  const best = Math.max(0, ...headed.map((column) => fits[column]));
  const isCount = (column: number): boolean => sample.every((cells) => /^\d{0,3}$/.test(cells[column] ?? ''));
  const others = [...header.keys()].filter(
    (column) => fits[column] > best && !MARKS.notName.test(header[column]) && !isCount(column),
  );
  return [...headed, ...others].sort((a, b) => fits[b] - fits[a]);
}

/** The likeliest column of values, unless it mixes currencies and another gives them all in one. */
function valueColumn(header: readonly string[], sample: string[][], currency: number): number {
  const values = ranked(header, valueRank);
  const [first = -1] = values;
  if (first < 0 || isInOneCurrency(header[first])) return first;
  const currencies = sample.map((cells) => currencyCode(cells[currency] ?? '') ?? currencyIn(cells[first] ?? ''));
  const isLocal = LOCAL.test(header[first]);
  if (!isLocal && new Set(currencies.filter(Boolean)).size < 2) return first;
  const converted = values.find((column) => isInOneCurrency(header[column]));
  return converted ?? values.find((column) => isLocal && !LOCAL.test(header[column])) ?? first;
}

/** The columns that the user chose, else those of a known layout, else those that the headers tell. */
export function headedColumns(section: Section, find: NameFinder, choice: ColumnChoice = {}): HoldingsColumns {
  const header = section.header ?? [];
  const sample = section.rows.slice(0, ROWS_SAMPLED).map((row) => cellsOf(section, row));
  const layout = Object.values(LAYOUTS)
    .map((one) => chosenColumns(header, one))
    .find(Boolean);
  const chosen = { ...layout, ...chosenColumns(header, choice) };
  const isFree = (column: number): boolean => !Object.values(chosen).includes(column);
  const first = (rank: (text: string) => number): number => ranked(header, rank).find(isFree) ?? -1;
  const holdsCodes = (column: number): boolean =>
    sample.filter((cells) => currencyCode(cells[column] ?? '')).length > sample.length / 2;
  const listed =
    ranked(header, currencyRank)[0] ??
    header.findIndex((text, column) => (text === '' || LOCAL.test(text)) && column > 0 && holdsCodes(column));
  const value =
    chosen.value ??
    valueColumn(
      header.map((text, column) => (isFree(column) ? text : '')),
      sample,
      listed,
    );
  // "Position" heads the names in some files and the share counts in others.
  const likeliestName = first(nameRank);
  const shares =
    chosen.shares ??
    ranked(header, sharesRank).find((column) => column !== likeliestName && isFree(column)) ??
    header.findIndex((text, column) => /^amount$/i.test(text) && column !== value);
  const price = chosen.price ?? first(priceRank);
  // "Market Value Currency" and "Currency (Price)" belong to the column that they name.
  const owner = fold(header[value >= 0 ? value : price] ?? '');
  const own = header.findIndex(
    (text) => owner && /currency|ccy/i.test(text) && fold(text).replace(/currency|ccy/, '') === owner,
  );
  const currency = chosen.currency ?? (own >= 0 ? own : listed);
  const titleName = shares >= 0 ? MARKS.lotsOf.exec(section.title)?.[0] : undefined;
  const names =
    (chosen.name ?? -1) >= 0 ? [chosen.name!] : nameColumns(header, sample, [value, shares, price, currency], find);
  const isPart = fold(header[shares] ?? '') === 'quantityavailable';
  return {
    titleName: names.length === 0 ? titleName : undefined,
    ...{
      chosen,
      names,
      value,
      shares,
      price,
      currency,
      rate: chosen.rate ?? first(rateRank),
      assetClass: first(classRank),
    },
    moreShares: [...header.keys()].filter((column) => isPart && /^quantity (pledged|discrepant)/i.test(header[column])),
    multiplier: header.findIndex((text) => /^mult(iplier)?$/i.test(text)),
    weight: header.findIndex(isWeight),
    account: chosen.account ?? header.findIndex(isAccount),
    side: chosen.side ?? header.findIndex(isSide),
    width: header.length,
  };
}

/** The columns of a list whose header, if any, does not tell both names and amounts. `firstRow` is a sound entry. */
export function guessColumns(
  section: Section,
  firstRow: number,
  find: NameFinder,
  warnings: string[],
): HoldingsColumns {
  const { grid, header } = section;
  const headed = headedColumns(section, find);
  const width = header ? header.length : filledWidth(grid, firstRow);
  const numeric = numberColumns(grid, firstRow);
  const firstText = rowTexts(grid, firstRow).findIndex((text, column) => text && !numeric.includes(column));
  const names = headed.names.length > 0 ? headed.names : [Math.max(0, firstText)];
  if (amountColumn(headed) >= 0) return { ...headed, names };

  const candidates = numeric.filter((column) => column > names[0]);
  const label = header?.[candidates[0]] ?? '';
  if (candidates.length === 1 && (isWeight(label) || label.includes('%'))) {
    throw new InputError(
      `${grid.name} gives weights. Multiply them by the portfolio's worth and head the column "value".`,
    );
  }
  if (candidates.length !== 1 || candidates[0] === headed.price || MARKS.cost.test(label) || MARKS.change.test(label)) {
    throw new InputError(
      `${grid.name}: cannot tell which column holds the positions. Head it "value" for money or "shares" for share counts. ${CHOOSE_COLUMNS}`,
    );
  }
  const what = label ? quote(label) : 'the numbers';
  warnings.push(`${grid.name}: read ${what} as money. Head the columns asset,shares if they count shares.`);
  return { ...headed, names: [names[0]], value: candidates[0], width };
}
