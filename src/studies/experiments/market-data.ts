import { basename } from 'node:path';
import type { ReadOptions } from '../../input/options.js';
import { readData } from '../../input/read-data.js';
import { loadSource, type FileSource, type NamedBytes } from '../../input/files/source.js';
import type { ReturnTable } from '../../input/table.js';
import { selectAssets } from '../../returns/fit/select-assets.js';
import { contentHash } from '../../parallel/codec.js';
import type { ExperimentResults } from './results.js';

/** Results are passed around, so a file enters them by its name alone and never by its path. */
export async function loadNamed(source: FileSource): Promise<NamedBytes> {
  const { name, bytes } = await loadSource(source);
  return { name: basename(name), bytes };
}

export function checksums(files: readonly NamedBytes[]): ExperimentResults['data']['files'] {
  return files.map(({ name, bytes }) => ({ name, sha256: contentHash(bytes) }));
}

export async function readMarket(
  sources: readonly FileSource[],
  options?: ReadOptions,
): Promise<{ table: ReturnTable; files: NamedBytes[] }> {
  const files: NamedBytes[] = [];
  for (const source of sources) files.push(await loadNamed(source));
  return { table: await readData(files, options), files };
}

/** The columns that a fit would keep. */
export function usableColumns(table: ReturnTable, minHistory?: number): number[] {
  return selectAssets(table, minHistory).assets.map(({ column }) => column);
}

export function withColumns(table: ReturnTable, columns: readonly number[]): ReturnTable {
  const pick = <Item>(items: readonly Item[]): Item[] => columns.map((column) => items[column]);
  return {
    ...table,
    assets: pick(table.assets),
    returns: pick(table.returns),
    lastPrices: table.lastPrices && pick(table.lastPrices),
    volumes: table.volumes && pick(table.volumes),
    quotes: table.quotes && pick(table.quotes),
    outliers: undefined,
  };
}
