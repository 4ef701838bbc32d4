import { fold } from '../../text/wording.js';
import { dateRank, wordRank, wordTest } from '../vocabulary.js';
import { HEADERS, MARKS, type ColumnChoice } from './brokers.js';
import { currencyIn } from './labels.js';

export const nameRank = wordRank(HEADERS.name);
export const valueRank = wordRank(HEADERS.value);
export const sharesRank = wordRank(HEADERS.shares);
export const priceRank = wordRank(HEADERS.price);
export const currencyRank = wordRank(HEADERS.currency);
export const rateRank = wordRank(HEADERS.rate);
export const classRank = wordRank(HEADERS.class);
export const isWeight = wordTest(HEADERS.weight);
export const isSide = wordTest(HEADERS.side);
export const isAccount = wordTest(HEADERS.account);
export const isTradesHeader = wordTest(HEADERS.trades);
export const isDateHeader = (text: string): boolean => dateRank(text) >= 0 || fold(text) === 'reportdate';

const AS_OF = / (as (of|at)|per|on|am|au) \d.*$/i;
const UNIT = /(?<=\S) ?\(.*\)$|[ _](in |en )?[A-Z]{3}$|[ _](in |en )?(usd|eur|gbp|chf)$|\.$/;
const BASE = /(in)? ?(base|account|reporting|home)[ _]?(currency|ccy)|(in)? ?base/i;
export const LOCAL = /(in)? ?(local|lokale?)([ _]?(currency|ccy))?/i;

/** The columns whose headers `rank` knows, the likeliest first, leaving aside a date, a unit or a currency. */
export function ranked(header: readonly string[], rank: (header: string) => number): number[] {
  const ranks = header.map((dated) => {
    const text = dated.replace(AS_OF, '');
    if (MARKS.cost.test(text)) return -1;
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

/** The columns of a choice by role, with -1 for "none". Undefined if the header lacks one of them. */
export function chosenColumns(
  header: readonly string[],
  choice: ColumnChoice,
): Partial<Record<keyof ColumnChoice, number>> | undefined {
  const columnOf = (text: string): number =>
    header.includes(text) ? header.indexOf(text) : header.findIndex((one) => one && fold(one) === fold(text));
  const columns = Object.entries(choice).map(([role, text]) => [role, text === 'none' ? -1 : columnOf(text)] as const);
  return columns.every(([, at], i) => at >= 0 || Object.values(choice)[i] === 'none')
    ? Object.fromEntries(columns)
    : undefined;
}

export function isHoldingsHeader(cells: readonly string[], choice: ColumnChoice = {}): boolean {
  const { name = -1, value = -1, shares = -1 } = chosenColumns(cells, choice) ?? {};
  const amounts = [value, shares, ...ranked(cells, valueRank), ...ranked(cells, sharesRank)].filter((at) => at >= 0);
  return (name >= 0 ? [name] : ranked(cells, nameRank)).some((name) => amounts.some((amount) => amount !== name));
}

/** How many kinds of column a row names. */
export function countHeaderKinds(cells: readonly string[]): number {
  const ranks = [nameRank, valueRank, sharesRank, priceRank, currencyRank, rateRank, classRank];
  const tests = [isAccount, isDateHeader, isTradesHeader, (text: string) => /^(rate|total)$/i.test(text)];
  return (
    ranks.filter((rank) => ranked(cells, rank).length > 0).length + tests.filter((test) => cells.some(test)).length
  );
}
