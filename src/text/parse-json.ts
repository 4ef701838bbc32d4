import { InputError } from '../errors.js';

/** Parses a user's JSON text. `name` says in a message whose text it is. */
export function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position === undefined ? '' : `, line ${text.slice(0, Number(position)).split('\n').length}`;
    throw new InputError(`${name}${line} is not valid JSON (${message.replace(/[\s\p{Cc}]+/gu, ' ')}). Correct it.`);
  }
}
