// The places that workers fill: elements with a `data-part`.
import type { Parts } from '../protocol.js';

const FOCUSABLE = 'summary, [tabindex]';
const shown = new WeakMap<Element, string>();

const partsIn = (root: ParentNode): HTMLElement[] => [...root.querySelectorAll<HTMLElement>('[data-part]')];

/** Keeps what the reader has unfolded, and the focus. */
function fill(part: HTMLElement, markup: string): void {
  part.classList.remove('stale');
  if (shown.get(part) === markup) return;
  shown.set(part, markup);
  const open = [...part.querySelectorAll('details')].map((details) => details.open);
  const focused = [...part.querySelectorAll(FOCUSABLE)].indexOf(document.activeElement!);
  part.innerHTML = markup;
  part.querySelectorAll('details').forEach((details, k) => (details.open = open[k] ?? false));
  part.querySelectorAll<HTMLElement>(FOCUSABLE)[focused]?.focus({ preventScroll: true });
}

export function showParts(parts: Parts): void {
  for (const part of partsIn(document)) if (part.dataset.part! in parts) fill(part, parts[part.dataset.part!]);
}

export function markStale(root: ParentNode): void {
  for (const part of partsIn(root)) part.classList.add('stale');
}

export function clearParts(root: ParentNode): void {
  for (const part of partsIn(root)) fill(part, '');
}
