import { InputError } from '../../errors.js';
import { checkBytes } from '../limits.js';
import { joinBytes, startsWith } from './bytes.js';
import type { NamedBytes } from './source.js';

const GZIP = [0x1f, 0x8b];

/** Unpacks with the platform's own decoder, which verifies the checksum. `checkSize` stops it by throwing. */
export async function inflateGzip(packed: Uint8Array, checkSize: (bytes: number) => void): Promise<Uint8Array> {
  const source = new ReadableStream({
    start(controller) {
      controller.enqueue(packed);
      controller.close();
    },
  });
  const parts: Uint8Array[] = [];
  let size = 0;
  const sink = new WritableStream<Uint8Array>({
    write(part) {
      checkSize((size += part.length));
      parts.push(part);
    },
  });
  await source.pipeThrough(new DecompressionStream('gzip')).pipeTo(sink);
  return joinBytes(parts);
}

/** The content of a gzip file. Any other file is returned as it is. */
export async function gunzipIfPacked(file: NamedBytes): Promise<NamedBytes> {
  const { name, bytes } = file;
  if (!startsWith(bytes, GZIP)) return file;
  try {
    return { name, bytes: await inflateGzip(bytes, (size) => checkBytes(name, size)) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name} is a damaged gzip file: it is cut short or fails its checksum. Download it again.`);
  }
}
