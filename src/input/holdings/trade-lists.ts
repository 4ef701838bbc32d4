import { InputError } from '../../errors.js';
import { quote } from '../../text/wording.js';
import { MARKS } from '../brokers.js';
import { isDateHeader, ranked } from './headers.js';
import type { HoldingsColumns } from './holdings-columns.js';
import { isDate } from './labels.js';
import { cellsOf, type Section } from './sections.js';

/** Open positions may be marked as bought too, so a list of trades is one with dates and without today's values. */
export function refuseTrades(section: Section, { names, side }: HoldingsColumns): void {
  const header = section.header ?? [];
  const rows = section.rows.map((row) => cellsOf(section, row));
  const isDated = header.some(isDateHeader) || rows.slice(0, 5).flat().some(isDate);
  const isHistory = isDated && !header.some((text) => MARKS.today.test(text));
  const mayTell = (column: number): boolean => !names.includes(column) && !MARKS.opinion.test(header[column] ?? '');
  const tells = (text: string, column: number): boolean =>
    isHistory ? MARKS.trade.test(text) && mayTell(column) : column === side && /\b(sell|sold|sale)\b/i.test(text);
  const at = rows.findIndex((cells) => cells.some(tells));
  const text = rows[at]?.find(tells) ?? (isHistory && header[ranked(header, 'trades')[0]]);
  if (!text) return;
  const place = section.grid.place(section.rows[at] ?? section.start, (rows[at] ?? header).indexOf(text));
  throw new InputError(`${place}: ${quote(text)} belongs in a list of trades. Give the positions that are held now.`);
}
