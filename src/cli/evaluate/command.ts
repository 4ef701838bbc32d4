import { Option, type Command } from 'commander';
import { addDataFlags, type DataFlags } from '../flags/data-flags.js';
import { addFitFlags, type FitFlags } from '../flags/fit-flags.js';
import {
  addEstimatorFlags,
  addPortfolioFlags,
  addSeedFlag,
  type EstimatorFlags,
  type PortfolioFlags,
} from '../flags/portfolio-flags.js';

export interface EvaluateFlags extends DataFlags, FitFlags, PortfolioFlags, EstimatorFlags {
  readonly plan: string;
  readonly policy?: 'fixed' | 'resolve';
  readonly seed?: number;
  readonly threads?: number;
  readonly json?: boolean;
}

export function registerEvaluate(program: Command): Command {
  const command = program
    .command('evaluate')
    .description('FV of a saved plan; its own settings and seed apply unless flags override them')
    .argument('<model...>', 'a model file, or data to fit one to')
    .requiredOption('--plan <file>', 'the output of allocate --json')
    .addOption(
      new Option('--policy <kind>', 'resolve also scores solving again at each stage').choices(['fixed', 'resolve']),
    )
    .option('--json', 'print one JSON document');
  addPortfolioFlags(addSeedFlag(addEstimatorFlags(command)));
  return addFitFlags(addDataFlags(command.optionsGroup('Fitting a model to data:')));
}
