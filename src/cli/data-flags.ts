import { Option, type Command } from 'commander';
import type { ReadOptions } from '../input/read-data.js';
import type { FileSource } from '../input/source.js';
import type { ReturnTable } from '../input/table.js';
import { positiveNumber } from './flags.js';
import { note, warn } from './output.js';

export type DataFlags = ReadOptions;

/** Adds the flags that override what the reader infers. */
export function addDataFlags(command: Command): Command {
  return command
    .addOption(new Option('--values <kind>', 'what the numbers are').choices(['prices', 'returns']))
    .option('--periods-per-year <n>', 'rows in a year', positiveNumber);
}

/** Reads the data and tells the user what was inferred. A source may be a path or the result of `loadSource`. */
export async function loadTable(sources: readonly FileSource[], flags: DataFlags): Promise<ReturnTable> {
  const { readData } = await import('../input/read-data.js');
  const table = await readData(sources, flags);
  note(table.summary);
  warn(table.warnings);
  return table;
}
