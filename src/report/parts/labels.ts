import { printable } from '../../text/text-table.js';

const MOST_CHARACTERS = 18;

/** Names short enough for a chart, and still distinct: by their beginnings, else by their ends, else by a number. */
export function shortLabels(names: readonly string[]): string[] {
  const cut = (ending: number): string[] =>
    names.map((name) => {
      const characters = [...printable(name)];
      if (characters.length <= MOST_CHARACTERS) return characters.join('');
      const end = characters.slice(characters.length - ending);
      return [...characters.slice(0, MOST_CHARACTERS - 1 - ending), '…', ...end].join('');
    });
  const isUnique = (labels: string[], k: number): boolean =>
    labels.indexOf(labels[k]) === labels.lastIndexOf(labels[k]);
  const [beginnings, ends] = [cut(0), cut(MOST_CHARACTERS - 3)];
  return beginnings.map((label, k) =>
    isUnique(beginnings, k) ? label : isUnique(ends, k) ? ends[k] : `${label} (${k + 1})`,
  );
}
