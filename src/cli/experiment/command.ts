import { InvalidArgumentError, type Command } from 'commander';
import { addDataFlags, type DataFlags } from '../flags/data-flags.js';
import { positiveNumber, wholeNumber } from '../flags/parsers.js';
import { addJobFlags, type JobFlags } from '../flags/job-flags.js';

export interface ExperimentFlags extends DataFlags, JobFlags {
  readonly out: string;
  readonly data?: string[];
  readonly credit?: string;
  readonly instances?: number[];
  readonly seed?: number;
  readonly replications?: number;
  readonly timeLimit?: number;
  readonly keepOutliers?: boolean;
  readonly fresh?: boolean;
  readonly json?: boolean;
}

function numberList(text: string): number[] {
  return text.split(',').flatMap((part) => {
    const [, first, last = first] = /^\s*(\d{1,5})(?:-(\d{1,5}))?\s*$/.exec(part) ?? [];
    if (!(Number(first) <= Number(last))) throw new InvalidArgumentError('Give numbers or ranges, such as 1,4-6.');
    return Array.from({ length: Number(last) - Number(first) + 1 }, (_, k) => Number(first) + k);
  });
}

export function registerExperiment(program: Command): Command {
  const command = program
    .command('experiment')
    .description("compare methods by FV against time, on the paper's instances or your own grid")
    .argument('<experiment>', '"paper", or a JSON file like examples/experiment.json')
    .requiredOption('-o, --out <dir>', 'folder for the reports; an interrupted experiment resumes from it')
    .option('--data <files...>', "prices or returns, for the paper's instances 1 to 3 or in place of the file's")
    .option('--credit <text>', "the data's source, to be shown in the reports")
    .option('--instances <list>', 'run only these instances or cases, such as 1,4-6', numberList)
    .option('--seed <S>', "the first replication's seed, which also draws the paper's μ (default 1)", wholeNumber(0))
    .option('--replications <n>', "seeds to run (default: 1 for the paper, or the file's)", wholeNumber(1, 1000))
    .option('--time-limit <seconds>', "for each run (default: 60 for the paper, or the file's)", positiveNumber)
    .option('--keep-outliers', 'fit extreme returns as they stand, without a cap')
    .option('--fresh', 'make every run again, even those that are saved')
    .option('--json', 'print results.json in place of the findings');
  return addDataFlags(addJobFlags(command));
}
