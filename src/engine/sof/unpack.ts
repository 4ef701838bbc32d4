import { InputError } from '../../errors.js';
import { inflateGzip, isGzip } from '../../text/gzip.js';

/** About the longest string that JavaScript can parse. */
const MOST_BYTES = 500e6;

/** The content of a gzip file, or any other bytes as they are. It uses only what browsers have too. */
export async function unpacked(bytes: Uint8Array, name: string): Promise<Uint8Array> {
  if (!isGzip(bytes)) return bytes;
  try {
    return await inflateGzip(bytes, (size) => {
      if (size > MOST_BYTES)
        throw new InputError(`Cannot unpack ${name}: it holds more than the limit of ${MOST_BYTES / 1e6} MB.`);
    });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`Cannot unpack ${name}: it is damaged or cut short. Copy or download it again.`);
  }
}
