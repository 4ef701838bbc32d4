import type { CellReader } from '../cells/cell-reader.js';
import type { Series } from '../panel.js';
import { isVolumeHeader, type Field } from '../vocabulary.js';
import { fold } from '../../text/wording.js';

/** A column that holds one field of an asset. */
export interface FieldColumn {
  readonly column: number;
  readonly label: string;
  readonly field: Field | undefined;
}

export interface FieldChoice {
  /** The column that the returns come from. */
  readonly main: FieldColumn;
  /** The unadjusted price, where that is another column. */
  readonly traded?: FieldColumn;
  /** The shares traded, where there is a price to value them at. */
  readonly volume?: FieldColumn;
}

// A total-return index ranks below the price: vendors fill it in on holidays, and it gives no price to trade at.
const PREFERENCE: Record<'wide' | 'long', readonly Field[]> = {
  wide: ['totalReturn', 'adjusted', 'close', 'price', 'index', 'value', 'return', 'logReturn'],
  long: ['totalReturn', 'return', 'adjusted', 'close', 'price', 'index', 'value', 'logReturn'],
};
const PRICE_FIELDS: readonly Field[] = ['close', 'price', 'adjusted'];

export function isReadable(field: Field | undefined): boolean {
  return field !== undefined && PREFERENCE.wide.includes(field);
}

function firstOf(columns: readonly FieldColumn[], fields: readonly Field[]): FieldColumn | undefined {
  return fields.flatMap((field) => columns.filter((column) => column.field === field))[0];
}

/** Picks among one asset's columns: the one that is asked for, or else the best for computing returns. */
export function chooseField(
  columns: readonly FieldColumn[],
  layout: 'wide' | 'long',
  wanted?: string,
): FieldChoice | null {
  const main =
    wanted === undefined
      ? firstOf(columns, PREFERENCE[layout])
      : (columns.find(({ label }) => label === wanted) ?? columns.find(({ label }) => fold(label) === fold(wanted)));
  if (!main) return null;
  const traded = firstOf(columns, PRICE_FIELDS);
  const volume = traded && columns.find((column) => column !== main && isVolumeHeader(column.label));
  return traded && traded !== main ? { main, traded, volume } : { main, volume };
}

/** CRSP marks a price that is the middle of bid and ask with a minus sign. */
function unsigned(values: Float64Array, { label }: FieldColumn): Float64Array {
  if (/^(dly|mth|alt)?prc$/i.test(label)) values.set(values.map(Math.abs));
  return values;
}

/** Makes an asset's series from its chosen columns. One with nothing in the main column falls back on its price. */
export function seriesOf(
  name: string,
  choice: FieldChoice,
  { percentColumns }: CellReader,
  times: Float64Array,
  main: Float64Array,
  traded?: Float64Array,
  volumes?: Float64Array,
): Series {
  const hadPercentSigns = percentColumns.has(choice.main.column);
  const series: Series = { name, values: unsigned(main, choice.main), field: choice.main.field, hadPercentSigns };
  // The prices are copied, since a series' values become returns in place.
  if (volumes) series.trading = [{ times, volumes, prices: (traded ?? main).map(Math.abs) }];
  if (!choice.traded || !traded) return series;
  const latest = unsigned(traded, choice.traded).findLastIndex((price) => price > 0);
  if (latest >= 0) series.quote = { price: traded[latest], time: times[latest] };
  const fallsBack = choice.main.field === 'adjusted' && main.every(Number.isNaN);
  return fallsBack ? { ...series, values: traded, field: choice.traded.field } : series;
}
