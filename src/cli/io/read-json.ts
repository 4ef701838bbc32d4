import { textOf } from '../../text/bytes.js';
import { utf8Bytes } from '../../input/files/decode.js';
import { loadSource, type FileSource, type NamedBytes } from '../../input/files/source.js';
import { parseJson } from '../../text/parse-json.js';
import { warn } from './output.js';

/** Reads a JSON file in any encoding that the data reader knows; PowerShell, for one, redirects output as UTF-16. */
export async function readJson(source: FileSource): Promise<unknown> {
  const file = await loadSource(source);
  const { text, encoding } = utf8Bytes(file);
  if (!encoding.startsWith('utf-'))
    warn([`${file.name} is not UTF-8, so it was read as ${encoding}. If its names look wrong, save it as UTF-8.`]);
  return parseJson(textOf(text), file.name);
}

/** Whether a file opens as a JSON object does, past any byte-order mark and the zero bytes of a wide encoding. */
export function holdsJson({ bytes }: NamedBytes): boolean {
  return /^[\xef\xbb\xbf\xfe\xff\0\s]*\{/.test(String.fromCharCode(...bytes.subarray(0, 1024)));
}
