import { InputError } from '../../errors.js';
import { startsWith, toUtf8 } from './decode.js';
import { detectDelimiter, givenDelimiter } from '../cells/delimiter.js';
import type { Sheet } from '../cells/grid.js';
import { MAX_BYTES, checkBytes } from '../limits.js';
import type { TextOptions } from '../options.js';
import { loadSource, type FileSource, type NamedBytes } from './source.js';
import { TextGrid } from '../cells/text-grid.js';
import { splitWholeLines } from '../cells/whole-lines.js';

const ZIP = [0x50, 0x4b, 3, 4];
const GZIP = [0x1f, 0x8b];
const OTHER_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^\xd0\xcf.\xe0/, 'an old .xls or a password-protected workbook'],
  [/^%PDF/, 'a PDF document'],
  [/^PAR1/, 'a Parquet file'],
  [/^(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|table)/i, 'a web page or XML, perhaps from a download that failed'],
  [/^(\xef\xbb\xbf)?\s*(\{\s*"|\[\s*[[{])/, 'JSON'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer to a file that was not fetched'],
];

async function gunzip({ name, bytes }: NamedBytes): Promise<NamedBytes> {
  const { gunzipSync } = await import('node:zlib');
  try {
    return { name, bytes: gunzipSync(bytes, { maxOutputLength: MAX_BYTES }) };
  } catch (error) {
    throw new InputError(`Cannot unpack ${name}: ${(error as Error).message}.`);
  }
}

/** Opens text or a workbook, packed or not, by content and whatever the file is called. */
export async function openFile(source: FileSource, options: TextOptions): Promise<Sheet[]> {
  let file = await loadSource(source);
  const { name } = file;
  checkBytes(name, file.bytes.length);
  if (startsWith(file.bytes, GZIP)) file = await gunzip(file);
  if (startsWith(file.bytes, ZIP)) file = (await import('./archive.js')).onlyTableIn(file);
  if (startsWith(file.bytes, ZIP)) return (await import('./workbook.js')).openWorkbook(file, options.sheet);

  const opening = String.fromCharCode(...file.bytes.subarray(0, 64));
  const format = OTHER_FORMATS.find(([pattern]) => pattern.test(opening));
  if (format) throw new InputError(`${name} is ${format[1]}. Give a CSV file or an .xlsx workbook.`);
  const { text, encoding } = toUtf8(file, options.encoding);
  if (text.every((byte) => byte <= 32)) throw new InputError(`${name} is empty.`);
  const delimiter = options.delimiter === undefined ? detectDelimiter(text) : givenDelimiter(options.delimiter);
  return [{ grid: await splitWholeLines(await TextGrid.open(name, text, delimiter)), fileName: name, encoding }];
}
