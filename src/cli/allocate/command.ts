import { Option, type Command } from 'commander';
import { addOutputFlags, type OutputFlags } from './output-flags.js';
import { addDataFlags, type DataFlags } from '../flags/data-flags.js';
import { addFitFlags, type FitFlags } from '../flags/fit-flags.js';
import { positiveNumber } from '../flags/parsers.js';
import {
  addEstimatorFlags,
  addPortfolioFlags,
  addSolverFlags,
  type EstimatorFlags,
  type PortfolioFlags,
  type SolverFlags,
} from '../flags/portfolio-flags.js';

export interface AllocateFlags extends DataFlags, FitFlags, PortfolioFlags, SolverFlags, EstimatorFlags, OutputFlags {
  readonly holdings?: string;
  readonly wealth?: number;
  readonly threads?: number;
  readonly json?: boolean;
}

export function registerAllocate(program: Command): Command {
  const command = program
    .command('allocate')
    .description('what to hold and trade today, planning several periods ahead')
    .argument('<data...>', 'files of prices or returns, or one model file')
    .option('--holdings <file>', "today's positions: CSV of asset and value (or shares), with an optional row cash")
    .addOption(
      new Option('--wealth <W>', 'instead of holdings: money to split, free of cost')
        .argParser(positiveNumber)
        .conflicts('holdings'),
    )
    .option('--json', 'print one JSON document, which is also the plan file');
  addEstimatorFlags(addSolverFlags(addPortfolioFlags(addOutputFlags(command))));
  return addFitFlags(addDataFlags(command.optionsGroup('Fitting a model to data:')));
}
