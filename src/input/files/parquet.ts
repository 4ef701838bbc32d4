import type { FileMetaData, SchemaTree } from 'hyparquet';
import { InputError } from '../../errors.js';
import { listNames, quote } from '../../text/wording.js';
import { cellGrid } from '../cells/cell-grid.js';
import type { Sheet } from '../cells/grid.js';
import { checkCells, MAX_PARQUET_CELLS } from '../limits.js';
import { arrowZones, periodText, wallClock } from './parquet-times.js';
import type { NamedBytes } from './source.js';

/** What pandas notes about the frame that it wrote. */
interface PandasNotes {
  readonly index_columns?: readonly unknown[];
  readonly column_indexes?: readonly unknown[];
  readonly columns?: readonly {
    readonly field_name?: string;
    readonly numpy_type?: string;
    readonly metadata?: { readonly timezone?: string } | null;
  }[];
}

const BUILT_IN_CODECS = ['UNCOMPRESSED', 'SNAPPY'];

function noteOf(metadata: FileMetaData, key: string): string | undefined {
  return metadata.key_value_metadata?.find((note) => note.key === key)?.value;
}

/** Turns a column's values into cells as its writer would have shown them. */
function cellMaker(
  fileName: string,
  { element, children }: SchemaTree,
  pandas: PandasNotes,
  zones: readonly string[],
): (value: unknown) => unknown {
  const refusal = (content: string, remedy: string): InputError =>
    new InputError(`${fileName}: column ${quote(element.name)} holds ${content}. Write the file again ${remedy}.`);
  if (children.length > 0) throw refusal('lists or records', 'with one value a cell');
  const notes = pandas.columns?.find((column) => column.field_name === element.name);
  const frequency = /^period\[(.*)\]$/.exec(notes?.numpy_type ?? '')?.[1];
  if (frequency) {
    const text = periodText(frequency);
    if (!text) throw refusal(`periods of frequency ${quote(frequency)}`, 'with dates');
    return (value) => text(Number(value));
  }
  const [own, type] = [notes?.metadata?.timezone, element.logical_type];
  // The older types of time are in UTC, unless pandas notes them without a zone.
  const isOldTime = element.type === 'INT96' || /^TIMESTAMP/.test(element.converted_type ?? '');
  if (type?.type === 'TIMESTAMP' ? type.isAdjustedToUTC : isOldTime && (own || !notes)) {
    if (!own && zones.length > 1) throw refusal(`times in one of ${listNames(zones)}`, 'with one time zone, or dates');
    const move = wallClock(own ?? zones[0] ?? 'UTC');
    return (value) => move(value as Date);
  }
  return (value) => (typeof value === 'bigint' ? Number(value) : value);
}

/** One row, or one for each level of columns that pandas names like `('Close', 'AAPL')`. */
function headerRows(names: readonly string[], levels: number): string[][] {
  const labels = names.map((name) => {
    if (/^__index_level_\d+__$/.test(name)) return [];
    if (levels === 1 || !/^\(.*\)$/.test(name)) return [name];
    return Array.from(name.matchAll(/'([^']*)'|"([^"]*)"|[^\s(),]+/g), (match) => match[1] ?? match[2] ?? match[0]);
  });
  return Array.from({ length: levels }, (_, level) => labels.map((label) => label[level] ?? ''));
}

async function readTable({ name, bytes }: NamedBytes): Promise<Sheet> {
  const { parquetMetadata, parquetRead, parquetSchema } = await import('hyparquet');
  // A copy, since the bytes may be a view into a larger buffer.
  const file = new Uint8Array(bytes).buffer;
  const metadata = parquetMetadata(file);
  // pandas writes NaN into its JSON, for an attribute or a name that is missing.
  const pandas = JSON.parse(noteOf(metadata, 'pandas')?.replace(/: NaN\b/g, ': null') ?? '{}') as PandasNotes;
  // pandas writes its index last. A time of day would pass for a price, since it is stored as a number.
  const isIndex = ({ element }: SchemaTree): number => Number(pandas.index_columns?.includes(element.name) ?? false);
  const fields = parquetSchema(metadata)
    .children.filter(({ element }) => element.logical_type?.type !== 'TIME')
    .sort((a, b) => isIndex(b) - isIndex(a));
  checkCells(name, Number(metadata.num_rows) * fields.length, MAX_PARQUET_CELLS);
  const columns = fields.map(({ element }) => element.name);
  const sparkZone = noteOf(metadata, 'org.apache.spark.timeZone');
  const zones = sparkZone ? [sparkZone] : arrowZones(noteOf(metadata, 'ARROW:schema') ?? '', columns);
  const makers = fields.map((field) => cellMaker(name, field, pandas, zones));

  const needsCodecs = metadata.row_groups.some((group) =>
    group.columns.some((chunk) => !BUILT_IN_CODECS.includes(chunk.meta_data?.codec ?? '')),
  );
  const compressors = needsCodecs ? (await import('hyparquet-compressors')).compressors : undefined;
  if (new Set(columns).size < columns.length)
    throw new InputError(`${name} has several columns of one name. Write the file again with a name for each.`);
  let rows: unknown[][] = [];
  await parquetRead({ file, metadata, columns, compressors, onComplete: (read) => (rows = read) });
  for (const row of rows) {
    makers.forEach((toCell, column) => {
      if (row[column] !== null && row[column] !== undefined) row[column] = toCell(row[column]);
    });
  }
  const header = headerRows(columns, pandas.column_indexes?.length || 1);
  return { grid: cellGrid(name, [...header, ...rows], { startsWithHeader: header.length === 1 }), fileName: name };
}

/** A Parquet file as the table that its writer would have saved as CSV. */
export async function openParquet(file: NamedBytes): Promise<Sheet> {
  try {
    return await readTable(file);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const reason = (error as Error).message;
    throw new InputError(
      `Cannot open the Parquet file ${file.name} (${reason}). Download it again, or save it as CSV.`,
    );
  }
}
