import { printable } from './text-table.js';

const MOST_CHARACTERS = 16;

/** Names short enough for a chart, and still distinct. */
export function shortLabels(names: readonly string[]): string[] {
  const short = names.map((name) => {
    const characters = [...printable(name)];
    if (characters.length <= MOST_CHARACTERS) return characters.join('');
    return `${characters.slice(0, MOST_CHARACTERS - 6).join('')}…${characters.slice(-5).join('')}`;
  });
  return short.map((label, k) => (short.indexOf(label) === short.lastIndexOf(label) ? label : `${label} (${k + 1})`));
}
