import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const FENCED = /^ *```(\w*)\n([^]*?)^ *```$/gm;

export const read = (path: string): string => readFileSync(path, 'utf8');

export function pagesIn(folder: string, recursive = false): string[] {
  const names = readdirSync(folder, { recursive, encoding: 'utf8' });
  return names.filter((name) => name.endsWith('.md')).map((name) => join(folder, name));
}
