import type { FileSource } from './source.js';
import { splitLines } from './split-lines.js';

/** Reads a file of one number for each asset, such as costs or prices. */
export async function readAssetValues(source: FileSource): Promise<Record<string, number>> {
  const rows = (await splitLines(source)).filter(([, text]) => !Number.isNaN(parseFloat(text)));
  return Object.fromEntries(rows.map(([asset, text]) => [asset, parseFloat(text) / (text.endsWith('%') ? 100 : 1)]));
}
