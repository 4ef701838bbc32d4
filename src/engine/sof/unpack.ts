import { InputError } from '../../errors.js';

/** About the longest string that JavaScript can parse. */
const MOST_BYTES = 500e6;

/** The content of a gzip file, or any other bytes as they are. It uses only what browsers have too. */
export async function unpacked(bytes: Uint8Array, name: string): Promise<Uint8Array> {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const reader = new Blob([bytes.slice()])
    .stream()
    .pipeThrough<Uint8Array>(new DecompressionStream('gzip'))
    .getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (;;) {
    const { value } = await reader.read().catch(() => {
      throw new InputError(`Cannot unpack ${name}: it is damaged or cut short. Copy or download it again.`);
    });
    if (!value) break;
    chunks.push(value);
    if ((size += value.length) <= MOST_BYTES) continue;
    await reader.cancel();
    throw new InputError(`Cannot unpack ${name}: it holds more than the limit of ${MOST_BYTES / 1e6} MB.`);
  }
  const whole = new Uint8Array(size);
  chunks.reduce((at, chunk) => (whole.set(chunk, at), at + chunk.length), 0);
  return whole;
}
