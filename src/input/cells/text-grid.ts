import { InputError } from '../../errors.js';
import { bytesOf, textOf } from '../../text/bytes.js';
import { cleanText, type Grid } from './grid.js';
import { checkCells } from '../limits.js';
import type { DecimalMark } from '../options.js';

const [TAB, LF, CR, SPACE, QUOTE, PLUS, COMMA, MINUS, POINT, ZERO] = bytesOf('\t\n\r "+,-.0');
/** Separates the cells of a row whose quotes are taken off. */
const UNIT_SEPARATOR = '\x1f';
/** Where this many bytes follow a line's last quote, as after a quoted date, only the start is parsed. */
const LONG_TAIL = 512;
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Finds the next `byte`, or else the end. Positions must not go back, since no stretch is searched twice. */
function finder(bytes: Uint8Array, byte: number): (from: number) => number {
  let found = -1;
  return (from) => {
    if (found < from && (found = bytes.indexOf(byte, from)) < 0) found = bytes.length;
    return found;
  };
}

/**
 * Delimited UTF-8 text, with any line end and ragged rows. `csv-parse` reads the lines that have quotes. Of the others
 * only the start is kept: a parser that makes a string of every cell needs several times the time and memory.
 */
export class TextGrid implements Grid {
  readonly startsWithHeader = false;
  rowCount = 0;
  private rowStarts: Int32Array = new Int32Array(1024);
  private cellStarts: Int32Array = new Int32Array(64);
  private cellEnds: Int32Array = new Int32Array(64);
  private width = 0;
  /** The cells of each row that had quotes, at the row's own position, and zeros elsewhere. */
  private unquoted?: Uint8Array;
  /** Where the current row is: in `source` or in `unquoted`. */
  private bytes: Uint8Array;

  private constructor(
    readonly name: string,
    private readonly source: Uint8Array,
    readonly delimiter: string,
  ) {
    this.bytes = source;
  }

  static async open(name: string, source: Uint8Array, delimiter: string): Promise<TextGrid> {
    const grid = new TextGrid(name, source, delimiter);
    grid.findRows(source.includes(QUOTE) ? await import('./quoted-rows.js') : null);
    return grid;
  }

  seek(row: number): number {
    let at = this.rowStarts[row];
    const bytes = (this.bytes = this.unquoted?.[at] ? this.unquoted : this.source);
    const { length } = bytes;
    const separator = (bytes === this.source ? this.delimiter : UNIT_SEPARATOR).charCodeAt(0);
    for (let width = 0; ; at++) {
      while (at < length && (bytes[at] === SPACE || (bytes[at] === TAB && separator !== TAB))) at++;
      const start = at;
      for (; at < length; at++) {
        const byte = bytes[at];
        if (byte === separator || byte === LF || byte === CR) break;
      }
      let end = at;
      while (end > start && (bytes[end - 1] === SPACE || bytes[end - 1] === TAB)) end--;
      if (width === this.cellStarts.length) {
        this.cellStarts = this.doubled(this.cellStarts);
        this.cellEnds = this.doubled(this.cellEnds);
      }
      this.cellStarts[width] = start;
      this.cellEnds[width++] = end;
      if (at === length || bytes[at] !== separator) return (this.width = width);
    }
  }

  text(column: number): string {
    if (column >= this.width) return '';
    const start = this.cellStarts[column];
    const end = this.cellEnds[column];
    return start === end ? '' : cleanText(textOf(this.bytes, start, end));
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
      const text = textOf(bytes, start, end);
      const value = Number(mark === 'point' ? text : text.replace(',', '.'));
      return Number.isFinite(value) ? value : NaN;
    }
    return (bytes[start] === MINUS ? -digits : digits) / POWERS_OF_TEN[decimals];
  }

  place(row: number, column?: number): string {
    const { source } = this;
    let line = 1;
    for (let at = 0, end = this.rowStarts[row]; at < end; at++) {
      if (source[at] === LF || (source[at] === CR && source[at + 1] !== LF)) line++;
    }
    return `${this.name}, line ${line}${column === undefined ? '' : `, column ${column + 1}`}`;
  }

  private findRows(parser: typeof import('./quoted-rows.js') | null): void {
    const { source } = this;
    const [delimiter, separator] = bytesOf(this.delimiter + UNIT_SEPARATOR);
    let start = 0;
    const [nextLf, nextCr, nextQuote] = [LF, CR, QUOTE].map((byte) => finder(source, byte));
    const lineEnd = (): number => Math.min(nextLf(start), nextCr(start));
    const nextLine = (end: number): number => end + (source[end] === CR && source[end + 1] === LF ? 2 : 1);
    const keep = (cells: readonly string[], tail: Uint8Array): void => {
      // The cells never take more room than they did in quotes.
      const head = bytesOf(cells.map((cell) => cell.replace(/\p{Cc}/gu, ' ')).join(UNIT_SEPARATOR));
      const row = (this.unquoted ??= new Uint8Array(source.length + 1)).subarray(start);
      row.set(head);
      for (let at = 0; at < tail.length; at++) row[head.length + at] = tail[at] === delimiter ? separator : tail[at];
      row[head.length + tail.length] = LF;
      this.addRow(start);
    };
    /** Where the long part without quotes begins, or -1. The line must have a quote. */
    const tailStart = (end: number): number => {
      if (end - start < LONG_TAIL || delimiter === SPACE) return -1;
      const at = source.indexOf(delimiter, source.lastIndexOf(QUOTE, end - 1));
      return end - at > LONG_TAIL ? at : -1;
    };
    const readQuoted = parser?.quotedRowReader(source, this.delimiter, (cells, end) => {
      keep(cells, source.subarray(0, 0));
      start = end;
      return nextQuote(start) < lineEnd() && tailStart(lineEnd()) < 0;
    });
    while (start < source.length) {
      const end = lineEnd();
      const tail = nextQuote(start) < end ? tailStart(end) : -1;
      const cells = tail >= 0 && parser?.leadingCells(textOf(source, start, tail), this.delimiter);
      if (cells) {
        keep(cells, source.subarray(tail, end));
        start = nextLine(end);
        continue;
      }
      if (readQuoted && nextQuote(start) < end) {
        const column = readQuoted(start, nextLine(end));
        if (column === null) continue;
        throw new InputError(
          `${this.place(this.addRow(start), column)}: a quote opens here and never closes. Remove it.`,
        );
      }
      this.addRow(start);
      start = nextLine(end);
    }
  }

  private addRow(start: number): number {
    if (this.rowCount === this.rowStarts.length) this.rowStarts = this.doubled(this.rowStarts);
    this.rowStarts[this.rowCount] = start;
    return this.rowCount++;
  }

  private doubled(array: Int32Array): Int32Array {
    checkCells(this.name, array.length);
    const larger = new Int32Array(2 * array.length);
    larger.set(array);
    return larger;
  }
}
