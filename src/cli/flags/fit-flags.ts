import { existsSync } from 'node:fs';
import { Option, type Command } from 'commander';
import { InputError } from '../../errors.js';
import {
  CLUSTERING,
  DYNAMICS,
  FIT_OPTIONS,
  LONG_RUN_SHARPE,
  MODEL_KINDS,
  PRIOR_YEARS,
  type FitOptions,
} from '../../returns/fit/fit-options.js';
import { pickOptions } from '../../text/options.js';
import { numberFlag, wholeNumber } from './parsers.js';

export interface FitFlags extends Omit<FitOptions, 'marketWeights'> {
  readonly marketWeights?: string;
}

/** A rate for a year: 3%, 0.03 or 3%/year. */
function annualRate(text: string): number {
  const [, digits = '', percent] = /^([^%/]+)(%)?(?:\/y(?:ear)?)?$/.exec(text) ?? [];
  const scale = percent ? 100 : 1;
  return numberFlag('a rate for a year, such as 3%/year', (value) => Math.abs(value) < scale)(digits) / scale;
}

const zeroOrMore = numberFlag('a number of 0 or more', (value) => value >= 0);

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
    .addOption(
      new Option('--clustering <when>', 'calm and wild spells, and fat tails (default auto)').choices(CLUSTERING),
    )
    .option('--pure', "the paper's R = FV: no intercept, no residual risk, a random walk")
    .option('--no-shrink', 'keep the sample means and persistence')
    .option('--keep-outliers', 'fit extreme returns as they stand, without a cap')
    .option('--min-history <n>', 'leave out assets with fewer returns', wholeNumber(3))
    .option('--long-run-sharpe <ratio>', `the market's assumed Sharpe ratio (default ${LONG_RUN_SHARPE})`, zeroOrMore)
    .option('--prior-years <n>', `years of data that this assumption weighs as (default ${PRIOR_YEARS})`, zeroOrMore)
    .option('--market-weights <each>', 'the market: a file of weights or capitalisations, or A=60,B=40')
    .option(
      '--risk-free-rate <rate>',
      "such as 3%/year (default: a cash-like asset's yield, or the cash rate)",
      annualRate,
    );
}

/** Picks the fit's options out of a command's flags, leaving out those that the user did not give. */
export async function fitOptionsFrom(flags: FitFlags): Promise<FitOptions> {
  const marketWeights = flags.marketWeights === undefined ? undefined : await readWeights(flags.marketWeights);
  return pickOptions<FitOptions>({ ...flags, shrink: flags.shrink && undefined, marketWeights }, FIT_OPTIONS);
}

async function readWeights(text: string): Promise<unknown> {
  const [{ each }, { ANY }, { readAssetValues }] = await Promise.all([
    import('../../portfolio/settings/forms.js'),
    import('../../portfolio/settings/per-asset.js'),
    import('../../input/holdings/read-asset-values.js'),
  ]);
  const source = { flag: '--market-weights', isFile: existsSync, readValues: readAssetValues };
  const weights = await each(ANY, 0).fromText(text, source);
  if (typeof weights === 'number') throw new InputError('--market-weights needs names: a file, or A=60,B=40.');
  return weights;
}
