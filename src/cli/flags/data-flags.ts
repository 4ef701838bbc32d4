import { Option, type Command } from 'commander';
import { READ_OPTIONS, type ReadOptions } from '../../input/options.js';
import type { FileSource } from '../../input/files/source.js';
import type { ReturnTable } from '../../input/table.js';
import { flagNamed, pickOptions } from '../../text/options.js';
import { DATA_FLAGS, type ReadingFlag } from '../../workflow/reading-flags.js';
import { flagParser } from './parsers.js';
import { note, warn } from '../io/output.js';

export type DataFlags = ReadOptions;

export function addReadingFlags(command: Command, flags: Record<string, ReadingFlag>, group: string): Command {
  for (const [name, { placeholder, help, choices, parse }] of Object.entries(flags)) {
    const option = new Option(flagNamed(name) + (placeholder && ` <${placeholder}>`), help);
    if (choices) option.choices(choices);
    if (parse) option.argParser(flagParser(parse));
    command.addOption(option.helpGroup(group));
  }
  return command;
}

/** Adds the flags that override what the reader infers. */
export function addDataFlags(command: Command): Command {
  return addReadingFlags(command, DATA_FLAGS, 'Reading data (inferred unless given):');
}

/** Reads the data and tells the user what was inferred. A source may be a path or the result of `loadSource`. */
export async function loadTable(sources: readonly FileSource[], flags: DataFlags): Promise<ReturnTable> {
  const { readData } = await import('../../input/read-data.js');
  const table = await readData(sources, pickOptions<ReadOptions>(flags, READ_OPTIONS));
  note(table.summary);
  warn(table.warnings);
  return table;
}
