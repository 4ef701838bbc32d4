import type { ReadOptions } from '../options.js';
import { isVolumeHeader, type Field } from '../vocabulary.js';
import { fold } from '../../text/wording.js';

/** A column that holds one field of an asset. */
export interface FieldColumn {
  readonly column: number;
  readonly label: string;
  readonly field: Field | undefined;
}

export interface FieldChoice {
  /** The column that the returns come from, unless a clue serves better. */
  readonly main: FieldColumn;
  /** The unadjusted price, where that is another column. */
  readonly traded?: FieldColumn;
  /** The shares traded, where there is a price to value them at. */
  readonly volume?: FieldColumn;
  /** Where `main` is a bare price, the columns that may show the dividends and splits that it leaves out. */
  readonly clues: readonly FieldColumn[];
}

const TOTALS: readonly Field[] = ['totalReturn', 'totalIndex'];
const PREFERENCE: Record<'wide' | 'long', readonly Field[]> = {
  wide: [...TOTALS, 'adjusted', 'close', 'price', 'index', 'value', 'return', 'priceReturn', 'logReturn'],
  long: [...TOTALS, 'return', 'adjusted', 'priceReturn', 'close', 'price', 'index', 'value', 'logReturn'],
};
const PRICE_FIELDS: readonly Field[] = ['close', 'price', 'adjusted'];
const FACTORS: readonly Field[] = ['splitFactor', 'dividendFactor'];
const CLUES: readonly Field[] = ['totalReturn', 'return', 'change', 'reference', 'previous', ...FACTORS, 'dividend'];

export function isReadable(field: Field | undefined): boolean {
  return field !== undefined && PREFERENCE.wide.includes(field);
}

/** The columns of some fields, in the order of those. Dividends net of tax come after gross ones. */
function ranked(columns: readonly FieldColumn[], fields: readonly Field[]): FieldColumn[] {
  const isNet = ({ label, field }: FieldColumn): number => Number(TOTALS.includes(field!) && /net/i.test(label));
  return fields.flatMap((field) =>
    columns.filter((column) => column.field === field).sort((a, b) => isNet(a) - isNet(b)),
  );
}

/** The other columns that are read along with `main`. One that the user asked for is only adjusted by its factors. */
export function choiceAround(main: FieldColumn, columns: readonly FieldColumn[], isAsked: boolean): FieldChoice {
  const traded = ranked(columns, PRICE_FIELDS).at(0);
  const volume = traded && columns.find((column) => column !== main && isVolumeHeader(column.label));
  if (traded !== main) return { main, traded, volume, clues: [] };
  const clues = main.field === 'adjusted' ? [] : ranked(columns, isAsked ? FACTORS : CLUES);
  const isRepeat = ({ field }: FieldColumn, at: number): boolean =>
    field !== 'return' && field === clues[at - 1]?.field;
  return { main, volume, clues: clues.filter((clue, at) => !isRepeat(clue, at)) };
}

/** Picks among one asset's columns: the one that is asked for, or else the best for computing returns. */
export function chooseField(
  columns: readonly FieldColumn[],
  layout: 'wide' | 'long',
  { valueColumn, values }: ReadOptions,
): FieldChoice | null {
  const wanted = valueColumn?.toString();
  const best = ranked(columns, PREFERENCE[layout]);
  const main =
    wanted === undefined
      ? (best.find(({ field }) => values !== 'prices' || !/return/i.test(field!)) ?? best.at(0))
      : (columns.find(({ label }) => label === wanted) ?? columns.find(({ label }) => fold(label) === fold(wanted)));
  return main ? choiceAround(main, columns, wanted !== undefined) : null;
}

/** The columns to read. A fault in one that is not vital is no reason to refuse the prices. */
export function columnsOf({ main, traded, volume, clues }: FieldChoice): { column: FieldColumn; isVital: boolean }[] {
  return [main, traded, volume, ...clues].flatMap((column) =>
    column ? [{ column, isVital: column === main || column === traded }] : [],
  );
}
