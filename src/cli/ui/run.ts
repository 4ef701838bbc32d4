import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../errors.js';
import { writeAtomically } from '../../input/files/atomic-write.js';
import { note, printText } from '../io/output.js';
import type { Flags } from '../commands.js';
import { serve, type PageFiles } from './serve.js';

const OUR_MARK = '<meta name="generator" content="dsafolio"';

export async function run({ port, out }: Flags<'ui'>): Promise<void> {
  const folder = new URL('../../page/', import.meta.url);
  const files = new Map(readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder), 'utf8')]));
  if (out !== undefined) return copy(files, out);
  printText(await serve(files, port));
  note('Open this address in your browser. Ctrl+C stops the server.');
}

function copy(files: PageFiles, folder: string): void {
  const index = join(folder, 'index.html');
  try {
    if (existsSync(index) && !readFileSync(index, 'utf8').includes(OUR_MARK))
      throw new InputError(`${index} is another page, which would be lost. Give --out another folder.`);
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`Cannot write to the folder ${folder}: ${(error as Error).message}.`);
  }
  for (const [name, content] of files) writeAtomically(join(folder, name), content);
  note(`Wrote the page to ${folder}`);
}
