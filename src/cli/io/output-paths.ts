import { closeSync, existsSync, openSync, realpathSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { writeAtomically } from '../../input/files/atomic-write.js';
import { note } from './output.js';

/**
 * Fails now, and not after a long solve, if an output cannot be written or would replace an input or another output.
 * @param outputs Paths by flag.
 * @param inputs Anything that may name a file to read.
 */
export function checkOutputPaths(outputs: Record<string, string | undefined>, inputs: readonly unknown[]): void {
  const given = Object.entries(outputs).filter((entry): entry is [string, string] => entry[1] !== undefined);
  if (given.length === 0) return;
  const files = inputs
    .flat()
    .filter((input) => typeof input === 'string')
    .map((text) => text.replace(/\/(year|period)$/, ''));
  const taken = new Map(files.filter(existsSync).map((path) => [identity(path), 'an input']));
  for (const [flag, path] of given) {
    if (path.trim() === '' || path.startsWith('-'))
      throw new InputError(`${flag} needs a file name, not "${path}". Give one, such as out/result.`);
    const existing = existsSync(path) ? statSync(path) : undefined;
    if (existing?.isDirectory() || /[\\/]$/.test(path))
      throw new InputError(`${flag}: ${path} is a folder. Give a file name.`);
    if (existing && !existing.isFile()) continue;
    const use = taken.get(identity(path));
    if (use) throw new InputError(`${flag}: ${path} is also ${use}, and would be lost. Give another name.`);
    taken.set(identity(path), `the file of ${flag}`);
    probe(flag, path);
  }
}

/** Makes and writes an output, if its flag was given. */
export async function save(
  what: string,
  path: string | undefined,
  make: () => string | Promise<string>,
): Promise<void> {
  if (path === undefined) return;
  writeAtomically(path, await make());
  note(`Wrote the ${what} to ${path}`);
}

function identity(path: string): string {
  return existsSync(path) && statSync(path).isFile() ? realpathSync(path) : resolve(path);
}

function probe(flag: string, path: string): void {
  let folder = dirname(identity(path));
  while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  const trial = join(folder, `.dsafolio-${process.pid}.tmp`);
  try {
    closeSync(openSync(trial, 'w'));
    rmSync(trial);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(`${flag}: cannot write ${path} (${code}). Choose a folder that you can write to.`);
  }
}
