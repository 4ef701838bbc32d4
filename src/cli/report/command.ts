import type { Command } from 'commander';

export interface ReportFlags {
  readonly out: string;
  readonly json?: boolean;
}

export function registerReport(program: Command): Command {
  return program
    .command('report')
    .description("draw an experiment's reports again, without solving")
    .argument('<results>', 'a results.json, or the folder that holds it')
    .requiredOption('-o, --out <dir>', 'folder for the reports')
    .option('--json', 'print results.json in place of the findings');
}
