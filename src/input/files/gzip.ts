import { InputError } from '../../errors.js';
import { inflateGzip, isGzip } from '../../text/gzip.js';
import { checkBytes } from '../limits.js';
import type { NamedBytes } from './source.js';

/** The content of a gzip file. Any other file is returned as it is. */
export async function gunzipIfPacked(file: NamedBytes): Promise<NamedBytes> {
  const { name, bytes } = file;
  if (!isGzip(bytes)) return file;
  try {
    return { name, bytes: await inflateGzip(bytes, (size) => checkBytes(name, size)) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name} is a damaged gzip file: it is cut short or fails its checksum. Download it again.`);
  }
}
