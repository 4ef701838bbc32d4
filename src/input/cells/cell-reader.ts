import { InputError } from '../../errors.js';
import type { Grid } from './grid.js';
import { isMissing, parseNumber } from './numbers.js';
import type { DecimalMark } from '../options.js';
import { counted, quote } from '../../text/wording.js';

/** Numbers that data vendors write for "no value". */
const SENTINELS = [-99.99, -999, -999.99, -9999, -99999];

/** Reads the cells of a table into series, and keeps note of what it could not read. */
export class CellReader {
  /** The columns in which a percent sign was seen. */
  readonly percentColumns = new Set<number>();
  /** For each column, the first row with text that is neither a number nor a mark for a missing one. */
  readonly unreadable = new Map<number, number>();
  private readonly missingTexts: Set<string>;
  private readonly missingNumbers: number[];
  private conflicts = 0;
  private firstConflict = { row: 0, column: 0 };
  private lastConflictRow = -1;

  constructor(
    private readonly grid: Grid,
    private readonly mark: DecimalMark,
    missing: readonly string[] = [],
  ) {
    this.missingTexts = new Set(missing.map((text) => String(text).toLowerCase()));
    this.missingNumbers = missing.map((text) => parseNumber(String(text), 'point')).filter(Number.isFinite);
  }

  /** Stores a cell of the grid's current row, which is `row`, at `values[slot]`. */
  store(row: number, column: number, values: Float64Array, slot: number): void {
    let value = this.grid.plainNumber(column, this.mark);
    if (Number.isNaN(value)) value = this.readText(row, column);
    if (Number.isNaN(value) || (value < -99 && SENTINELS.includes(value))) return;
    if (this.missingNumbers.length > 0 && this.missingNumbers.includes(value)) return;
    if (!Number.isNaN(values[slot]) && values[slot] !== value && row !== this.lastConflictRow) {
      if (this.conflicts++ === 0) this.firstConflict = { row, column };
      this.lastConflictRow = row;
    }
    values[slot] = value;
  }

  refuseUnreadable(column: number): void {
    const row = this.unreadable.get(column);
    if (row === undefined) return;
    this.grid.seek(row);
    const text = this.grid.text(column);
    const other = this.mark === 'point' ? 'comma' : 'point';
    const remedy = Number.isNaN(parseNumber(text, other))
      ? `is not a number. Correct it, or give --missing ${quote(text)} if it stands for no value`
      : `has a decimal ${other}, but the file is read with a decimal ${this.mark}. Correct it, or give --decimal ${other}`;
    throw new InputError(`${this.grid.place(row, column)}: ${quote(text)} ${remedy}.`);
  }

  /** A stray repeat of a date is a correction; many mean that the table's shape is misunderstood. */
  reportConflicts(rowCount: number, warnings: string[]): void {
    if (this.conflicts === 0) return;
    const { row, column } = this.firstConflict;
    const fault = `${this.grid.place(row, column)}: an earlier row gives another value for this asset and date (${counted(this.conflicts, 'such row')})`;
    if (this.conflicts > Math.max(1, rowCount / 20)) {
      throw new InputError(
        `${fault}. Give --id-column if a column tells the assets apart, or --date-column if the dates are elsewhere.`,
      );
    }
    warnings.push(`${fault}. The one further down the file is used.`);
  }

  private readText(row: number, column: number): number {
    const text = this.grid.text(column);
    if (text === '') return NaN;
    const value = parseNumber(text, this.mark);
    if (Number.isNaN(value)) {
      const isKnown = isMissing(text) || this.missingTexts.has(text.toLowerCase());
      if (!isKnown && !this.unreadable.has(column)) this.unreadable.set(column, row);
    } else if (text.includes('%')) {
      if (SENTINELS.some((sentinel) => sentinel / 100 === value)) return NaN;
      this.percentColumns.add(column);
    }
    return value;
  }
}
