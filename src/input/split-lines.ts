import { loadSource, type FileSource } from './source.js';

export async function splitLines(source: FileSource): Promise<string[][]> {
  const text = new TextDecoder().decode((await loadSource(source)).bytes);
  return text
    .split(/\r?\n/)
    .filter(Boolean)
    .map((line) => line.split(','));
}
