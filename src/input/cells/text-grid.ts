import { InputError } from '../../errors.js';
import { cleanText, type Grid } from './grid.js';
import { checkCells } from '../limits.js';
import type { DecimalMark } from '../options.js';

const [TAB, LF, CR, SPACE, QUOTE, PLUS, COMMA, MINUS, POINT, ZERO] = Buffer.from('\t\n\r "+,-.0');
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

function doubled(array: Int32Array): Int32Array {
  const larger = new Int32Array(2 * array.length);
  larger.set(array);
  return larger;
}

/**
 * Delimited UTF-8 text (RFC 4180, with any line end, ragged rows and stray quotes). It keeps only where each row
 * starts: a parser that makes a string of every cell needs several times the time and memory.
 */
export class TextGrid implements Grid {
  readonly startsWithHeader = false;
  rowCount = 0;
  private rowStarts: Int32Array = new Int32Array(1024);
  private cellStarts: Int32Array = new Int32Array(64);
  private cellEnds: Int32Array = new Int32Array(64);
  private width = 0;
  private readonly separator: number;

  constructor(
    readonly name: string,
    private readonly bytes: Buffer,
    readonly delimiter: string,
  ) {
    this.separator = delimiter.charCodeAt(0);
    const find = (byte: number, from: number): number => {
      const at = bytes.indexOf(byte, from);
      return at < 0 ? bytes.length : at;
    };
    let [nextLf, nextCr, nextQuote] = [-1, -1, -1];
    for (let start = 0; start < bytes.length;) {
      if (this.rowCount === this.rowStarts.length) {
        checkCells(name, this.rowCount);
        this.rowStarts = doubled(this.rowStarts);
      }
      this.rowStarts[this.rowCount++] = start;
      if (nextLf < start) nextLf = find(LF, start);
      if (nextCr < start) nextCr = find(CR, start);
      if (nextQuote < start) nextQuote = find(QUOTE, start);
      let end = Math.min(nextLf, nextCr);
      if (nextQuote < end) end = this.split(start);
      start = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
    }
  }

  seek(row: number): number {
    this.split(this.rowStarts[row]);
    return this.width;
  }

  text(column: number): string {
    if (column >= this.width) return '';
    const start = this.cellStarts[column];
    const end = this.cellEnds[column];
    if (start === end) return '';
    const text = this.bytes.toString('utf8', start, end);
    return cleanText(this.bytes[start - 1] === QUOTE ? text.replaceAll('""', '"') : text);
  }

  plainNumber(column: number, mark: DecimalMark): number {
    if (column >= this.width) return NaN;
    const { bytes } = this;
    const start = this.cellStarts[column];
    const end = this.cellEnds[column];
    const markByte = mark === 'point' ? POINT : COMMA;
    const first = bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
    let digits = 0;
    let markAt = -1;
    for (let at = first; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
      else if (bytes[at] === markByte && markAt < 0) markAt = at;
      else return NaN;
    }
    if (end - first <= (markAt < 0 ? 0 : 1)) return NaN;
    const decimals = markAt < 0 ? 0 : end - markAt - 1;
    // One division of two exact doubles rounds correctly; longer numbers need the full algorithm.
    if (digits > Number.MAX_SAFE_INTEGER || decimals >= POWERS_OF_TEN.length) {
      const text = bytes.toString('latin1', start, end);
      const value = Number(mark === 'point' ? text : text.replace(',', '.'));
      return Number.isFinite(value) ? value : NaN;
    }
    return (bytes[start] === MINUS ? -digits : digits) / POWERS_OF_TEN[decimals];
  }

  place(row: number, column?: number): string {
    const { bytes } = this;
    let line = 1;
    for (let at = 0, end = this.rowStarts[row]; at < end; at++) {
      if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++;
    }
    return `${this.name}, line ${line}${column === undefined ? '' : `, column ${column + 1}`}`;
  }

  /** Records the cells of the row that starts at `at`, and returns where it ends. */
  private split(at: number): number {
    const { bytes, separator } = this;
    const { length } = bytes;
    for (let width = 0; ; at++) {
      while (at < length && (bytes[at] === SPACE || (bytes[at] === TAB && separator !== TAB))) at++;
      let start = at;
      const closing = at < length && bytes[at] === QUOTE ? this.closingQuote(at, width) : -1;
      if (closing >= 0) at = closing + 1;
      for (; at < length; at++) {
        const byte = bytes[at];
        if (byte === separator || byte === LF || byte === CR) break;
      }
      let end = at;
      while (end > start && (bytes[end - 1] === SPACE || bytes[end - 1] === TAB)) end--;
      if (closing >= 0 && end === closing + 1) {
        start++;
        end--;
      }
      if (width === this.cellStarts.length) {
        checkCells(this.name, width);
        this.cellStarts = doubled(this.cellStarts);
        this.cellEnds = doubled(this.cellEnds);
      }
      this.cellStarts[width] = start;
      this.cellEnds[width++] = end;
      if (at === length || bytes[at] !== separator) {
        this.width = width;
        return at;
      }
    }
  }

  private closingQuote(opening: number, column: number): number {
    const { bytes } = this;
    let spansLines = false;
    for (let at = opening + 1; at < bytes.length; at++) {
      if (bytes[at] === LF || bytes[at] === CR) spansLines = true;
      if (bytes[at] !== QUOTE) continue;
      const next = bytes[at + 1] ?? LF;
      if (next === QUOTE) at++;
      else if (!spansLines || next === this.separator || next <= SPACE) return at;
      // Otherwise this quote opens a cell on a later line, and the rows between would be lost.
      else break;
    }
    throw new InputError(`${this.place(this.rowCount - 1, column)}: a quote opens here and never closes. Remove it.`);
  }
}
