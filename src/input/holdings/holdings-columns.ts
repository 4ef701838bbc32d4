import { InputError } from '../../errors.js';
import type { AssetList } from './asset-list.js';
import { filledWidth, rowTexts, type Grid } from '../cells/grid.js';
import { numberColumns } from '../cells/numbers.js';
import { wordRank, wordTest } from '../vocabulary.js';
import { quote } from '../../text/wording.js';

// Each list runs from the likeliest header to the least.
const nameRank = wordRank(`asset assets ticker symbol tickersymbol symbolcusip symbolisin code ric instrument
  financialinstrument security stock fund isin wkn cusip permno id name securityname investmentname investment product
  produkt wertpapier bezeichnung titre libelle description securitydescription company holding holdings position`);
const valueRank =
  wordRank(`marketvalue currentvalue mktval mktvalue curval positionvalue holdingvalue value values totalvalue marktwert kurswert
  wert valorisation valeur valor controvalore waarde balance money dollars amount betrag montant`);
const sharesRank =
  wordRank(`shares quantity qty units numberofshares sharesheld unitsheld quantityavailable sharecount noofshares stuck stueck stucke
  stuckzahl anzahl menge bestand stucknominale quantite cantidad quantita aantal position`);
const priceRank =
  wordRank(`lastprice currentprice marketprice markprice shareprice price pricepershare last close closing closeprice
  closingprice ltp aktuellerkurs kurs preis cours prix precio prezzo koers`);
const isWeight = wordTest('weight weights allocation percent percentage pct fraction gewicht anteil');
const isCurrency = wordTest('currency ccy wahrung devise divisa valuta');
const isSide = wordTest('side longshort direction action transactiontype buysell');
const isTradesHeader = wordTest('proceeds transactiontype buysell action settlementdate');
const ROWS_SEARCHED = 1000;
const isNotHolding = /cost|gain|loss|profit|p&l|change|yield|einstand/i;

/** Where a holdings file keeps what. A column that it lacks is -1. */
export interface HoldingsColumns {
  /** Every column that may name the asset, the likeliest first. */
  readonly names: readonly number[];
  readonly value: number;
  readonly shares: number;
  readonly price: number;
  readonly currency: number;
  /** Long or short; in a list of trades, buy or sell. */
  readonly side: number;
  readonly width: number;
  readonly header: readonly string[] | null;
  /** The rows below the header. */
  readonly rows: readonly number[];
}

function ranked(header: readonly string[], rank: (header: string) => number): number[] {
  const ranks = header.map((text) => rank(text.replace(/(?<=\S) ?\(.*\)$|[ _](in |en )?(USD|EUR|GBP|CHF)$|\.$/i, '')));
  return [...ranks.keys()].filter((column) => ranks[column] >= 0).sort((a, b) => ranks[a] - ranks[b]);
}

export function isHoldingsHeader(cells: readonly string[]): boolean {
  const amounts = [...ranked(cells, valueRank), ...ranked(cells, sharesRank)];
  return ranked(cells, nameRank).some((name) => amounts.some((amount) => amount !== name));
}

/** The position of the first header of holdings. A statement may list trades before them. */
function findHeader(grid: Grid, rows: readonly number[]): number {
  let first = -1;
  for (let at = 0; at < Math.min(rows.length, ROWS_SEARCHED); at++) {
    const cells = rowTexts(grid, rows[at]);
    if (!isHoldingsHeader(cells)) continue;
    if (!cells.some(isTradesHeader)) return at;
    if (first < 0) first = at;
  }
  return first;
}

/** `isAsset` tells a first row with a broken number from a header. */
export function findHoldingsColumns(
  { grid, rows, firstEntry }: AssetList,
  isAsset: (name: string) => boolean,
  warnings: string[],
): HoldingsColumns {
  const known = findHeader(grid, rows);
  if (known === rows.length - 1 || (known < 0 && firstEntry < 0)) {
    throw new InputError(`${grid.name} lists no holdings. Give it the columns asset,value or asset,shares.`);
  }
  const firstAsset = rows.slice(0, Math.max(0, firstEntry)).findIndex((row) => isAsset(rowTexts(grid, row)[0]));
  const hasOwnHeader = firstAsset < 0 && firstEntry > 0 && filledWidth(grid, rows[firstEntry - 1]) > 1;
  const headerAt = known >= 0 ? known : hasOwnHeader ? firstEntry - 1 : -1;
  const header = headerAt < 0 ? null : rowTexts(grid, rows[headerAt]);
  const below = rows.slice(headerAt >= 0 ? headerAt + 1 : firstAsset >= 0 ? firstAsset : firstEntry);
  const cells = header ?? [];
  const firstRow = headerAt < 0 ? rows[firstEntry] : below[0];
  const allNames = ranked(cells, nameRank);
  const [value = -1] = ranked(cells, valueRank);
  // "Position" heads the names in some files and the share counts in others.
  const otherAmount = cells.findIndex((text, column) => /^amount$/i.test(text) && column !== value);
  const shares = ranked(cells, sharesRank).find((column) => column !== allNames[0]) ?? otherAmount;
  const described = { currency: cells.findIndex(isCurrency), side: cells.findIndex(isSide) };
  const [price = -1] = ranked(cells, priceRank);
  const width = header ? header.length : filledWidth(grid, firstRow);
  const numeric = numberColumns(grid, firstRow);
  const firstText = rowTexts(grid, firstRow).findIndex((text, column) => text && !numeric.includes(column));
  const names = allNames.length > 0 ? allNames.filter((column) => column !== shares) : [Math.max(0, firstText)];
  if (value >= 0 || shares >= 0) {
    // Beside a price, a bare "amount" is as often a number of shares as a sum of money.
    if (shares < 0 && price >= 0 && /^amount$/i.test(cells[value])) {
      warnings.push(`${grid.name}: read "amount" as money. Head the column "shares" if it counts shares.`);
    }
    return { ...described, names, value, shares, price, width, header, rows: below };
  }

  const candidates = numeric.filter((column) => column > names[0]);
  const label = cells[candidates[0]] ?? '';
  if (candidates.length === 1 && (isWeight(label) || label.includes('%'))) {
    throw new InputError(
      `${grid.name} gives weights. Multiply them by the portfolio's worth and head the column "value".`,
    );
  }
  if (candidates.length !== 1 || candidates[0] === price || isNotHolding.test(label)) {
    throw new InputError(
      `${grid.name}: cannot tell which column holds the positions. Head it "value" for money or "shares" for share counts.`,
    );
  }
  const what = label ? quote(label) : 'the numbers';
  warnings.push(`${grid.name}: read ${what} as money. Head the columns asset,shares if they count shares.`);
  return { ...described, names: [names[0]], value: candidates[0], shares, price, width, header, rows: below };
}
