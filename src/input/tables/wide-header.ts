import { nameFromPreamble } from './asset-names.js';
import { splitDate } from '../cells/dates.js';
import { areFields, isTickerLike } from './field-or-name.js';
import { isReadable, type FieldColumn } from './fields.js';
import { CURRENCY_CODE } from '../cells/numbers.js';
import type { TableHead } from './table-head.js';
import { dateRank, fieldOf, fieldsOf, idRank, isTickerHeader, type Field } from '../vocabulary.js';
import { fold } from '../../text/wording.js';

/** The columns of one asset. Without `hasFields` there is one, and its header is only a name. */
export interface AssetColumns {
  /** Null where the table does not name the asset. */
  readonly name: string | null;
  readonly columns: FieldColumn[];
  readonly hasFields: boolean;
}

/** What follows the name of a series that is converted to another currency: `(~U$)`. */
const CONVERSION = / ?\(~.*\)$/;

/** Carries each header across the merged cells to its right. */
function fillRight(cells: readonly string[]): string[] {
  let last = '';
  return cells.map((cell) => (last = cell || last));
}

function fieldColumns(labels: readonly string[], columns: readonly number[], mayBeNames: boolean): FieldColumn[] {
  const fields = fieldsOf(
    columns.map((column) => labels[column]),
    mayBeNames,
  );
  return columns.map((column, at) => ({ column, label: labels[column], field: fields[at] }));
}

function isFieldRow(head: TableHead, cells: readonly string[], columns: readonly number[]): boolean {
  const named = fieldColumns(
    cells,
    columns.filter((column) => cells[column]),
    true,
  );
  // No asset is called "Close", in any language and whatever indicators stand beside it.
  const hasClose = named.some(({ label }) => /^(close|adjusted)$/.test(fieldOf(label) ?? '') && !isTickerLike(label));
  return areFields(head, named) || (hasClose && named.length <= 200);
}

/** The header row that tells the columns apart best. Of equals, one labelled as names or beside "Date" wins. */
function bestNameRow(rows: readonly (readonly string[])[], columns: readonly number[]): readonly string[] | undefined {
  const score = (cells: readonly string[]): number => {
    const isName = (text: string): boolean => text !== '' && !splitDate(text);
    const names = new Set(columns.map((column) => cells[column]).filter(isName));
    if (rows.length > 1 && [...names].every((name) => CURRENCY_CODE.test(name)) && names.size < 2) return 0;
    const isLabelled = idRank(cells[0]) >= 0 || dateRank(cells[0]) >= 0;
    // Two share classes may have one name, which must not hand the choice to a row of codes.
    return names.size * (isLabelled ? 1.25 : 1) * (fold(cells[0]) === 'name' ? 1.2 : 1);
  };
  const scores = rows.map(score);
  return rows[scores.indexOf(Math.max(...scores))];
}

const untupled = (header: string): string => header.replace(/^\('(.*)', ?'(.*)'\)$/, '$1|$2');

/** Splits a header such as `AAPL.Adj.Close`, `Close_AAPL` or `('Close', 'AAPL')` into asset and field. */
function splitHeader(header: string): { name: string; label: string; field: Field } | null {
  const text = untupled(header);
  if (text.length > 120 || /\b(low|min|high)[ -]vol$/i.test(text)) return null;
  const cuts = [...text.matchAll(/[ ._:|/(-]+/g)].map((cut) => [
    text.slice(0, cut.index),
    text.slice(cut.index + cut[0].length),
  ]);
  // The longest field wins, so that "Adj" is not taken for part of the name.
  for (const [name, label] of [...cuts, ...cuts.toReversed().map((cut) => cut.toReversed())]) {
    const field = fieldOf(label);
    // "Small Value" is a name.
    if (field && field !== 'value' && name !== '')
      return { name: name.replace(/^([^(]*)\)$/, '$1'), label: label.replace(/^([^(]*)\)$/, '$1'), field };
  }
  return null;
}

/** Gathers columns by asset. A field that comes round again under the same name starts another asset. */
function gather(parts: readonly (FieldColumn & { name: string | null })[]): AssetColumns[] {
  const assets: AssetColumns[] = [];
  const latest = new Map<string | null, AssetColumns>();
  for (const { name, ...column } of parts) {
    let asset = latest.get(name);
    if (!asset || (column.field && asset.columns.some(({ label }) => label === column.label))) {
      latest.set(name, (asset = { name, columns: [], hasFields: true }));
      assets.push(asset);
    }
    asset.columns.push(column);
  }
  return assets;
}

function byFieldRow(head: TableHead, columns: readonly number[], fieldRows: TableHead['headerRows']): AssetColumns[] {
  const others = head.headerRows.filter((cells) => !fieldRows.includes(cells));
  const labels = others.length > 0 ? fillRight(fieldRows.at(-1)!) : fieldRows.at(-1)!;
  const bare = (column: number): string => labels[column].replace(/\.\d+$/, '');
  const isOneAsset = new Set(columns.map(bare)).size === columns.length;
  const isCorner = (text: string): boolean => idRank(text) >= 0 || dateRank(text) >= 0;
  // Above a single asset, a line with some other first cell is a title or a setting.
  const nameRows = others
    .filter((cells) => !isOneAsset || cells[0] === '' || isCorner(cells[0]))
    .map((cells) => [isCorner(cells[0]) ? '' : cells[0], ...cells.slice(1)]);
  const best = bestNameRow(nameRows.map(fillRight), columns);
  const namesDiffer = isOneAsset && best && new Set(columns.map((column) => best[column])).size > 1;
  const fields = fieldColumns(labels, columns, true).map((field) => ({ ...field, label: bare(field.column) }));
  const names = namesDiffer && !fields.every(({ field }) => isReadable(field)) ? undefined : best;
  const lone = nameFromPreamble(head) ?? null;
  return gather(fields.map((field) => ({ ...field, name: names?.[field.column] || lone })));
}

/** Reads a row of headers that end in a field's code, such as `U:IBM(RI)` or `IBM_RI`. Another row may hold the names. */
function byCodeRow(head: TableHead, cells: readonly string[], columns: readonly number[]): AssetColumns[] | null {
  const splits = columns.map((column) =>
    /^(.*\S)\(([\w#]+)\)(?:~.*)?$|^(.*[^ ._|-])[ ._|-]+(\w+)$/.exec(untupled(cells[column])),
  );
  const labels = splits.map((split) => split?.[2] ?? split?.[4] ?? 'P');
  const fields = fieldsOf(labels, true);
  const codes = labels.filter((label, at) => splits[at] && fields[at] && !fieldOf(label));
  // There are thousands of codes, so one in brackets counts even if it is not known here.
  const coded = Math.max(codes.length, splits.filter((split) => split?.[2]).length);
  if (coded < columns.length / 2 || !codes.some((code) => /^(RI|MV|WC\d+)$/i.test(code))) return null;
  const stems = splits.map((split, at) => split?.[1] ?? split?.[3] ?? cells[columns[at]]);
  const named = columns.map((column, at) => ({ column, label: labels[at], field: fields[at], name: stems[at] }));
  // A request that failed leaves a column without a code.
  const assets = gather(named.filter(({ name }) => name !== ''));
  if (assets.every((asset) => asset.columns.length === 1)) return null;
  const names = head.headerRows.find((other) => other !== cells && fold(other[0]) === 'name');
  return assets.map((asset) => {
    // The name of any field but the price follows the asset's, after a dash.
    const own = asset.columns.map(({ column, label }) =>
      (names?.[column] ?? '').replace(label === 'P' ? CONVERSION : / - (?!.* - ).*$/, ''),
    );
    return { ...asset, name: own.find((name) => name !== '' && !name.startsWith('#')) ?? asset.name };
  });
}

function byCompoundNames(head: TableHead, names: readonly string[], columns: readonly number[]): AssetColumns[] | null {
  const splits = columns.map((column) => splitHeader(names[column]));
  const stems = new Set(splits.map((split) => split?.name));
  // In "AAPL, AAPL Volume" the bare name is the price.
  const parts = columns.map((column, index) => {
    const name = names[column].replace(CONVERSION, '');
    return stems.has(name) ? { name, label: 'price', field: 'price' as const } : splits[index];
  });
  // Whatever follows "X - " is a field, once X is known to have fields.
  const fieldAt = (column: number): Field | undefined =>
    stems.has(names[column].split(' - ')[0]) ? 'other' : undefined;
  const labelled = columns.map((column, index) => ({ column, label: '', field: fieldAt(column), ...parts[index] }));
  if (!areFields(head, labelled)) return null;
  const ownerOf = (name: string): string | undefined =>
    [...name.matchAll(/[ ._]/g)].map((cut) => name.slice(0, cut.index)).find((stem) => stems.has(stem));
  const unsplit = (label: string): Omit<FieldColumn, 'column'> & { name: string } => {
    const owner = ownerOf(label);
    return { name: owner ?? label, label, field: owner ? undefined : 'value' };
  };
  const assets = gather(columns.map((column, index) => ({ column, ...(parts[index] ?? unsplit(names[column])) })));
  if (assets.length < columns.length) return assets;
  // With one column an asset, only a price or return that all have is cut: "X - TOT RETURN IND" and "Mid Cap" are names.
  const isShared = parts.every((part) => isReadable(part?.field));
  return assets.map((asset, index) => {
    const [{ field, column }] = asset.columns;
    const isIndex = field === 'index' || field === 'totalIndex';
    const isSuffix = isShared && !isIndex && !/total|^mid\b/i.test(names[column]);
    if (isSuffix) return asset;
    const kept = isIndex ? field : undefined;
    return { name: names[columns[index]], columns: [{ column, label: '', field: kept }], hasFields: false };
  });
}

/** Works out which asset, and which of its fields, each of `columns` holds. */
export function assetColumns(head: TableHead, columns: readonly number[], namesOnly: boolean): AssetColumns[] {
  const { headerRows } = head;
  const likely = headerRows.filter((cells) => isFieldRow(head, cells, columns));
  const fieldRows = likely.filter((cells) => likely.length === 1 || !isTickerHeader(cells[0]));
  if (fieldRows.length > 0 && !namesOnly) return byFieldRow(head, columns, fieldRows);
  for (const cells of namesOnly ? [] : headerRows) {
    const coded = byCodeRow(head, cells, columns);
    if (coded) return coded;
  }
  const names = bestNameRow(headerRows, columns);
  const compound = names && !namesOnly ? byCompoundNames(head, names, columns) : null;
  if (compound) return compound;
  return columns.map((column, index) => {
    const name = names?.[column] || (columns.length === 1 ? null : `Asset ${index + 1}`);
    const isSize = !namesOnly && name !== null && fieldOf(name) === 'size';
    const field = headerRows.some((cells) => /\S\(RI\)/.test(cells[column])) ? 'totalIndex' : undefined;
    return { name, columns: [{ column, label: isSize ? name : '', field }], hasFields: isSize };
  });
}
