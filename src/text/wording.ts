import { groupThousands } from './numbers.js';

const MOST_NAMED = 8;

/** A user's text for a message: short, and without control characters. */
export function quote(text: string): string {
  const plain = text.replace(/\p{Cc}/gu, ' ');
  return `"${plain.length > 60 ? `${plain.slice(0, 57)}...` : plain}"`;
}

/** One word of a POSIX shell, whatever it holds. */
export function shellWord(text: string): string {
  return /^[\w./,=%:+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

export function counted(count: number, noun: string): string {
  return `${groupThousands(String(count))} ${noun}${count === 1 ? '' : 's'}`;
}

/** The first few items, and a count of the rest. */
export function listSome(items: readonly string[], most: number = MOST_NAMED): string {
  const rest = items.length - most;
  return items.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

export function inWords(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

export function listNames(names: readonly string[], most: number = MOST_NAMED): string {
  return listSome(names.map(quote), most);
}

/** Lower-case letters and digits without accents, by which headers and names are compared. */
export function fold(text: string): string {
  const lower = text.toLowerCase();
  if (/^[ -~]*$/.test(lower)) return lower.replace(/[^a-z0-9]/g, '');
  return lower.normalize('NFKD').replace(/[^\p{L}\p{N}]/gu, '');
}

/** Names a period for a message: by its date, or by its place among the returns. */
export function periodName(dates: readonly string[] | null, period: number): string {
  return dates?.[period] ?? `period ${period + 1}`;
}
