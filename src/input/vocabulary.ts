import { fold } from '../text/wording.js';
import { ACCOUNTING_CODE } from './vendors.js';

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
 * What a column of one asset holds. `totalReturn` and `totalIndex` are a database's return and level with dividends;
 * `return` may be anything that somebody computed. `value` does not say whether it is a price. `reference` is the close
 * before, less any dividend or split since; `previous` and `change` may or may not allow for those. A price is divided by
 * its running `splitFactor` and multiplied by its `dividendFactor`. `size` and `other` are read only when asked for,
 * and a header that means `size` is never the name of an asset.
 */
export type Field = keyof typeof FIELD_WORDS;

const FIELD_WORDS = {
  totalReturn: `ret dlyret mthret trt1m dretwd wretwd mretwd daytodaytotreturngrossdvds daytodaytotreturnnetdvds
    daytodaytotalreturn dailytotalreturn monthlytotalreturn 1monthtotalreturn trtotalreturn1d`,
  totalIndex: `totreturnind totreturnindex totalreturnindex totalreturnsindex returnindex trindex totreturnindexgrossdvds
    totreturnindexnetdvds grosstotalreturnindex nettotalreturnindex totalreturnindexgrossdividends
    totalreturnindexnetdividends adjprcwd`,
  adjusted: `adjclose adjusted adjustedclose closeadj closeadjusted adjprice adjustedprice priceadjusted adjprc adjclosingprice
    adjustedclosingprice adjustedcloseprice adjcloseprice adjustednav adjnav adjustmentclose closehfq closeqfq sdqadjclose 复权单位净值
    adjschluss adjschlusskurs bereinigterschlusskurs
    clotureajustee coursdeclotureajuste cierreajustado chiusuraaggiustata chiusuraagg fechamentoajustado`,
  close: `close closelast closeprice closingprice closing priceclose pxlast pxclose pxsettle settle trdprc1
    prc dlyprc mthprc dlyclose prccd prccm officialclose unadjustedclose trpriceclose clspric clsprc wclsprc mclsprc sdqclose 收盘 收盘价
    schluss schlusskurs zuletzt letzter letzterkurs cloture dernier derniercours coursdecloture fermeture cierre ultimo
    clot chiusura fechamento slot slotkoers laatste zamkniecie ostatnio stangningskurs senaste slutkurs sluttkurs lukkekurs`,
  price: `last lastprice lasttradedprice ltp marketprice price prices px nav navpershare netassetvalue pxmid mid kurs preis cours prix precio prezzo preco koers cena
    rucknahmepreis valeurliquidative unadjustedprice unitnav fundnetassetval 单位净值`,
  index: 'priceindex',
  return: `return returns rets totalreturn totalreturns totreturn trtotalreturn dailyreturn dailyreturns weeklyreturn weeklyreturns
    monthlyreturn monthlyreturns simplereturn netreturn grossreturn retadj custtrrreturnholdingper rendite rendement
    rendimiento rendimento`,
  priceReturn: 'pricereturn retx dlyretx mthretx dretnd wretnd mretnd',
  change: 'pctchg pctchange changepercent changepct changeratio chgpct1d sdqpctchange 涨跌幅 日增长率',
  reference: 'preclose precloseprice sdqpreclose 前收盘 前收盘价 昨收 昨收价',
  previous: 'prevclose previousclose',
  splitFactor: 'cfacpr dlycumfacpr mthcumfacpr ajexdi ajexm',
  dividendFactor: 'trfd trfm adjfactor sdqadjfactor 复权因子',
  dividend: 'dividend dividends dividendamount exdividend exdividends divcash',
  logReturn: 'logreturn logreturns logret',
  value: 'value values level obsvalue indexvalue indexlevel wert valeur valor',
  high: `high highprice pxhigh askhi dlyhigh hoch hochst hochstkurs tageshoch haut plushaut maximo massimo maxima hoog
    najwyzszy max hogsta hogstakurs 最高 最高价`,
  low: `low lowprice pxlow bidlo dlylow tief tiefst tiefstkurs tagestief bas plusbas minimo minima laag najnizszy min lagsta lagstakurs
    最低 最低价`,
  other: `open openprice pxopen openprc dlyopen vol dlyvol mthvol bid ask pxbid pxask bidprice askprice vwap
    adjopen adjhigh adjlow adjvolume openint stocksplits
    splitratio splitfactor splitcoefficient capitalgains change chg chgnet1d dividendyield amount
    开盘 开盘价 成交量 成交额 涨跌额 振幅 换手率 marketvalue turnover turnoverbyvolume trades
    erster eroffn eroffnung eroffnungskurs stucke stuecke umsatz veranderung ouv ouverture var variation apertura
    abertura oppningskurs opening otwarcie zmiana openingprice averageprice net spread`,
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

/** Datastream's codes for fields. Most are tickers too. Its volumes count thousands, and are not read. */
const FIELD_CODES = new Map<string, Field>([
  ['RI', 'totalIndex'],
  ['P', 'close'],
  ['UP', 'price'],
  ['PI', 'index'],
  ['PH', 'high'],
  ['PL', 'low'],
  ...'MV MVC VO VA NOSH PO PA PB DY PE EPS DPS AF MTBV PTBV'.split(' ').map((code) => [code, 'other'] as const),
]);

const codeField = (code: string): Field | undefined => (ACCOUNTING_CODE.test(code) ? 'other' : FIELD_CODES.get(code));

/** The code in a header such as `RI`, `P#T` or `X(RI)~U$`. */
export function codeOf(header: string): string {
  return header
    .replace(/^X\((.*)\)(~.*)?$/i, '$1')
    .replace(/(#[ST]|~.*|\.\d+)$/i, '')
    .toUpperCase();
}

/**
 * The fields that headers name together. Codes count only in each other's company; where the headers `mayBeNames`, that
 * takes a repeat, or two that must move together.
 */
export function fieldsOf(headers: readonly string[], mayBeNames: boolean): (Field | undefined)[] {
  const codes = headers.map(codeOf).filter(codeField);
  const distinct = new Set(codes);
  const repeats = codes.length === headers.length && codes.length >= 2 * distinct.size;
  const levels = ['RI', 'P', 'MV'].filter((code) => distinct.has(code)).length;
  const hasPair =
    levels > 1 ||
    codes.some((code) => /^WC/.test(code)) ||
    (distinct.has('RI') && (distinct.has('UP') || distinct.has('PI')));
  const areCodes = mayBeNames ? hasPair || repeats : distinct.size > 1 || distinct.has('RI');
  return headers.map((header) => fieldOf(header) ?? (areCodes ? codeField(codeOf(header)) : undefined));
}

/** Whether a header says that its returns are in percent. Bloomberg's day-to-day returns are. */
export const isPercentHeader = (header: string): boolean => /^day.?to.?day|^pct.?chg$|^chg.?pct/i.test(header);

/** Headers of a column whose cells name the field of each row. */
export const isFieldHeader = wordTest('field fields fieldname datatype variable attribute attributes item measure');

const isVolumeWord = wordTest('volume totalvolume pxvolume dlyvol volumen volumi wolumen stucke stuecke');

/** Whether a header names the shares traded. A bare "vol" may be a volatility, or count hundreds. */
export const isVolumeHeader = (header: string): boolean => isVolumeWord(header.replace(/\.\d+$|^\d\. /, ''));

/** Headers of a date column, the likeliest first. */
export const dateRank =
  wordRank(`date dates caldt dlycaldt mthcaldt datadate tradedate tradingdate pricedate observationdate
  datetime timestamp datum data fecha dato dt yyyymmdd yyyymm yearmonth monthend asofdate exchangedate timeperiod opentime
  marketdate tradedt traddt trddt trdmnt navdate 日期 交易日期 handelstag zeitpunkt time period periode month monat mois mes day tag jour week woche quarter year jahr annee index`);

/** Headers of a column that tells assets apart, the most lasting identifier first. */
export const idRank =
  wordRank(`permno lpermno gvkey secid securityid assetid stockid ticker tickers tickersymbol symbol tckrsymb tic ric tscode
  stkcd sinfowindcode 股票代码 证券代码 代码 infocode dscode dscd isin cusip sedol wkn code asset stock security instrument fund symbole simbolo wertpapier aktie id name company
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
