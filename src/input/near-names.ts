import { fold, listNames, quote } from '../text/wording.js';

/** Insertions, deletions, substitutions and swaps of neighbours that turn one text into the other. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, at) => at);
  for (let i = 1; i <= a.length; i++) {
    const current = [i];
    for (let j = 1; j <= b.length; j++) {
      const swap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? older[j - 2] + 1 : Infinity;
      current[j] = Math.min(previous[j] + 1, current[j - 1] + 1, previous[j - 1] + Number(a[i - 1] !== b[j - 1]), swap);
    }
    [older, previous] = [previous, current];
  }
  return previous[b.length];
}

/** A sentence that offers the known names nearest to one that was not found. */
export function suggestNames(wanted: string, known: readonly string[]): string {
  const target = fold(wanted).slice(0, 60);
  const reach = target.length > 4 ? Math.ceil(target.length / 3) : 1;
  const near = known
    .map((name) => {
      const other = fold(name).slice(0, 60);
      const isPart = Math.min(other.length, target.length) >= 3 && (other.includes(target) || target.includes(other));
      return { name, distance: Math.min(editDistance(target, other), isPart ? reach : Infinity) };
    })
    .filter(({ distance }) => distance <= reach)
    .sort((a, b) => a.distance - b.distance);
  if (near.length === 0) return `The data has ${listNames(known, 5)}.`;
  const nearest = near.slice(0, 3).map(({ name }) => quote(name));
  return `Did you mean ${nearest.join(' or ')}?`;
}

export function namesOf(items: readonly { readonly name: string }[], most?: number): string {
  const names = items.map(({ name }) => name);
  return listNames(names, most);
}
