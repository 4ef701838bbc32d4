import type { PortfolioSettings } from '../portfolio/settings.js';
import { markup, type Html } from './html.js';

// Parts that the pages of `allocate` and `backtest` share.

export const PAGE_STYLE = `
.lead { font-size: 1.1rem; }
details { margin: .75rem 0; }
summary { cursor: pointer; color: var(--accent); }
td.text:first-child, th.text:first-child { position: sticky; left: 0; }
td.text:first-child { background: #fff; white-space: normal; min-width: 6.5rem; max-width: 16rem; overflow-wrap: anywhere; }
`;

export function cards(figures: readonly (readonly [figure: string, label: string])[]): Html {
  return markup`<div class="cards">${figures.map(([figure, label]) => markup`<div><strong>${figure}</strong>${label}</div>`)}</div>\n`;
}

export function warningsPart(warnings: readonly string[]): Html {
  return markup`${warnings.map((warning) => markup`<p class="warning">${warning}</p>\n`)}`;
}

/** The settings as a file that `--settings` reads. */
export function settingsPart(settings: PortfolioSettings): Html {
  const lines = Object.entries(settings)
    .filter(([, value]) => value !== undefined)
    .map(([field, value]) => `  "${field}": ${JSON.stringify(value)}`);
  if (lines.length === 0) return markup`<p class="note">All settings have their defaults.</p>\n`;
  return markup`<details><summary>Settings that were given</summary><pre>{\n${lines.join(',\n')}\n}</pre></details>\n`;
}
