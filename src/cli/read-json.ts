import { InputError } from '../errors.js';
import { toUtf8 } from '../input/decode.js';
import { loadSource } from '../input/source.js';

/** Reads a JSON file in any encoding that the data reader knows; PowerShell, for one, redirects output as UTF-16. */
export async function readJson(path: string): Promise<unknown> {
  const source = await loadSource(path);
  const text = toUtf8(source).text.toString();
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position === undefined ? '' : `, line ${text.slice(0, Number(position)).split('\n').length}`;
    throw new InputError(`${source.name}${line} is not valid JSON (${message.replace(/\s+/g, ' ')}). Correct it.`);
  }
}
