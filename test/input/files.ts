import { strToU8, zipSync } from 'fflate';
import { expect } from 'vitest';
import { readData, type ReadOptions } from '../../src/input/read-data.js';

/** A file from text whose lines may be indented. */
export function file(text: string, name = 'test.csv') {
  return { name, bytes: Buffer.from(text.replace(/^\n/, '').replace(/^ +/gm, '')) };
}

export function read(text: string, options?: ReadOptions, name?: string) {
  return readData(file(text, name), options);
}

export function expectReturns(actual: ArrayLike<number>, expected: number[], digits = 10) {
  expect(Array.from(actual)).toEqual(
    expected.map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, digits))),
  );
}

/** `count` weekdays from Monday 2024-01-01, or from `start`. */
export function weekdays(count: number, start = '2024-01-01') {
  const days: string[] = [];
  for (const day = new Date(start); days.length < count; day.setUTCDate(day.getUTCDate() + 1)) {
    if (day.getUTCDay() % 6 !== 0) days.push(day.toISOString().slice(0, 10));
  }
  return days;
}

type Cell = string | number | Date | null;

/** The smallest .xlsx (ECMA-376) that holds these sheets. */
export function workbook(sheets: Record<string, Cell[][]>, name = 'book.xlsx') {
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const relations = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const cellXml = (cell: Cell, place: string) => {
    if (cell === null) return '';
    if (cell instanceof Date) return `<c r="${place}" s="1"><v>${cell.getTime() / 86_400_000 + 25_569}</v></c>`;
    if (typeof cell === 'number') return `<c r="${place}"><v>${cell}</v></c>`;
    if (cell === '#N/A') return `<c r="${place}" t="e"><v>#N/A</v></c>`;
    return `<c r="${place}" t="inlineStr"><is><t>${cell}</t></is></c>`;
  };
  const rowXml = (cells: Cell[], row: number) =>
    `<row r="${row + 1}">${cells.map((cell, column) => cellXml(cell, String.fromCharCode(65 + column) + (row + 1))).join('')}</row>`;
  const names = Object.keys(sheets);
  const parts: Record<string, string> = {
    'xl/workbook.xml': `<workbook ${main} xmlns:r="${relations}"><sheets>${names.map((sheet, at) => `<sheet name="${sheet}" sheetId="${at + 1}" r:id="r${at}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, at) => `<Relationship Id="r${at}" Type="${relations}/worksheet" Target="worksheets/sheet${at}.xml"/>`).join('')}<Relationship Id="s" Type="${relations}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': `<styleSheet ${main}><cellXfs count="2"><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
  };
  names.forEach((sheet, at) => {
    parts[`xl/worksheets/sheet${at}.xml`] =
      `<worksheet ${main}><sheetData>${sheets[sheet].map(rowXml).join('')}</sheetData></worksheet>`;
  });
  return { name, bytes: zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)]))) };
}
