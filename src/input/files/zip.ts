import { InputError } from '../../errors.js';
import { inflateGzip } from '../../text/gzip.js';
import { quote } from '../../text/wording.js';
import { joinBytes, viewOf } from '../../text/bytes.js';
import type { NamedBytes } from './source.js';

// Signatures and offsets are those of PKWARE's APPNOTE.TXT, section 4.3.
const DIRECTORY_ENTRY = 0x02014b50;
const DIRECTORY_END = 0x06054b50;
const ZIP64_LOCATOR = 0x07064b50;
const ZIP64_FIELD = 1;
const IN_ZIP64_FIELD = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0xff);
const LONGEST_BLOCK = 0xffff;

export interface ZipEntry {
  readonly name: string;
  /** Unpacked, in bytes. */
  readonly size: number;
  readonly isEncrypted: boolean;
  readonly method: number;
  readonly checksum: number;
  readonly packed: Uint8Array;
}

function damaged(fileName: string, reason: string): InputError {
  return new InputError(`${fileName} is a damaged zip archive or workbook: ${reason}. Download or save it again.`);
}

function readDirectory(bytes: Uint8Array): ZipEntry[] {
  const view = viewOf(bytes);
  const u16 = (at: number): number => view.getUint16(at, true);
  const u32 = (at: number): number => view.getUint32(at, true);
  const u64 = (at: number): number => Number(view.getBigUint64(at, true));
  let end = bytes.length - 22;
  while (u32(end) !== DIRECTORY_END) end--;
  const end64 = end >= 20 && u32(end - 20) === ZIP64_LOCATOR ? u64(end - 12) : null;
  const count = end64 === null ? u16(end + 10) : u64(end64 + 32);
  let at = end64 === null ? u32(end + 16) : u64(end64 + 48);

  const entries: ZipEntry[] = [];
  while (entries.length < count) {
    if (u32(at) !== DIRECTORY_ENTRY) throw new RangeError('No entry starts here.');
    const nameEnd = at + 46 + u16(at + 28);
    const fieldsEnd = nameEnd + u16(at + 30);
    let field = nameEnd;
    while (field + 4 <= fieldsEnd && u16(field) !== ZIP64_FIELD) field += 4 + u16(field + 2);
    let widened = 0;
    const [size, packedSize, header] = [24, 20, 42].map((offset) =>
      u32(at + offset) === IN_ZIP64_FIELD ? u64(field + 4 + 8 * widened++) : u32(at + offset),
    );
    const start = header + 30 + u16(header + 26) + u16(header + 28);
    entries.push({
      name: new TextDecoder().decode(bytes.subarray(at + 46, nameEnd)).replaceAll('\\', '/'),
      size,
      isEncrypted: (u16(at + 8) & 1) === 1,
      method: u16(at + 10),
      checksum: u32(at + 16),
      packed: bytes.subarray(start, start + packedSize),
    });
    at = fieldsEnd + u16(at + 32);
  }
  return entries;
}

/** The files in a zip archive, without its folders. */
export function listZip({ name, bytes }: NamedBytes): ZipEntry[] {
  try {
    return readDirectory(bytes).filter((entry) => !entry.name.endsWith('/'));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw damaged(name, 'its list of files is broken or cut off');
  }
}

/** Bytes as Deflate's uncompressed blocks (RFC 1951, 3.2.4): a mark for the last, the length, and its complement. */
function storedBlocks(bytes: Uint8Array): Uint8Array[] {
  const parts: Uint8Array[] = [];
  for (let at = 0; at <= bytes.length; at += LONGEST_BLOCK) {
    const block = bytes.subarray(at, at + LONGEST_BLOCK);
    const { length } = block;
    parts.push(Uint8Array.of(Number(length < LONGEST_BLOCK), length, length >> 8, ~length, ~length >> 8), block);
  }
  return parts;
}

/** An entry's content. Gzip has the same compression and checksum, so its decoder unpacks and verifies in one pass. */
export async function unpackEntry(fileName: string, entry: ZipEntry): Promise<Uint8Array> {
  const { name, size, method, packed } = entry;
  if (entry.isEncrypted)
    throw new InputError(`${fileName} is encrypted. Unpack it with its password, and give the file that it holds.`);
  if (method !== STORED && method !== DEFLATED) {
    throw new InputError(
      `${fileName} is compressed by a method other than Deflate (number ${method}). Unpack it, and give the file that it holds.`,
    );
  }
  const trailer = new Uint8Array(8);
  viewOf(trailer).setUint32(0, entry.checksum, true);
  viewOf(trailer).setUint32(4, size, true);
  const gzip = joinBytes([GZIP_HEADER, ...(method === STORED ? storedBlocks(packed) : [packed]), trailer]);
  try {
    return await inflateGzip(gzip, (unpacked) => {
      if (unpacked > size) throw new RangeError('The entry is longer than it declares.');
    });
  } catch {
    throw damaged(fileName, `${quote(name)} does not match its checksum`);
  }
}
