import { InputError } from '../../errors.js';
import { startsWith } from '../../text/bytes.js';
import type { NamedBytes } from './source.js';

const CONVERT = 'Give a CSV file, an .xlsx workbook or a Parquet file';
/** How the file opens, what it is, and the remedy. */
const FORMATS: readonly (readonly [RegExp, string, string?])[] = [
  [/^\xd0\xcf.\xe0/, 'an old .xls workbook or another Office 97-2003 document', 'Open it and save it as .xlsx or CSV'],
  [/^%PDF/, 'a PDF document'],
  [/^PARE[^ -~]/, 'an encrypted Parquet file', 'Write it again without encryption'],
  [/^ARROW1\0/, 'an Arrow or Feather file'],
  [
    /^(BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar![^ -~]|\(\xb5\/\xfd|[^]{257}ustar[ \0])/,
    'an archive other than zip or gzip',
    'Unpack it, and give the file that it holds',
  ],
  [/^[^]*<\?mso-application|^[^]*<(ss:)?Workbook\s/, 'an XML Spreadsheet 2003', 'Open it and save it as .xlsx or CSV'],
  [/^(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|table)/i, 'a web page or XML, perhaps from a download that failed'],
  [/^(\xef\xbb\xbf)?\s*(\{\s*"|\[\s*[[{])/, 'JSON'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer to a file that was not fetched'],
];
const COMPOUND_FILE = [0xd0, 0xcf, 0x11, 0xe0];
const DIRECTORY_ENTRY_BYTES = 128;

/** A password wraps an .xlsx in the container of the old .xls, as a stream whose name, in UTF-16, opens an entry. */
function isEncryptedWorkbook(bytes: Uint8Array): boolean {
  if (!startsWith(bytes, COMPOUND_FILE)) return false;
  const streamName = [...'EncryptedPackage'].flatMap((letter) => [letter.charCodeAt(0), 0]);
  for (let at = 0; at < bytes.length; at += DIRECTORY_ENTRY_BYTES) if (startsWith(bytes, streamName, at)) return true;
  return false;
}

/** Names a file that is known not to be delimited text. */
export function refuseOtherFormats({ name, bytes }: NamedBytes): void {
  if (isEncryptedWorkbook(bytes))
    throw new InputError(`${name} is an encrypted workbook. Open it and save a copy without a password.`);
  const opening = String.fromCharCode(...bytes.subarray(0, 264));
  const format = FORMATS.find(([pattern]) => pattern.test(opening));
  if (format) throw new InputError(`${name} is ${format[1]}. ${format[2] ?? CONVERT}.`);
}
