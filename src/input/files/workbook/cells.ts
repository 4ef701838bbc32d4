import { quote } from '../../../text/wording.js';
import type { NamedBytes } from '../source.js';
import { fromSerial, percentText, type Shown } from './formats.js';
import { visitXml, type Attributes } from './xml.js';

const [LAST_ROW, LAST_COLUMN] = [2 ** 20, 2 ** 14];

type Value = string | number | boolean | Date;

/** What the cells of all sheets refer to. */
export interface SharedParts {
  readonly strings: readonly string[];
  readonly styles: readonly Shown[];
  /** Whether the writer left the formulas for a spreadsheet to calculate. */
  readonly awaitsCalculation: boolean;
  readonly countsFrom1904: boolean;
}

/** The cells that hold something, with their rows and columns from 0. */
export interface FilledCells {
  readonly values: Value[];
  readonly rows: number[];
  readonly columns: number[];
  /** The first column of each merged range. */
  readonly merged: [top: number, bottom: number, column: number][];
}

/** `rPh` holds the pronunciation of Japanese text, and is no part of it. */
function isShownText(element: string, parent: string): boolean {
  return element === 't' && parent !== 'rPh';
}

export async function readStrings(part: NamedBytes): Promise<string[]> {
  const strings: string[] = [];
  await visitXml(part, {
    open(element) {
      if (element === 'si') strings.push('');
    },
    text(text, element, parent) {
      if (isShownText(element, parent)) strings[strings.length - 1] += text;
    },
  });
  return strings;
}

function valueOf(text: string, { t: type = 'n', s: style = '0' }: Attributes, shared: SharedParts): Value {
  if (text.trim() === '' || type === 'e') return '';
  if (type === 'b') return isTrue(text);
  // The day stays as it is written: a workbook has no time zone.
  if (type === 'd') return text.trim().replace(/T00:00(:00(\.0+)?)?Z?$/, '');
  if (type === 's') {
    const string = shared.strings[Number(text)];
    if (string === undefined) throw new Error(`shared text ${quote(text)} is missing`);
    return string;
  }
  const number = type === 'n' ? Number(text) : NaN;
  if (Number.isNaN(number)) return text;
  const shown = shared.styles[Number(style)];
  if (shown === 'percent') return percentText(number);
  return shown === 'date' ? fromSerial(number, shared.countsFrom1904) : number;
}

export function isTrue(text: string = ''): boolean {
  return /^\s*(1|true|on)\s*$/i.test(text);
}

/** A is 1, and AA is 27. */
function columnNumber(letters: string): number {
  let column = 0;
  for (let at = 0; at < letters.length; at++) column = 26 * column + (letters.charCodeAt(at) & 31);
  return column;
}

export async function readCells(part: NamedBytes, shared: SharedParts): Promise<FilledCells> {
  const cells: FilledCells = { values: [], rows: [], columns: [], merged: [] };
  const zeroFormulas = new Map<number, string>();
  let hasResults = !shared.awaitsCalculation;
  let [row, column] = [0, 0];
  let cell: Attributes = {};
  let content = '';
  let formula: string | null = null;
  await visitXml(part, {
    // A row or a cell without a reference follows the one before it.
    open(element, attributes, parent) {
      if (element === 'row' && parent === 'sheetData') [row, column] = [Number(attributes().r || row + 1), 0];
      else if (element === 'f') formula = '';
      else if (element === 'is') content = '';
      else if (element === 'mergeCell') {
        const [, letters, top, bottom] = /^([a-z]+)(\d+):[a-z]+(\d+)$/i.exec(attributes().ref ?? '') ?? [];
        if (letters) cells.merged.push([Number(top) - 1, Number(bottom) - 1, columnNumber(letters) - 1]);
      } else if (element === 'c') {
        cell = attributes();
        content = '';
        formula = null;
        const reference = /^\$?([a-z]*)\$?(\d*)$/i.exec(cell.r ?? '');
        if (!reference) throw new Error(`${quote(cell.r!)} names no cell`);
        column = columnNumber(reference[1]) || column + 1;
        row = Number(reference[2]) || row;
      }
    },
    text(text, element, parent) {
      // An inline string replaces the value that some writers put beside it.
      if ((element === 'v' && !(cell.t === 'inlineStr' && content)) || isShownText(element, parent)) content += text;
      else if (element === 'f') formula += text;
    },
    close(element) {
      if (element !== 'c') return;
      // Libraries save formulas without results, and a blank in their place would pass for a gap in the data.
      const isUncalculated = formula !== null && content === '' && cell.t !== 'str';
      const note = formula === null ? '' : `=${formula} (never calculated)`;
      const value = isUncalculated ? note : valueOf(content, cell, shared);
      if (value === '') return;
      if (!(Number.isInteger(row) && row >= 1 && row <= LAST_ROW && column <= LAST_COLUMN))
        throw new Error(`row ${row}, column ${column} is outside a sheet`);
      if (note && content === '0') zeroFormulas.set(cells.values.length, note);
      else if (note && !isUncalculated) hasResults = true;
      cells.values.push(value);
      cells.rows.push(row - 1);
      cells.columns.push(column - 1);
    },
  });
  // XlsxWriter saves 0 as the result of every formula.
  if (!hasResults) for (const [at, note] of zeroFormulas) cells.values[at] = note;
  return cells;
}
