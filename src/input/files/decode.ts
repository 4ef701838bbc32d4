import { InputError } from '../../errors.js';
import { bytesOf, joinBytes, startsWith, viewOf } from '../../text/bytes.js';
import type { NamedBytes } from './source.js';
import { quote } from '../../text/wording.js';

const MARKS: readonly (readonly [string, readonly number[]])[] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];
const CHUNK_BYTES = 1 << 16;

function isUtf8(bytes: Uint8Array): boolean {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for (let start = 0, end = 0; start < bytes.length; start = end) {
      // Decoding whole characters is faster than streaming. Up to three bytes 10xxxxxx continue one.
      end = start + CHUNK_BYTES;
      for (let back = 0; back < 3 && bytes[end] >> 6 === 2; back++) end--;
      decoder.decode(bytes.subarray(start, end));
    }
    return true;
  } catch {
    return false;
  }
}

function detectEncoding(bytes: Uint8Array): string {
  const marked = MARKS.find(([, mark]) => startsWith(bytes, mark));
  if (marked) return marked[0];
  // Digits in UTF-16 leave every other byte zero.
  const head = bytes.subarray(0, 2048);
  const zeros = [0, 0];
  head.forEach((byte, index) => (zeros[index % 2] += byte === 0 ? 1 : 0));
  if (zeros[1] > head.length / 4 && zeros[0] < head.length / 16) return 'utf-16le';
  if (zeros[0] > head.length / 4 && zeros[1] < head.length / 16) return 'utf-16be';
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

function chunkDecoder(encoding: string): (chunk: Uint8Array) => string {
  if (encoding.startsWith('utf-32')) {
    return (chunk) => {
      const view = viewOf(chunk);
      return Array.from({ length: chunk.length >> 2 }, (_, index) => {
        const point = view.getUint32(4 * index, encoding !== 'utf-32be');
        return String.fromCodePoint(point > 0x10ffff ? 0xfffd : point);
      }).join('');
    };
  }
  try {
    const decoder = new TextDecoder(encoding);
    // Without `stream`, Node 20 decodes Windows-1252 as Latin-1 and loses the euro sign.
    return (chunk) => decoder.decode(chunk, { stream: true });
  } catch {
    throw new InputError(`${quote(encoding)} is not a known encoding. Give --encoding one such as windows-1250.`);
  }
}

/** A text file's content as UTF-8, without byte-order marks or the padding that some programs leave at the end. */
export function utf8Bytes({ name, bytes }: NamedBytes, given?: string): { text: Uint8Array; encoding: string } {
  const encoding = given?.toLowerCase() ?? detectEncoding(bytes);
  let text = bytes;
  if (encoding !== 'utf-8' || (given && !isUtf8(text))) {
    const decode = chunkDecoder(encoding);
    const parts: Uint8Array[] = [];
    for (let at = 0; at < text.length; at += CHUNK_BYTES) {
      parts.push(bytesOf(decode(text.subarray(at, at + CHUNK_BYTES))));
    }
    text = joinBytes(parts);
  }
  while (startsWith(text, [0xef, 0xbb, 0xbf])) text = text.subarray(3);
  let end = text.length;
  while (end > 0 && (text[end - 1] === 0 || text[end - 1] === 0x1a)) end--;
  text = text.subarray(0, end);
  if (text.subarray(0, 4096).includes(0)) {
    throw new InputError(`${name} is not a text file or an .xlsx workbook. Save it as one of those.`);
  }
  return { text, encoding };
}
