import { chmodSync, existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../../errors.js';

/** Writes a whole file or nothing: an existing file is replaced only once the new one is complete. */
export function writeAtomically(path: string, content: string): void {
  const existing = existsSync(path) ? statSync(path) : undefined;
  if (existing?.isDirectory()) throw new InputError(`Cannot write ${path}: it is a folder. Give a file name.`);
  // A device or a pipe cannot be replaced by renaming.
  if (existing && !existing.isFile()) return writeFileSync(path, content);
  const target = existing ? realpathSync(path) : path;
  const temporary = `${target}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(temporary, content);
    if (existing) chmodSync(temporary, existing.mode);
    renameSync(temporary, target);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary);
    const reason = (error as NodeJS.ErrnoException).code ?? String(error);
    throw new InputError(`Cannot write ${path} (${reason}). Choose a folder that you can write to.`);
  }
}
