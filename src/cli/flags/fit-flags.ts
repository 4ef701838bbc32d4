import { Option, type Command } from 'commander';
import { DYNAMICS, FIT_OPTIONS, MODEL_KINDS, type FitOptions } from '../../returns/fit/fit-options.js';
import { pickOptions } from '../../text/options.js';
import { numberFlag, wholeNumber } from './parsers.js';

export type FitFlags = FitOptions;

const factorCount = numberFlag(
  'auto, or a whole number of 0 or more',
  (value) => Number.isInteger(value) && value >= 0,
);

/** Adds the flags that choose the return model. */
export function addFitFlags(command: Command): Command {
  return command
    .addOption(new Option('--kind <kind>', 'normal factors (default), or rows drawn from history').choices(MODEL_KINDS))
    .option('--factors <n|auto>', 'number of factors (default auto: chosen on held-out rows)', (text) =>
      text === 'auto' ? text : factorCount(text),
    )
    .addOption(new Option('--dynamics <kind>', 'how factors move (default auto)').choices(['auto', ...DYNAMICS]))
    .option('--pure', "the paper's R = FV: no intercept, no residual risk, a random walk")
    .option('--no-shrink', 'keep the sample means and persistence')
    .option('--keep-outliers', 'fit extreme returns as they stand, without a cap')
    .option('--min-history <n>', 'leave out assets with fewer returns', wholeNumber(3));
}

/** Picks the fit's options out of a command's flags, leaving out those that the user did not give. */
export function fitOptionsFrom(flags: FitFlags): FitOptions {
  return pickOptions<FitOptions>({ ...flags, shrink: flags.shrink && undefined }, FIT_OPTIONS);
}
