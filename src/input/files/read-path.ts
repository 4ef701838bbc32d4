import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { InputError } from '../../errors.js';
import { checkBytes } from '../limits.js';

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

export async function readStandardInput(name: string): Promise<Uint8Array> {
  if (process.stdin.readableEnded)
    throw new InputError('Only one file can come from standard input. Give a path in place of the second "-".');
  return collect(name, process.stdin);
}

export async function readPath(path: string): Promise<Uint8Array> {
  try {
    const status = await stat(path);
    checkBytes(path, status.size);
    // A pipe has no size to check beforehand.
    return await (status.isFile() ? readFile(path) : collect(path, createReadStream(path)));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot read ${path.slice(0, 300)}: ${REASONS[code] ?? message}.`);
  }
}
