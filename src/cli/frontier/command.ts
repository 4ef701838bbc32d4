import { Option, type Command } from 'commander';
import { addHoldingsFlags, type HoldingsFlags } from '../allocate/holdings-flags.js';
import { addAllFlag, type AllFlag } from '../flags/all-flag.js';
import { addDataFlags, type DataFlags } from '../flags/data-flags.js';
import { addFitFlags, type FitFlags } from '../flags/fit-flags.js';
import { positiveNumber, wholeNumber } from '../flags/parsers.js';
import { addPortfolioFlags, addSeedFlag, type PortfolioFlags } from '../flags/portfolio-flags.js';

export interface FrontierFlags extends AllFlag, DataFlags, HoldingsFlags, FitFlags, PortfolioFlags {
  readonly points?: number;
  readonly holdings?: string;
  readonly wealth?: number;
  readonly prices?: string;
  readonly seed?: number;
  readonly report?: string;
  readonly json?: boolean;
}

export function registerFrontier(program: Command): Command {
  const command = program
    .command('frontier')
    .description('the least risk for each expected return, under your limits')
    .argument('<data...>', 'files of prices or returns, or one model file')
    .option('--points <N>', 'points on the frontier (default: 30)', wholeNumber(2, 1000))
    .option('--holdings <file>', "mark today's positions, and the plan from them")
    .addOption(
      new Option('--wealth <W>', 'instead of holdings: mark the plan for this money')
        .argParser(positiveNumber)
        .conflicts('holdings'),
    )
    .option('--prices <file>', 'CSV of asset and share price, for holdings in shares')
    .option('--report <file>', 'write an HTML report with the chart')
    .option('--json', 'print one JSON document');
  addHoldingsFlags(addPortfolioFlags(addSeedFlag(addAllFlag(command))));
  return addFitFlags(addDataFlags(command.optionsGroup('Fitting a model to data:')));
}
