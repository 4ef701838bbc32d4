import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { PAGES, withFlagTables } from '../../scripts/flag-tables.js';
import { ENTRIES, flagOf } from '../../src/portfolio/settings/table.js';
import { FENCED, pagesIn, read } from './pages.js';

/** As GitHub makes them from the headings. */
function anchorsOf(text: string): string[] {
  return [...text.replace(FENCED, '').matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function brokenLinks(page: string, text: string): string[] {
  const prose = text.replace(FENCED, '').replace(/`[^`]*`/g, '');
  const links = [...prose.matchAll(/(?:\]\(|\b(?:src|srcset|href)=")([^\s)"]+)/g)].map(([, link]) => link);
  return links.filter((link) => {
    if (/^[a-z]+:/.test(link)) return false;
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(read(target)).includes(anchor));
  });
}

describe('links', () => {
  it.each([...pagesIn('.'), ...pagesIn('data'), ...pagesIn('docs', true)])('resolve in %s', (page) => {
    expect(brokenLinks(page, read(page))).toEqual([]);
  });

  it('count as broken without their file or heading', () => {
    const text = '[a](models.md#means) [`b`](models.md#ends) [c](#views) [d](#vistas) <img src="no.png"> `[e](code)`';
    expect(brokenLinks('docs/allocate.md', text)).toEqual(['models.md#ends', '#vistas', 'no.png']);
  });
});

describe('the tables of flags', () => {
  it.each(PAGES)('are up to date in %s (npm run docs rewrites them)', (page) => {
    expect(read(page)).toBe(withFlagTables(read(page)));
  });

  it('list every setting once', () => {
    const listed = PAGES.flatMap((page) => [...read(page).matchAll(/^\|`(--[a-z-]+)/gm)].map(([, flag]) => flag));
    expect(listed.sort()).toEqual(ENTRIES.map(([name]) => flagOf(name)).sort());
  });
});
