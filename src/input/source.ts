import { readFile } from 'node:fs/promises';
import { InputError } from '../errors.js';

/** The content of a file, with the name by which messages refer to it. */
export interface NamedBytes {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** A path, `-` for standard input, or a file's content. */
export type FileSource = string | Uint8Array | NamedBytes;

/** Gets a source's bytes. Standard input can be read once only, so pass the result on in place of the source. */
export async function loadSource(source: FileSource): Promise<NamedBytes> {
  if (source instanceof Uint8Array) return { name: 'data', bytes: source };
  if (typeof source !== 'string') return source;
  if (source === '-') {
    const chunks: Buffer[] = [];
    for await (const chunk of process.stdin) chunks.push(chunk as Buffer);
    return { name: 'standard input', bytes: Buffer.concat(chunks) };
  }
  try {
    return { name: source, bytes: await readFile(source) };
  } catch (error) {
    throw new InputError(`Cannot read ${source}: ${(error as Error).message}`);
  }
}
