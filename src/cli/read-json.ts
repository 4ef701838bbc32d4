import { toUtf8 } from '../input/decode.js';
import { loadSource, type FileSource, type NamedBytes } from '../input/source.js';
import { parseJson } from '../parse-json.js';

/** Reads a JSON file in any encoding that the data reader knows; PowerShell, for one, redirects output as UTF-16. */
export async function readJson(source: FileSource): Promise<unknown> {
  const file = await loadSource(source);
  return parseJson(toUtf8(file).text.toString(), file.name);
}

/** Whether a file opens as a JSON object does, past any byte-order mark and the zero bytes of a wide encoding. */
export function holdsJson({ bytes }: NamedBytes): boolean {
  return /^[\xef\xbb\xbf\xfe\xff\0\s]*\{/.test(String.fromCharCode(...bytes.subarray(0, 1024)));
}
