import { unzipSync, type UnzipFileInfo } from 'fflate';
import { InputError } from '../../errors.js';
import { MAX_WORKBOOK_BYTES, checkBytes } from '../limits.js';
import type { NamedBytes } from './source.js';
import { namesOf } from '../near-names.js';

function unzip({ name, bytes }: NamedBytes, filter: (entry: UnzipFileInfo) => boolean): Record<string, Uint8Array> {
  try {
    return unzipSync(bytes, { filter });
  } catch (error) {
    throw new InputError(
      `${name} is a damaged zip archive or workbook (${(error as Error).message}). Download or save it again.`,
    );
  }
}

/** The one text file in a zip archive. A workbook, which is an archive too, is returned as it is. */
export function onlyTableIn(file: NamedBytes): NamedBytes {
  const entries: UnzipFileInfo[] = [];
  unzip(file, (entry) => entries.push(entry) < 0);
  if (entries.some(({ name }) => name === 'xl/workbook.xml')) {
    if (entries.reduce((size, entry) => size + entry.originalSize, 0) <= MAX_WORKBOOK_BYTES) return file;
    throw new InputError(
      `${file.name} unpacks to more than the limit of ${MAX_WORKBOOK_BYTES / 1e6} MB for a workbook. Save it as CSV.`,
    );
  }
  const tables = entries.filter(({ name }) => /\.(csv|tsv|txt)$/i.test(name) && !name.startsWith('__MACOSX/'));
  if (tables.length === 0) {
    throw new InputError(
      `${file.name} is neither an .xlsx workbook nor a zip archive of a CSV file. Save it as one of those.`,
    );
  }
  if (tables.length > 1)
    throw new InputError(`${file.name} holds several files (${namesOf(tables, 3)}). Unpack it and name those to read.`);
  const [{ name, originalSize }] = tables;
  checkBytes(file.name, originalSize);
  return { name: file.name, bytes: unzip(file, (entry) => entry.name === name)[name] };
}
