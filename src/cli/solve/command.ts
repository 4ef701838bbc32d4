import { Option, type Command } from 'commander';
import type { SofOptions } from '../../engine/sof/solve.js';
import { numberFlag, positiveNumber, wholeNumber } from '../flags/parsers.js';
import { addSeedFlag } from '../flags/portfolio-flags.js';

export type SolveFlags = Omit<SofOptions, 'onProgress' | 'signal'> & { readonly json?: boolean };

export function registerSolve(program: Command): Command {
  const fraction = numberFlag('a fraction between 0 and 1, such as 0.001', (value) => value > 0 && value < 1);
  const command = program
    .command('solve')
    .description('solve any convex multistage problem in StochOptFormat')
    .argument('<file>', 'a .sof.json or .sof.json.gz file, or - for standard input')
    .addOption(
      new Option('--method <name>', 'default: sddp for a linear problem with a large tree, else dsa').choices([
        'dsa',
        'sddp',
      ]),
    )
    .option(
      '--tolerance <X>',
      'the relative gap that counts as converged (default: 0.005; 1e-7 for sddp on a small tree)',
      fraction,
    )
    .option('--time-limit <seconds>', 'give up after this long (default: 60)', positiveNumber)
    .option('--iterations <N>', 'give up after this many iterations', wholeNumber(1))
    .addOption(
      new Option('--keep <what>', 'what dsa keeps between passes (default: by size)').choices(['tree', 'subgradients']),
    )
    .option('--json', 'print one JSON document');
  return addSeedFlag(command);
}
