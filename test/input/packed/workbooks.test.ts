import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { rowTexts } from '../../../src/input/cells/grid.js';
import { openFile } from '../../../src/input/files/open-file.js';
import { readData } from '../../../src/input/read-data.js';
import { workbook } from '../files.js';

const [BOOK, LINKS, STYLES] = ['xl/workbook.xml', 'xl/_rels/workbook.xml.rels', 'xl/styles.xml'];
const SHEET = 'xl/worksheets/sheet0.xml';
const PRICES = [
  ['Date', 'A', 'B'],
  [new Date('2024-01-15'), 100, 50],
  [new Date('2024-01-16'), 110, 51],
  [new Date('2024-01-17'), 99, 61.2],
];
const READING = { assets: ['A', 'B'], dates: ['2024-01-16', '2024-01-17'], lastPrices: [99, 61.2], warnings: [] };

type Edits = Record<string, (xml: string) => string>;

function edited(edits: Edits) {
  const parts = unzipSync(workbook({ Prices: PRICES }).bytes);
  for (const [path, edit] of Object.entries(edits)) parts[path] = strToU8(edit(strFromU8(parts[path] ?? strToU8(''))));
  return { name: 'book.xlsx', bytes: zipSync(parts) };
}

const link = (kind: string, target: string) => (xml: string) =>
  xml.replace('</Rel', `<Relationship Id="new" Type="http://example.com/${kind}" Target="${target}"/></Rel`);
const addRows = (rows: string): Edits => ({ [SHEET]: (xml) => xml.replace('</sheetData>', `${rows}</sheetData>`) });

async function firstRow(cells: string, edits: Edits = {}) {
  const sheet = () => `<worksheet><sheetData><row>${cells}</row></sheetData></worksheet>`;
  const [{ grid }] = await openFile(edited({ ...edits, [SHEET]: sheet }), {});
  return rowTexts(grid, 0);
}

afterEach(() => vi.unstubAllEnvs());

describe('the layout of a workbook', () => {
  it.each<[string, Edits]>([
    ['no references', { [SHEET]: (xml) => xml.replace(/ r="\w+"/g, '') }],
    ['references on some cells', { [SHEET]: (xml) => xml.replace(/ r="[AC]?\d"/g, '') }],
    ['prefixed elements', { [SHEET]: (xml) => xml.replace(/<(\/?)/g, '<$1x:').replace('xmlns', 'xmlns:x') }],
    ['indented XML with a mark', { [SHEET]: (xml) => `\ufeff<?xml version="1.0"?>\n${xml.replaceAll('><', '>\n <')}` }],
    ['an absolute path in other case', { [LINKS]: (xml) => xml.replace('"worksheets/s', '"/xl/Worksheets/S') }],
    ['a link to strings that are not there', { [LINKS]: link('sharedStrings', 'sharedStrings.xml') }],
    ['a far cell with only a style', addRows('<row r="1048576"><c r="XFD1048576" s="1"/></row>')],
    ['a far note', addRows('<row r="1048576"><c r="XFD1048576" t="str"><v>end</v></c></row>')],
  ])('%s', async (_, edits) => {
    expect(await readData(edited(edits))).toMatchObject(READING);
  });

  it('passes over a chart sheet, but counts it among the tabs', async () => {
    const book = edited({
      [BOOK]: (xml) => xml.replace('<sheets>', '<sheets><sheet name="Chart" sheetId="9" r:id="new"/>'),
      [LINKS]: link('chartsheet', 'chartsheets/sheet1.xml'),
    });
    expect(await readData(book)).toMatchObject(READING);
    expect(await readData(book, { sheet: 2 })).toMatchObject(READING);
    await expect(readData(book, { sheet: 'chart' })).rejects.toThrow(/has a chart.*one of "Prices"/);
  });

  it('keeps the grid small around a far cell, and names its true place', async () => {
    const [{ grid }] = await openFile(edited(addRows('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>')), {});
    const width = grid.seek(grid.rowCount - 1);
    expect(grid.rowCount * width).toBeLessThan(1000);
    expect(grid.text(width - 1)).toBe('1');
    expect(grid.place(grid.rowCount - 1, width - 1)).toBe('book.xlsx, row 1048576, column 16384');
  });

  it.each<[Edits, RegExp]>([
    [{ [SHEET]: (xml) => xml.slice(0, xml.indexOf('<row r="4"')) }, /Cannot open the workbook/],
    [{ [LINKS]: (xml) => xml.replace('sheet0', 'gone') }, /gone.xml" is missing/],
    [addRows('<row><c t="s"><v>7</v></c></row>'), /shared text "7" is missing/],
    [addRows('<row r="9999999999"><c><v>7</v></c></row>'), /outside a sheet/],
    [{ [SHEET]: (xml) => xml.replace('<v>110</v>', '<f>B2*1.1</f><v/>') }, /row 3, column 2.*never calculated/],
  ])('refuses what it cannot read, %#', async (edits, message) => {
    await expect(readData(edited(edits))).rejects.toThrow(message);
  });
});

describe('the cells of a workbook', () => {
  // 45306 is 15 January 2024, and the 1904 system is 1462 days behind.
  it.each([
    ['1', 43844],
    ['true', 43844],
    ['false', 45306],
  ])('counts days with date1904="%s"', async (flag, days) => {
    const edits: Edits = { [BOOK]: (xml) => xml.replace('<sheets>', `<workbookPr date1904="${flag}"/><sheets>`) };
    expect(await firstRow(`<c s="1"><v>${days}</v></c>`, edits)).toEqual(['2024-01-15']);
  });

  it.each(['Pacific/Auckland', 'America/Los_Angeles'])('keeps the day of ISO cells in %s', async (zone) => {
    vi.stubEnv('TZ', zone);
    const written = ['2024-01-15', '2024-01-16T00:00:00.000', '2024-01-17T00:00:00+09:00'];
    const sheet = (xml: string) => xml.replace(/s="1"><v>\d+/g, () => `s="1" t="d"><v>${written.shift()}`);
    expect(await readData(edited({ [SHEET]: sheet }))).toMatchObject(READING);
  });

  it.each([
    ['[$-409]d\\-mmm\\-yy;@', 45306, '2024-01-15'],
    ['yyyy-mm-dd hh:mm:ss.000', 45306.5, '2024-01-15T12:00:00'],
    ['yyyy&quot;年&quot;m&quot;月&quot;', 45305.9999999, '2024-01-15'],
    ['d/m/yyyy', 31, '1900-01-31'],
    ['d/m/yyyy', 20240115, '20240115'],
    ['h:mm', 0.75, '18:00:00'],
    ['#,##0.00 USD', 101.5, '101.5'],
    ['[Red]General&quot; days&quot;', 101.5, '101.5'],
  ])('reads the format %s of %d', async (code, value, text) => {
    const format = `<numFmts><numFmt numFmtId="164" formatCode="${code}"/></numFmts><cellXfs`;
    const edits: Edits = { [STYLES]: (xml) => xml.replace('"14"', '"164"').replace('<cellXfs', () => format) };
    expect(await firstRow(`<c s="1"><v>${value}</v></c>`, edits)).toEqual([text]);
  });

  it('reads shared and rich text, escapes, and the results of formulas', async () => {
    const strings = '<sst><si/><si><r><t>S&amp;P</t></r><r><t>_x000D_&#53;00</t></r><rPh><t>x</t></rPh></si></sst>';
    const cells =
      '<c t="s"><v>1</v></c><c/><c t="str"><f>""</f><v/></c><c><f>1+1</f><v>2</v></c><c t="str"><v>007</v></c>';
    const edits = { [LINKS]: link('sharedStrings', 'text.xml'), 'xl/text.xml': () => strings };
    expect(await firstRow(cells, edits)).toEqual(['S&P 500', '', '', '2', '007']);
  });
});
