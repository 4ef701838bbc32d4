import { CsvError, parse, type Options } from 'csv-parse/sync';
import { textOf } from '../../text/bytes.js';

const LINE_ENDS = ['\r\n', '\n', '\r'];
const [LF, CR, QUOTE] = [10, 13, 34];
/** The parser is given whole lines of about this many bytes at a time. No cell spans more. */
const WINDOW = 1 << 15;
const STOP = Symbol('stop');

/** Takes a row's cells and the position after its line end. Returns whether the next row is wanted too. */
type RowTaker = (cells: string[], end: number) => boolean;

/** Reads one row or more from the line that spans `start` to `end`, or returns the column of a quote that never closes. */
type RowReader = (start: number, end: number) => number | null;

const optionsFor = (delimiter: string): Options => ({
  delimiter,
  record_delimiter: LINE_ENDS,
  relax_quotes: true,
  relax_column_count: true,
  ltrim: true,
});

/** The cells of the start of a line. Null if a quote is still open at its end, or is followed by text. */
export function leadingCells(text: string, delimiter: string): string[] | null {
  try {
    return parse(text, { ...optionsFor(delimiter), rtrim: true })[0];
  } catch (error) {
    if (error instanceof CsvError) return null;
    throw error;
  }
}

export function quotedRowReader(bytes: Uint8Array, delimiter: string, take: RowTaker): RowReader {
  const isSpaced = delimiter === ' ';
  const options = optionsFor(delimiter);
  // A run of spaces is one delimiter, so an empty cell counts only in quotes.
  if (isSpaced && bytes.some((byte, at) => byte === QUOTE && bytes[at + 1] === QUOTE))
    options.cast = (cell, { quoting }) => cell || (quoting ? ' ' : '');

  const read = (start: number, end: number, rtrim: boolean): CsvError | null => {
    let hasRow = false;
    const onRecord: Options['on_record'] = (cells, info) => {
      hasRow = true;
      const kept = isSpaced ? cells.filter((cell, at) => cell !== '' || at === cells.length - 1) : cells;
      // Each row of another width than the first costs the parser an error object, so it starts afresh.
      if (!take(kept, start + info.bytes) || info.error) throw STOP;
      return null;
    };
    try {
      parse(textOf(bytes, start, end), { ...options, rtrim, on_record: onRecord });
    } catch (error) {
      if (error instanceof CsvError) return hasRow ? null : error;
      if (error !== STOP) throw error;
    }
    return null;
  };
  // Text may follow a closing quote, as in `"A" shares`, but only within one line: across lines, that quote opens a
  // later cell, and the rows between would be lost.
  return (start, end) => {
    let last = Math.min(bytes.length, end + WINDOW);
    while (last < bytes.length && bytes[last - 1] !== LF && (bytes[last - 1] !== CR || bytes[last] === LF)) last++;
    const fault = read(start, last, true) && read(start, end, false);
    return fault && Number(fault.column);
  };
}
