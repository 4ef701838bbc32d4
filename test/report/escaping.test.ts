import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { chartSvg } from '../../src/report/parts/chart.js';
import { csvText } from '../../src/report/parts/csv.js';
import { htmlPage, htmlTable } from '../../src/report/parts/html.js';
import { markdownTable } from '../../src/report/parts/markdown.js';

const NAME = '<b>R&D</b> "x"';

it('keeps names as text in a page and in its charts', async () => {
  const chart = await chartSvg({
    data: { values: [{ name: NAME, y: 1 }] },
    mark: 'bar',
    encoding: { x: { field: 'name' }, y: { field: 'y', type: 'quantitative' } },
  });
  const page = htmlPage(NAME, [htmlTable([[NAME], [NAME]]), chart]);
  expect(page).toContain('<svg');
  expect(page).toContain('&#60;b&#62;R&#38;D');
  expect(page).not.toContain('<b>');
});

it('writes CSV that reads back, with formulas disarmed and negative numbers left alone', () => {
  const text = csvText([['=1+1', ' @a', '-x', 'a,"b"\nc', -1.5, null]]);
  expect(parse(text)).toEqual([["'=1+1", "' @a", "'-x", 'a,"b"\nc', '-1.5', '']]);
});

it('keeps a name inside its Markdown cell', () => {
  expect(markdownTable(['a'], [['x|y\n[z](u) <i>']])).toBe('| a |\n|---|\n| x\\|y \\[z\\](u) \\<i\\> |');
});
