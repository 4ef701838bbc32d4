import { Option, type Command } from 'commander';
import { CHOICES, READ_OPTIONS, type ReadOptions } from '../../input/options.js';
import type { FileSource } from '../../input/files/source.js';
import type { ReturnTable } from '../../input/table.js';
import { pickOptions } from '../../text/options.js';
import { collect, positiveNumber, wholeNumber } from './parsers.js';
import { note, warn } from '../io/output.js';

export type DataFlags = ReadOptions;

function names(text: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(',')
      .map((name) => name.trim())
      .filter(Boolean),
  ];
}

/** Adds the flags that override what the reader infers. */
export function addDataFlags(command: Command): Command {
  const options = [
    new Option('--values <kind>', 'what the numbers are').choices(CHOICES.values),
    new Option('--units <units>', 'whether a return of 1 is 100% or 1%').choices(CHOICES.units),
    new Option('--periods-per-year <n>', 'rows in a year, such as 252, 52 or 12').argParser(positiveNumber),
    new Option('--resample <period>', 'reduce to one row a period').choices(CHOICES.resample),
    new Option('--only-assets <names>', 'read only these assets, separated by commas').argParser(names),
    new Option('--skip-assets <names>', 'leave these assets out').argParser(names),
    new Option('--layout <layout>', 'an asset a column, a row per asset and date, or an asset a row').choices(
      CHOICES.layout,
    ),
    new Option('--value-column <column>', 'the field to read where an asset has several, such as Close'),
    new Option('--date-column <column>', 'the header or number of the date column, or none'),
    new Option('--id-column <column>', 'the column that names the asset in a long table'),
    new Option('--date-order <order>', 'how to read 01/02/03').choices(CHOICES.dateOrder),
    new Option('--decimal <mark>', 'the decimal mark').choices(CHOICES.decimal),
    new Option('--delimiter <character>', 'what separates cells: a character, tab or space'),
    new Option('--encoding <name>', 'the text encoding, such as windows-1250'),
    new Option('--sheet <sheet>', 'the name or number of the sheet of a workbook'),
    new Option('--table <n>', 'which of several stacked tables').argParser(wholeNumber(1)),
    new Option('--skip-rows <n>', 'rows to pass over before the table').argParser(wholeNumber(0)),
    new Option('--missing <text>', 'another mark for a missing value; may be repeated').argParser(collect),
    new Option('--max-gap <rows>', 'most rows without a price that a return may span (7 if daily, else 0)').argParser(
      wholeNumber(0),
    ),
  ];
  for (const option of options) command.addOption(option.helpGroup('Reading data (inferred unless given):'));
  return command;
}

/** Reads the data and tells the user what was inferred. A source may be a path or the result of `loadSource`. */
export async function loadTable(sources: readonly FileSource[], flags: DataFlags): Promise<ReturnTable> {
  const { readData } = await import('../../input/read-data.js');
  const table = await readData(sources, pickOptions<ReadOptions>(flags, READ_OPTIONS));
  note(table.summary);
  warn(table.warnings);
  return table;
}
