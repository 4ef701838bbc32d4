import { Option, type Command } from 'commander';
import { addAllFlag, type AllFlag } from '../flags/all-flag.js';
import { addDataFlags, type DataFlags } from '../flags/data-flags.js';
import { arrangeHelp } from '../flags/help-layout.js';
import { addFitFlags, type FitFlags } from '../flags/fit-flags.js';
import { numberFlag, positiveNumber } from '../flags/parsers.js';
import {
  addEstimatorFlags,
  addPortfolioFlags,
  addSolverFlags,
  type EstimatorFlags,
  type PortfolioFlags,
  type SolverFlags,
} from '../flags/portfolio-flags.js';
import { addHoldingsFlags, type HoldingsFlags } from './holdings-flags.js';

export interface AllocateFlags
  extends AllFlag, DataFlags, HoldingsFlags, FitFlags, PortfolioFlags, SolverFlags, EstimatorFlags {
  readonly holdings?: string;
  readonly wealth?: number;
  readonly prices?: string;
  readonly fractional?: boolean;
  readonly trades?: string;
  readonly report?: string;
  readonly resamples?: number;
  readonly threads?: number;
  readonly json?: boolean;
}

const resampleCount = numberFlag(
  '0, or a whole number of 2 or more',
  (n) => Number.isSafeInteger(n) && n >= 0 && n !== 1,
);

export function registerAllocate(program: Command): Command {
  const command = program
    .command('allocate')
    .description('what to hold and trade today, planning several periods ahead')
    .argument('<data...>', 'files of prices or returns, or one model file')
    .option('--holdings <file>', "today's positions: CSV of asset and value or shares, and a row cash")
    .addOption(
      new Option('--wealth <W>', 'instead of holdings: money to split, free of cost')
        .argParser(positiveNumber)
        .conflicts('holdings'),
    )
    .option('--resamples <N>', 'refits that show how far the weights move (default: up to 20)', resampleCount)
    .option('--json', 'print one JSON document, which is also the plan file');
  addAllFlag(command)
    .optionsGroup('Trade list and report:')
    .option('--prices <file>', "CSV of asset and share price (default: the holdings' or data's)")
    .option('--fractional', 'trade fractions of a share')
    .option('--trades <file>', 'write the trade list as CSV')
    .option('--report <file>', 'write an HTML report');
  addEstimatorFlags(addSolverFlags(addPortfolioFlags(command)));
  addHoldingsFlags(command);
  addFitFlags(addDataFlags(command.optionsGroup('Fitting a model to data:')));
  return arrangeHelp(command, ['--holdings', '--wealth', '--trades', '--all']);
}
