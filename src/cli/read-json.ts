import { readFileSync } from 'node:fs';
import { InputError } from '../errors.js';

export async function readJson(path: string): Promise<unknown> {
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch (error) {
    throw new InputError(`${path}: ${(error as Error).message}`);
  }
}
