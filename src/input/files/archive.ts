import { InputError } from '../../errors.js';
import { checkBytes } from '../limits.js';
import { namesOf } from '../near-names.js';
import type { NamedBytes } from './source.js';
import { unpackEntry, type ZipEntry } from './zip.js';

/** Documents that are zip archives too, each known by one of its parts. */
const DOCUMENTS: readonly (readonly [RegExp, string])[] = [
  [/^xl\/workbook\.bin$/i, 'a binary .xlsb workbook'],
  [/^META-INF\/manifest\.xml$/, 'an OpenDocument file, such as .ods'],
  [/^Index\/Document\.iwa$/, 'an Apple Numbers or Pages document'],
  [/^(word|ppt)\/\w+\.xml$/, 'a Word or PowerPoint document'],
];
const NO_DATA = /^__MACOSX\/|(^|\/)(\.[^./][^/]*|(read_?me|licen[cs]e)(\.\w+)?)$/i;
/** In order of preference. */
const TABLES = [/\.(csv|tsv|txt)$/i, /\.(xls[xm]?|parquet|gz)$/i];

/** The one table in a zip archive, under the archive's name. */
export async function onlyTableIn(name: string, entries: readonly ZipEntry[]): Promise<NamedBytes> {
  const document = DOCUMENTS.find(([part]) => entries.some((entry) => part.test(entry.name)));
  if (document) throw new InputError(`${name} is ${document[1]}. Save its table as .xlsx or CSV.`);
  const files = entries.filter((entry) => !NO_DATA.test(entry.name));
  const tables =
    TABLES.map((ending) => files.filter((entry) => ending.test(entry.name))).find(({ length }) => length > 0) ?? files;
  if (tables.length === 0) throw new InputError(`${name} is a zip archive with no table in it.`);
  if (tables.length > 1)
    throw new InputError(`${name} holds several files (${namesOf(tables, 3)}). Unpack it and name those to read.`);
  checkBytes(name, tables[0].size);
  return { name, bytes: await unpackEntry(name, tables[0]) };
}
