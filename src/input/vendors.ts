// What we know of the vendors of prices. A new vendor is an entry here, and a test.

/** What a statistic's numbers must do for its name to count, since a fund or a ticker may have that name too. */
export type Sign = 'small' | 'calm' | 'level';

/** Series that nobody can buy, by the end of a name in words, or by a code of FRED, Yahoo, Bloomberg or Datastream. */
export const STATISTICS: readonly { kind: string; sign: Sign; words: RegExp; codes: RegExp }[] = [
  {
    kind: 'a yield or a rate',
    sign: 'small',
    words:
      /\b((?<!high )(yield|yld)s?|(?<!(exchange|fx|floating|variable) )rates?|spread|oas|zins(satz)?|[el]u?r?ibor)$|^(yield (on|to)|market yield|interest rate)\b/,
    codes:
      /^(\^(TNX|TYX|FVX)|(D?GS|DFII|DTB|USGG|GDBR)\d\w*( Index)?|MORTGAGE\d+US|T\d+Y\w+|IRLTLT\w+|BAML\w+(EY|A0)|[DW](AAA|BAA)|DFF|[DM]PRIME|UNRATE)$/i,
  },
  {
    kind: 'a measure of inflation or output',
    sign: 'calm',
    words: /\b(cpi( u)?|hicp|rpi|ppi|gdp|(consumer|retail|producer) prices?|deflator|inflation)( index| rate)?$/,
    codes: /^(CPI[AL]\w+|PCEPI\w*|PPIACO|GDPC1|INDPRO|M[12]SL|PAYEMS)$/i,
  },
  {
    kind: 'a figure from accounts, or a ratio',
    sign: 'level',
    words:
      /^(real )?(dividends?( d)?|earnings e|cape|pe ?10|p e|sales)$|\b(earnings|per share|revenues?|net (income|debt|sales)|total (assets|debt)|ebitda|ratio)$/,
    codes: /\(WC\d{5}\w?\)|^(\^VIX|VIXCLS)$/i,
  },
];

/** Whether volume is in money or in coins, by the headers: folded, in order, with spaces between. The first match counts. */
export const VOLUME_UNITS: readonly { vendor: string; headers: RegExp; isMoney: boolean }[] = [
  { vendor: 'CoinMarketCap', headers: /\btimeopen\b.* marketcap\b/, isMoney: true },
  { vendor: 'CoinGecko', headers: /\bmarketcaps? totalvolume/, isMoney: true },
  { vendor: 'Coinbase', headers: /\blow high open close volume\b/, isMoney: false },
  { vendor: 'Binance, Kraken', headers: /\b(quote(asset)?volume|vwap|trades)\b/, isMoney: false },
];
/** Yahoo names a coin by its pair, and gives its volume in whole units of that currency. */
export const COIN_PAIR = /^[A-Z0-9]+-(USD|EUR|GBP|CAD|AUD|JPY)$/;

/** India's NSE lists a company's bonds and block deals under its symbol. Its shares move between the `ordinary` series. */
export const SHARE_SERIES = { header: /^(series|sctysrs)$/i, ordinary: /^(EQ|BE|BZ|SM|ST)$/ };

/** Datastream's codes for items of accounts and for forecasts. */
export const ACCOUNTING_CODE = /^(WC\d{5}\w?|DW[A-Z]{2}|EPS\d\w+)$/;
