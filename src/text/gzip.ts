import { joinBytes, startsWith } from './bytes.js';

export const isGzip = (bytes: Uint8Array): boolean => startsWith(bytes, [0x1f, 0x8b]);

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
