import { listSome } from '../../text/wording.js';

const LEAST_FOLDED = 3;
const MOST_NAMED = 5;
const NAME = /"[^"]*"/g;
/** The file or row that a warning opens with. */
const PLACE = /^[^"]*?(?=: )/;
/** A count of what the warnings before it left out. */
const SEQUEL = /^[\d,]+ more /;

/** Warnings are of one kind if they use the same words, apart from their place, names and numbers. */
function kindOf(warning: string): string {
  return [
    ...new Set(
      warning
        .replace(PLACE, '')
        .replace(NAME, '')
        .match(/\p{L}+/gu),
    ),
  ].join(' ');
}

/** The first in full, and the others by the names or places that tell them apart. */
function folded(alike: readonly string[]): string {
  const labels = [NAME, PLACE]
    .map((pattern) => alike.map((warning) => warning.match(pattern)?.[0] ?? ''))
    .find((found) => found.every(Boolean) && new Set(found).size === found.length);
  const others = labels ? `Likewise ${listSome(labels.slice(1), MOST_NAMED)}` : `${alike.length - 1} more are like it`;
  return `${alike[0]} ${others} (--json has each).`;
}

/** One line for each kind of warning that repeats, in the order of first appearance. */
export function foldWarnings(warnings: readonly string[]): string[] {
  const kinds = new Map<string, { alike: string[]; sequels: string[] }>();
  let last: { alike: string[]; sequels: string[] } | undefined;
  for (const warning of warnings) {
    if (last && SEQUEL.test(warning)) {
      last.sequels.push(warning);
      continue;
    }
    const kind = kindOf(warning);
    last = kinds.get(kind) ?? { alike: [], sequels: [] };
    kinds.set(kind, last);
    last.alike.push(warning);
  }
  return [...kinds.values()].flatMap(({ alike, sequels }) =>
    alike.length < LEAST_FOLDED ? [...alike, ...sequels] : [[folded(alike), ...sequels].join(' ')],
  );
}
