import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { InputError } from '../../errors.js';
import { checkBytes } from '../limits.js';

/** The content of a file, with the name by which messages refer to it. */
export interface NamedBytes {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** A path, `-` for standard input, or a file's content. */
export type FileSource = string | Uint8Array | NamedBytes;

export const STANDARD_INPUT = 'standard input';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder; name the files in it',
  EACCES: 'permission is denied',
  ENAMETOOLONG: 'a string is taken as a path; pass content as bytes',
};

async function collect(name: string, stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    checkBytes(name, (size += chunk.length));
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Gets a source's bytes. Standard input can be read once only, so pass the result on in place of the source. */
export async function loadSource(source: FileSource): Promise<NamedBytes> {
  if (source instanceof Uint8Array) return { name: 'data', bytes: source };
  if (typeof source !== 'string') return source;
  if (source === '-') {
    if (process.stdin.readableEnded)
      throw new InputError('Only one file can come from standard input. Give a path in place of the second "-".');
    return { name: STANDARD_INPUT, bytes: await collect(STANDARD_INPUT, process.stdin) };
  }
  try {
    const status = await stat(source);
    checkBytes(source, status.size);
    // A pipe has no size to check beforehand.
    const bytes = await (status.isFile() ? readFile(source) : collect(source, createReadStream(source)));
    return { name: source, bytes };
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot read ${source.slice(0, 300)}: ${REASONS[code] ?? message}.`);
  }
}
