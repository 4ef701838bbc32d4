import { fold } from '../../text/wording.js';
import { dateRank, wordRank } from '../vocabulary.js';
import { HEADERS, LAYOUTS, MARKS, type ColumnChoice } from '../brokers.js';
import { currencyIn } from './labels.js';

export type Role = keyof typeof HEADERS;
const RANKS = new Map(Object.entries(HEADERS).map(([role, words]) => [role, wordRank(String(words))]));
export const isDateHeader = (text: string): boolean => dateRank(text) >= 0 || fold(text) === 'reportdate';

const AS_OF = / (as (of|at)|per|on|am|au) \d.*$/i;
const UNIT = /(?<=\S) ?\(.*\)$|[ _](in |en )?[A-Z]{3}$|[ _](in |en )?(usd|eur|gbp|chf)$|\.$/;
const BASE = /(in)? ?(base|account|reporting|home)[ _]?(currency|ccy)|(in)? ?base/i;
export const LOCAL = /(in)? ?(local|lokale?)([ _]?(currency|ccy))?/i;

const ROLE = /^[a-z]+(Cost)?: /;

/** Which of the figures of a lot a header names, if any. */
function moneyRole(text: string): Role | undefined {
  if (ROLE.test(text) || MARKS.notCost.test(text)) return undefined;
  if (HEADERS.gain.test(text)) return HEADERS.unitCost.test(text) ? undefined : 'gain';
  if (HEADERS.cost.test(text)) return HEADERS.unitCost.test(text) ? 'unitCost' : 'cost';
  return MARKS.averageCost.test(text) ? 'unitCost' : undefined;
}

/** The columns whose headers fit a role, the likeliest first, leaving aside a date, a unit or a currency. */
export function ranked(header: readonly string[], role: Role): number[] {
  const rank = RANKS.get(role)!;
  const ranks = header.map((dated) => {
    const text = dated.replace(AS_OF, '');
    if (text.startsWith(`${role}: `)) return 0;
    if (HEADERS[role] instanceof RegExp) return moneyRole(text) === role ? 0 : -1;
    if ((role !== 'acquired' && MARKS.cost.test(text)) || (role === 'account' && text.includes('%'))) return -1;
    const unit = UNIT.exec(text)?.[0] ?? '';
    const isUnit = /[(.]/.test(unit) || currencyIn(unit.toUpperCase()) !== undefined;
    const bare = isUnit ? text.slice(0, -unit.length) : text;
    const inAnyCurrency = (): string =>
      bare
        .replace(BASE, '')
        .replace(LOCAL, '')
        .replace(currencyIn(bare) ?? '', '');
    return rank(bare) < 0 && role === 'value' ? rank(inAnyCurrency()) : rank(bare);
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
  if (cells.length < 2) return false;
  const amounts = [...ranked(cells, 'value'), ...ranked(cells, 'shares')];
  return ranked(cells, 'name').some((name) => amounts.some((amount) => amount !== name));
}

/** A header without the role that `withRoles` gave it. */
export const asWritten = (text: string = ''): string => text.replace(ROLE, '');

/** Writes the roles of a known layout and of the user's choice into a header, as "shares: Units" or "unused: Value". */
export function withRoles(cells: string[], choice: ColumnChoice): string[] {
  const columnOf = (text: string): number => cells.findIndex((cell) => cell.toLowerCase() === text.toLowerCase());
  const fits = (one: ColumnChoice): boolean =>
    Object.values(one).every((text) => text === 'none' || columnOf(text) >= 0);
  const roles = Object.entries({ ...Object.values(LAYOUTS).find(fits), ...choice }) as [Role, string][];
  if (roles.length === 0 || !fits(choice)) return cells;
  const header = [...cells];
  const ofColumns = [...cells.keys()].filter((column) => /^currency|(value|price) currency$/i.test(cells[column]));
  const rivals = roles.flatMap(([role]) => [...ranked(cells, role), ...(role === 'currency' ? ofColumns : [])]);
  for (const rival of rivals) header[rival] = `unused: ${cells[rival]}`;
  for (const [role, text] of roles) if (text !== 'none') header[columnOf(text)] = `${role}: ${cells[columnOf(text)]}`;
  // A table of balances keeps its values.
  return isHoldingsHeader(header) || ranked(header, 'shares').length > 0 ? header : cells;
}

/** How many kinds of column a row names. */
export function countHeaderKinds(cells: readonly string[]): number {
  const roles = ['name', 'value', 'shares', 'price', 'currency', 'rate', 'class', 'account', 'trades'] as const;
  const others = [cells.some(isDateHeader), cells.some((text) => /^(rate|total)$/i.test(text))];
  return [...roles.map((role) => ranked(cells, role).length > 0), ...others].filter(Boolean).length;
}
