import { InputError } from '../../errors.js';
import { quote } from '../../text/wording.js';

/** Hundredths in which some exchanges quote, and the currencies that they are of. */
const HUNDREDTHS: Record<string, string> = { GBp: 'GBP', ZAc: 'ZAR', ILA: 'ILS' };
const ALIASES: Record<string, string> = { GBX: 'GBp', ZAC: 'ZAc' };
/** The usual currency of an exchange, by Yahoo's and Reuters' suffixes, then Bloomberg's codes. */
const EXCHANGES: Record<string, [suffixes: string, codes: string]> = {
  USD: ['US N O OQ', 'US UN UW UQ'],
  EUR: ['DE F PA AS MI MC BR LS VI HE IR', 'GR GY FP NA IM SM BB PL AV FH ID'],
  GBp: ['L UK', 'LN'],
  CHF: ['SW S', 'SW SE VX'],
  JPY: ['T JP', 'JP JT'],
  CAD: ['TO V NE', 'CN CT'],
  AUD: ['AX', 'AU AT'],
  HKD: ['HK', 'HK'],
  SEK: ['ST', 'SS'],
  NOK: ['OL', 'NO'],
  DKK: ['CO', 'DC'],
  INR: ['NS BO', 'IN IS'],
  CNY: ['SS SZ', 'CH'],
  KRW: ['KS KQ', 'KS'],
  BRL: ['SA', 'BZ'],
  ZAc: ['JO', 'SJ'],
};

/** A code in capitals, or GBp for pence. */
export function currencyCode(option: string, text: unknown): string {
  const code = String(text).trim();
  if (!/^[a-z]{3}$/i.test(code))
    throw new InputError(`${option}: ${quote(code)} is not a currency. Give a code such as EUR, or GBp for pence.`);
  return code in HUNDREDTHS ? code : (ALIASES[code.toUpperCase()] ?? code.toUpperCase());
}

/** The currency that has exchange rates, and what one unit of this code is of it. */
export function mainUnit(code: string): [currency: string, worth: number] {
  return code in HUNDREDTHS ? [HUNDREDTHS[code], 0.01] : [code, 1];
}

/** What an asset's name suggests. It is no proof: many funds in London are quoted in dollars. */
export function suggestedCurrency(name: string): string | undefined {
  const [, suffix, code, pair] =
    /(?:\.([A-Z]{1,2})|\s([A-Z]{2})\s+Equity|-(USD|EUR|GBP|CAD|AUD|JPY))$/i.exec(name) ?? [];
  if ((suffix ?? code) === undefined) return pair?.toUpperCase();
  const lists = (words: string, word: string = ''): boolean => words.split(' ').includes(word.toUpperCase());
  const listed = Object.entries(EXCHANGES).find(
    ([, [suffixes, codes]]) => lists(suffixes, suffix) || lists(codes, code),
  );
  return listed?.[0];
}
