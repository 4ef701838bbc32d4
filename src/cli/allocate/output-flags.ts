import type { Command } from 'commander';

export interface OutputFlags {
  readonly prices?: string;
  readonly fractional?: boolean;
  readonly trades?: string;
  readonly report?: string;
}

/** Adds the flags of the trade list and the report. */
export function addOutputFlags(command: Command): Command {
  return command
    .optionsGroup('Trade list and report:')
    .option('--prices <file>', "CSV of asset and share price (default: the holdings file's, or the data's last)")
    .option('--fractional', 'trade fractions of a share')
    .option('--trades <file>', 'write the trade list as CSV')
    .option('--report <file>', 'write an HTML report');
}
