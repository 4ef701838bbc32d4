import { fold } from '../text/wording.js';

/** Looks a header up among words given in folded form, and returns the word's position, or -1. */
export function wordRank(words: string): (header: string) => number {
  const ranks = new Map(words.split(/\s+/).map((word, rank) => [word, rank]));
  return (header) => ranks.get(fold(header)) ?? -1;
}

export function wordTest(words: string): (header: string) => boolean {
  const rank = wordRank(words);
  return (header) => rank(header) >= 0;
}

/**
 * What a column of one asset holds. `totalReturn` is a database's return with dividends; `return` may be anything that
 * somebody computed. `value` does not say whether it is a price. `size` and `other` are read only when asked for,
 * and a header that means `size` is never the name of an asset.
 */
export type Field = keyof typeof FIELD_WORDS;

const FIELD_WORDS = {
  totalReturn: 'ret dlyret mthret trt1m',
  adjusted: `adjclose adjusted adjustedclose closeadj closeadjusted adjprice adjustedprice priceadjusted adjprc adjclosingprice
    adjustedclosingprice adjustedcloseprice adjcloseprice adjustednav adjschluss adjschlusskurs bereinigterschlusskurs
    clotureajustee coursdeclotureajuste cierreajustado chiusuraaggiustata chiusuraagg fechamentoajustado`,
  close: `close closelast closeprice closingprice closing priceclose pxlast pxclose pxsettle settle trdprc1
    prc dlyprc mthprc dlyclose prccd prccm officialclose unadjustedclose
    schluss schlusskurs zuletzt letzter letzterkurs cloture dernier derniercours coursdecloture fermeture cierre ultimo
    clot chiusura fechamento slot slotkoers laatste zamkniecie ostatnio stangningskurs senaste slutkurs sluttkurs lukkekurs`,
  price: `last lastprice lasttradedprice ltp marketprice price prices px nav navpershare netassetvalue pxmid mid kurs preis cours prix precio prezzo preco koers cena
    rucknahmepreis valeurliquidative`,
  index: 'totreturnind totalreturnindex returnindex totreturnindexgrossdvds totreturnindexnetdvds priceindex',
  return: `return returns rets totalreturn dailyreturn dailyreturns weeklyreturn weeklyreturns monthlyreturn monthlyreturns
    simplereturn netreturn grossreturn retx dlyretx mthretx retadj daytodaytotreturngrossdvds rendite rendement rendimiento rendimento`,
  logReturn: 'logreturn logreturns logret',
  value: 'value values level obsvalue indexvalue indexlevel wert valeur valor',
  high: `high highprice pxhigh askhi dlyhigh hoch hochst hochstkurs tageshoch haut plushaut maximo massimo maxima hoog
    najwyzszy max hogsta hogstakurs`,
  low: `low lowprice pxlow bidlo dlylow tief tiefst tiefstkurs tagestief bas plusbas minimo minima laag najnizszy min lagsta lagstakurs`,
  other: `open openprice pxopen openprc dlyopen vol dlyvol mthvol bid ask pxbid pxask bidprice askprice vwap
    adjopen adjhigh adjlow adjvolume openint dividend dividends dividendamount exdividend divcash stocksplits
    splitratio splitfactor splitcoefficient capitalgains change chg changepercent pctchange chgpct1d chgnet1d prevclose
    previousclose marketvalue turnover turnoverbyvolume trades
    erster eroffn eroffnung eroffnungskurs stucke stuecke umsatz veranderung ouv ouverture var variation apertura
    abertura oppningskurs opening otwarcie zmiana openingprice averageprice exdividends net spread`,
  size: `volume totalvolume pxvolume tickvol volumen volumi wolumen marketcap curmktcap mktcap shrout sharesoutstanding
    totalnetassets numberofshares numberoftrades noofshares nooftrades openinterest`,
};
const FIELDS = new Map(
  Object.entries(FIELD_WORDS).flatMap(([field, words]) => words.split(/\s+/).map((word) => [word, field as Field])),
);

/** The field that a whole header names, leaving aside a unit, a footnote and the number that pandas adds to a repeat. */
export function fieldOf(header: string): Field | undefined {
  if (/^[-+/ ]*%$/.test(header)) return 'other';
  const bare = header.replace(
    /\.\d+$|^\d\. |(?<=\S) ?[([](?!.*(?:adj|log))[^()[\]]*[)\]]$|[ _](in )?(USD|EUR|GBP|CHF)$|(?<=^(adj )?close)\s.{20,}\.$/i,
    '',
  );
  return FIELDS.get(fold(bare));
}

const isVolumeWord = wordTest('volume totalvolume pxvolume dlyvol volumen volumi wolumen stucke stuecke');

/** Whether a header names the shares traded. A bare "vol" may be a volatility, or count hundreds. */
export const isVolumeHeader = (header: string): boolean => isVolumeWord(header.replace(/\.\d+$|^\d\. /, ''));

/** Headers of the running factors by which a database's price is divided for splits, and multiplied for dividends. */
export const isSplitFactor = wordTest('cfacpr dlycumfacpr mthcumfacpr ajexdi ajexm');
export const isDividendFactor = wordTest('trfd trfm');

/** Headers of a date column, the likeliest first. */
export const dateRank =
  wordRank(`date dates caldt dlycaldt mthcaldt datadate tradedate tradingdate pricedate observationdate
  datetime timestamp datum data fecha dato dt yyyymmdd yyyymm yearmonth monthend asofdate exchangedate timeperiod opentime
  handelstag zeitpunkt time period periode month monat mois mes day tag jour week woche quarter year jahr annee index`);

/** Headers of a column that tells assets apart, the most lasting identifier first. */
export const idRank =
  wordRank(`permno lpermno gvkey secid securityid assetid stockid ticker tickers tickersymbol symbol tic ric tscode
  stkcd isin cusip sedol wkn code asset stock security instrument fund symbole simbolo wertpapier aktie id name company
  companyname comnam conm permco series key variable`);

/** Headers of an identifier that people know an asset by. */
export const isTickerHeader = wordTest('ticker tickers tickersymbol tradingsymbol symbol tic ric');

/** Headers of a column of whole numbers that count or date the rows. */
export const isCounterHeader =
  wordTest(`index idx row rows rownames n no nr t x x1 obs observation id level0 period periode
  step time date week weeks wk woche semaine semana month months monat mois mes day days tag jour dia quarter quartal year
  years jahr annee ano weekday dayofweek unix timestamp`);

const PERIODS_PER_YEAR: readonly (readonly [RegExp, number])[] = [
  [/^(trading)?(days?|tag|jour|dia)(no|number|index)?$/, 252],
  [/^(weeks?|wk|woche|semaine|semana)(no|number|index)?$/, 52],
  [/^(months?|monat|mois|mes)(no|number|index)?$/, 12],
  [/^(quarters?|quartal)(no|number|index)?$/, 4],
  [/^(years?|jahr|annee|ano)(no|number|index)?$/, 1],
];

/** How many of the periods that a header names make a year. */
export function periodsOfHeader(header: string): number | undefined {
  const word = fold(header);
  return PERIODS_PER_YEAR.find(([pattern]) => pattern.test(word))?.[1];
}
