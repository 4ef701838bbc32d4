import { CURRENCY_CODE } from '../cells/numbers.js';
import { STANDARD_INPUT } from '../files/source.js';
import type { TableHead } from './table-head.js';
import { wordTest } from '../vocabulary.js';

const DOWNLOAD_WORDS =
  /[ _-]*((stock |etf )?(price history|historical (data|prices))|historische daten|données historiques|datos históricos|dati storici)[ _-]*/i;
/** The market and sector that follow a ticker in Bloomberg's notation. */
export const MARKET_SUFFIX = /( [A-Z]{2})? (Equity|Index|Comdty|Curncy)\b.*$/;
const isNameLabel = wordTest('ticker symbol security instrument name fund fundname wertpapier');

/** The name of the only asset of a file, from the name of the file: `prices_AAPL (1).csv` holds AAPL. */
export function nameFromFile(path: string): string {
  if (path === STANDARD_INPUT) return 'asset';
  const file = path.split(/[\\/]/).at(-1)!;
  const stem = file
    .replace(/(\.(csv|tsv|txt|dat|prn|xlsx|xlsm|parquet))?(\.gz|\.zip)?$/i, '')
    .replace(/ ?\(\d+\)$/, '');
  const name = stem.replace(DOWNLOAD_WORDS, ' ').replace(MARKET_SUFFIX, '').trim() || stem;
  const capitals = name.split('_').filter((word) => /^\^?[A-Z][A-Z\d.=-]*$/.test(word));
  const isTicker = capitals.length === 1 && capitals[0].length > 1 && !CURRENCY_CODE.test(capitals[0]);
  return isTicker ? capitals[0] : name || 'asset';
}

/** The name of the only asset of a table, where a line above it gives one: `Ticker,AAPL` or `Symbol: AAPL`. */
export function nameFromPreamble({ preamble, labels }: TableHead): string | undefined {
  for (const cells of preamble) {
    const filled = cells.filter(Boolean);
    const [label, name] = filled.length === 1 ? filled[0].split(/: */) : filled;
    if (name && isNameLabel(label) && new Set(filled).size <= 2 && !labels.includes(name)) return name;
    if (filled.length === 1 && /^\S+( [A-Z]{2} Equity| Index| Comdty| Curncy)$/.test(filled[0])) return filled[0];
  }
  return undefined;
}

/** Numbers the repeats of a name: A, A (2), A (3). */
export function uniqueNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const repeats = new Map<string, number>();
  return names.map((name) => {
    let number = (repeats.get(name) ?? 0) + 1;
    while (number > 1 && taken.has(`${name} (${number})`)) number++;
    repeats.set(name, number);
    return number === 1 ? name : `${name} (${number})`;
  });
}
