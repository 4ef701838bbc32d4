import type { PortfolioSettings } from '../../portfolio/settings/table.js';
import { markup, type Html } from './html.js';

// Parts that the pages of `allocate` and `backtest` share.

const OPEN_WARNINGS = 2;

export const PAGE_STYLE = `
.lead { font-size: 1.1rem; }
div.warning { font-size: .9rem; }
div.warning ul, div.warning details { margin: .25rem 0; }
.cards strong { overflow-wrap: anywhere; }
.grid > figure:only-child { max-width: 31rem; }
.grid > div { min-width: 0; }
.grid table { min-width: 100%; font-size: .8rem; }
.grid th, .grid td { padding-inline: .35rem; }
details { margin: .75rem 0; }
summary { cursor: pointer; color: var(--accent); }
td.text:first-child, th.text:first-child { position: sticky; left: 0; }
td.text:first-child { background: #fff; white-space: normal; min-width: 6.5rem; max-width: 16rem; overflow-wrap: anywhere; }
@media (min-width: 42rem) and (max-width: 65rem) { .cards { grid-template-columns: repeat(3, 1fr); } }
@media (max-width: 30rem) {
  table { font-size: .78rem; }
  th, td { padding: .3rem .35rem; }
  td.text:first-child { min-width: 4.8rem; }
  .grid table { font-size: .7rem; }
  .grid th, .grid td, .grid td.text { padding-inline: .2rem; min-width: 0; white-space: nowrap; }
}
`;

export function cards(figures: readonly (readonly [figure: string, label: string])[]): Html {
  return markup`<div class="cards">${figures.map(([figure, label]) => markup`<div><strong>${figure}</strong>${label}</div>`)}</div>\n`;
}

/** Warnings come in the order of the work, so the last ones concern the result and the first ones the data. */
export function warningsPart(warnings: readonly string[]): Html | false {
  const list = (items: readonly string[]): Html => markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;
  const earlier = warnings.length > OPEN_WARNINGS + 1 ? warnings.slice(0, -OPEN_WARNINGS) : [];
  const more =
    earlier.length > 0 && markup`<details><summary>${earlier.length} more warnings</summary>${list(earlier)}</details>`;
  return warnings.length > 0 && markup`<div class="warning">${list(warnings.slice(earlier.length))}${more}</div>\n`;
}

/** The settings as a file that `--settings` reads. */
export function settingsPart(settings: PortfolioSettings): Html {
  const lines = Object.entries(settings)
    .filter(([, value]) => value !== undefined)
    .map(([field, value]) => `  "${field}": ${JSON.stringify(value)}`);
  if (lines.length === 0) return markup`<p class="note">All settings have their defaults.</p>\n`;
  return markup`<details><summary>Settings that were given</summary><pre>{\n${lines.join(',\n')}\n}</pre></details>\n`;
}
