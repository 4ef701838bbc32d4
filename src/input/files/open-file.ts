import { InputError } from '../../errors.js';
import { startsWith } from '../../text/bytes.js';
import { utf8Bytes } from './decode.js';
import { detectDelimiter, givenDelimiter } from '../cells/delimiter.js';
import type { Sheet } from '../cells/grid.js';
import { gunzipIfPacked } from './gzip.js';
import { checkBytes } from '../limits.js';
import type { TextOptions } from '../options.js';
import { refuseOtherFormats } from './other-formats.js';
import { loadSource, type FileSource, type NamedBytes } from './source.js';
import { TextGrid } from '../cells/text-grid.js';
import { splitWholeLines } from '../cells/whole-lines.js';

const ZIP = [0x50, 0x4b, 3, 4];
const EMPTY_ZIP = [0x50, 0x4b, 5, 6];
const PARQUET = [0x50, 0x41, 0x52, 0x31];
/** A workbook in an archive in an archive. An archive can hold itself, so there must be an end. */
const MOST_NESTED_ZIPS = 3;

/** Text may open with PAR1 too, but has no control characters after it. */
function isParquet(bytes: Uint8Array): boolean {
  return startsWith(bytes, PARQUET) && bytes.subarray(4, 64).some((byte) => byte < 9 || byte === 0x15);
}

async function openText(file: NamedBytes, options: TextOptions): Promise<Sheet> {
  const { name } = file;
  refuseOtherFormats(file);
  const { text, encoding } = utf8Bytes(file, options.encoding);
  if (text.every((byte) => byte <= 32)) throw new InputError(`${name} is empty.`);
  const delimiter = options.delimiter === undefined ? detectDelimiter(text) : givenDelimiter(options.delimiter);
  return { grid: await splitWholeLines(await TextGrid.open(name, text, delimiter)), fileName: name, encoding };
}

/** Opens text, a workbook or Parquet, packed or not, by content and whatever the file is called. */
export async function openFile(source: FileSource, options: TextOptions): Promise<Sheet[]> {
  let file = await loadSource(source);
  const { name } = file;
  checkBytes(name, file.bytes.length);
  for (let depth = 0; depth < MOST_NESTED_ZIPS; depth++) {
    file = await gunzipIfPacked(file);
    if (isParquet(file.bytes)) return [await (await import('./parquet.js')).openParquet(file)];
    if (!startsWith(file.bytes, ZIP) && !startsWith(file.bytes, EMPTY_ZIP)) return [await openText(file, options)];
    const entries = (await import('./zip.js')).listZip(file);
    const sheets = await (await import('./workbook/open.js')).openWorkbook(name, entries, options.sheet);
    if (sheets) return sheets;
    file = await (await import('./archive.js')).onlyTableIn(name, entries);
  }
  throw new InputError(`${name} holds archives within archives. Unpack it, and give the table itself.`);
}
