import { fold } from '../../text/wording.js';
import { dateRank, wordRank, wordTest } from '../vocabulary.js';
import { currencyIn } from './labels.js';

// Each list runs from the likeliest header to the least.
export const nameRank =
  wordRank(`asset assets ticker symbol tickersymbol tradingsymbol symbolcusip symbolisin symboolisin
  code ric instrument financialinstrument security stock fund isin wkn cusip permno id name securityname investmentname
  investment product produkt produit producto prodotto wertpapier bezeichnung titre libelle description securitydescription
  company fundname stockname schemename instrumentname slice namn holding holdings position`);
export const valueRank =
  wordRank(`marketvalue currentvalue mktval mktvalue curval positionvalue holdingvalue value values
  totalvalue presentvalue closingvalue marktwert kurswert wert valorisation valeur valor valore controvalore waarde
  marknadsvarde balance money dollars amount betrag montant`);
export const sharesRank = wordRank(`shares quantity qty units numberofshares sharesheld unitsheld quantityavailable
  ownedquantity sharecount noofshares stuck stueck stucke stuckzahl anzahl menge bestand stucknominale quantite cantidad
  quantita aantal antal position`);
export const priceRank =
  wordRank(`lastprice currentprice marketprice markprice shareprice price pricepershare last close
  closing closeprice closingprice previousclosingprice ltp aktuellerkurs kurs preis cours prix precio prezzo koers`);
export const currencyRank =
  wordRank(`valuecurrency currency ccy curr currencycode currencyprimary positioncurrency wahrung
  waehrung devise divisa moneda valuta localcurrency`);
export const rateRank =
  wordRank(`fxratetobase ratetobase exchangeratetobase fxtobase fxrate exchangerate conversionrate fx
  devisenkurs wechselkurs tauxdechange wisselkoers tipodecambio`);
export const classRank = wordRank(
  'assetclass assetcategory assettype securitytype holdingtype instrumenttype anlageklasse',
);

export const isWeight = wordTest(`weight weights allocation percent percentage pct fraction gewicht anteil percentofnav
  percentofaccount ofaccount ofacct ofportfolio`);
export const isSide = wordTest('side longshort direction action transactiontype buysell');
export const isAccount = wordTest('account accountnumber accountname accountid clientaccountid konto depot compte');
export const isTradesHeader = wordTest('proceeds transactiontype buysell action settlementdate');
export const isDateHeader = (text: string): boolean => dateRank(text) >= 0 || fold(text) === 'reportdate';

const UNIT = /(?<=\S) ?\(.*\)$|[ _](in |en )?[A-Z]{3}$|[ _](in |en )?(usd|eur|gbp|chf)$|\.$/;
const BASE = /(in)? ?(base|account|reporting|home)[ _]?(currency|ccy)|(in)? ?base/i;
export const LOCAL = /(in)? ?(local|lokale?)([ _]?(currency|ccy))?/i;

/** The columns whose headers `rank` knows, the likeliest first, leaving aside a unit or a currency. */
export function ranked(header: readonly string[], rank: (header: string) => number): number[] {
  const ranks = header.map((text) => {
    const unit = UNIT.exec(text)?.[0] ?? '';
    const isUnit = /[(.]/.test(unit) || currencyIn(unit.toUpperCase()) !== undefined;
    const bare = isUnit ? text.slice(0, -unit.length) : text;
    const inAnyCurrency = (): string =>
      bare
        .replace(BASE, '')
        .replace(LOCAL, '')
        .replace(currencyIn(bare) ?? '', '');
    return rank(bare) < 0 && rank === valueRank ? rank(inAnyCurrency()) : rank(bare);
  });
  return [...ranks.keys()].filter((column) => ranks[column] >= 0).sort((a, b) => ranks[a] - ranks[b]);
}

/** The currency that a header sets for its whole column. */
export function currencyOfHeader(text: string): string | undefined {
  const currency = currencyIn(text.toUpperCase());
  return currency === '$' ? undefined : currency;
}

/** Whether a header says that its column is in one currency, whichever the positions are in. */
export const isInOneCurrency = (text: string): boolean => BASE.test(text) || currencyOfHeader(text) !== undefined;

export function isHoldingsHeader(cells: readonly string[]): boolean {
  const amounts = [...ranked(cells, valueRank), ...ranked(cells, sharesRank)];
  return ranked(cells, nameRank).some((name) => amounts.some((amount) => amount !== name));
}

/** How many kinds of column a row names. */
export function countHeaderKinds(cells: readonly string[]): number {
  const ranks = [nameRank, valueRank, sharesRank, priceRank, currencyRank, rateRank, classRank];
  const tests = [isAccount, isDateHeader, isTradesHeader, (text: string) => /^(rate|total)$/i.test(text)];
  return (
    ranks.filter((rank) => ranked(cells, rank).length > 0).length + tests.filter((test) => cells.some(test)).length
  );
}
