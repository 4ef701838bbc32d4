import { fold } from '../../text/wording.js';
import { CURRENCY_CODE } from '../cells/numbers.js';
import { MARKET_SUFFIX } from '../tables/asset-names.js';
import { TOTAL } from './asset-list.js';
import { PLAIN_CASH } from './labels.js';

export interface NameMatch {
  readonly asset: number;
  /** Whether only one of the two names tells the exchange. */
  readonly byExchange: boolean;
}
export type NameFinder = (name: string) => NameMatch | undefined;

// Share classes, warrants, units and rights (.A, .B, .WS, .UN, .RT) are other securities, and are left on.
const EXCHANGE =
  /\.(?!WS|WT|UN|RT|PR|PF)([A-Z]{2}|[LTVFON]|TWO|NSE|BSE|LSE|ASX|TSX|X[A-Z]{3})$|:[A-Z]{2,4}$|(_[A-Z]{2})?[-_]EQ$/i;
const EXCHANGE_FIRST =
  /^(NYSE\w*|NASDAQ|AMEX|BATS|[NBL]SE|LON|TS[EX]|ASX|ETR|FRA|EPA|AMS|BIT|SWX|TYO|HKG|X[A-Z]{3,4}): ?/i;

const withoutVendor = (name: string): string =>
  name.replace(MARKET_SUFFIX, '').replace(/\.US$| - TOT RETURN IND$/i, '');
const withoutExchange = (name: string): string =>
  name.replace(EXCHANGE_FIRST.test(name) ? EXCHANGE_FIRST : EXCHANGE, '');

/** Finds a name exactly, or else the only one that differs in case, punctuation, a vendor's suffix or an exchange. */
export function nameFinder(known: readonly string[]): NameFinder {
  const exact = new Map(known.map((name, index) => [name, index]));
  const keys = [fold, (name: string) => fold(withoutVendor(name)), (name: string) => fold(withoutExchange(name))];
  const loose: Map<string, number | undefined>[] = [];
  return (name) => {
    if (exact.has(name)) return { asset: exact.get(name)!, byExchange: false };
    if (name === '' || PLAIN_CASH.test(name) || TOTAL.test(name)) return undefined;
    for (const [level, key] of keys.entries()) {
      if (!loose[level]) {
        const map = (loose[level] = new Map());
        known.forEach((other, index) => map.set(key(other), map.has(key(other)) ? undefined : index));
      }
      const asset = key(name) === '' ? undefined : loose[level].get(key(name));
      if (asset === undefined) continue;
      if (level < keys.length - 1) return { asset, byExchange: false };
      // One ticker on two exchanges may be two companies.
      const bothTell = [name, known[asset]].every((text) => EXCHANGE.test(text) && !EXCHANGE_FIRST.test(text));
      if (!bothTell && !CURRENCY_CODE.test(name)) return { asset, byExchange: true };
    }
    return undefined;
  };
}
