import { InputError } from '../../errors.js';
import type { OptionNames } from '../../text/options.js';

export const MODEL_KINDS = ['factor', 'bootstrap'] as const;
export const DYNAMICS = ['iid', 'ar1', 'random-walk'] as const;
export type Dynamics = (typeof DYNAMICS)[number];

export interface FitOptions {
  /** Normal factors and residuals (default), or historical rows drawn at random. */
  readonly kind?: (typeof MODEL_KINDS)[number];
  /** Default `auto`, chosen on held-out rows. 0 gives the paper's μ + ε. */
  readonly factors?: number | 'auto';
  /** Default `auto`, chosen on held-out rows. */
  readonly dynamics?: Dynamics | 'auto';
  /** The paper's R = FV: no intercept, no residual risk, and factors that follow a random walk. */
  readonly pure?: boolean;
  /** False keeps the sample means and the sample persistence. Default true. */
  readonly shrink?: boolean;
  /** True fits extreme returns as they stand. By default they are capped. */
  readonly keepOutliers?: boolean;
  /** The fewest returns that an asset needs. The default is half a year's, kept between 12 and 60. */
  readonly minHistory?: number;
}

export const FIT_OPTIONS: OptionNames<FitOptions> = {
  ...{ kind: 1, factors: 1, dynamics: 1, pure: 1 },
  ...{ shrink: 1, keepOutliers: 1, minHistory: 1 },
};

/** Refuses options that are out of range or that contradict each other. */
export function checkFitOptions(options: FitOptions): void {
  const { kind = 'factor', factors = 'auto', dynamics = 'auto', pure, minHistory } = options;
  const refuse = (message: string): never => {
    throw new InputError(message);
  };
  if (!MODEL_KINDS.includes(kind)) refuse(`Unknown kind of model "${kind}". Give factor or bootstrap.`);
  if (dynamics !== 'auto' && !DYNAMICS.includes(dynamics))
    refuse(`Unknown dynamics "${dynamics}". Give auto, ${DYNAMICS.join(', ')}.`);
  if (factors !== 'auto' && !(Number.isInteger(factors) && factors >= 0))
    refuse(`The number of factors is ${factors}. Give auto or a whole number of 0 or more.`);
  if (minHistory !== undefined && !(Number.isInteger(minHistory) && minHistory >= 3))
    refuse(`The least history is ${minHistory}. Give a whole number of 3 or more.`);
  const persistent = dynamics === 'ar1' || dynamics === 'random-walk';
  if (kind === 'bootstrap' && (factors !== 'auto' || pure || persistent))
    refuse(
      'A bootstrap model draws whole rows independently and has no factors. Drop --factors, --dynamics and --pure.',
    );
  if (factors === 0 && (pure || persistent))
    refuse(`${pure ? '--pure' : `--dynamics ${dynamics}`} needs factors. Give --factors 1 or more.`);
  if (pure && (dynamics === 'iid' || dynamics === 'ar1'))
    refuse(`With no intercept, --dynamics ${dynamics} would draw gross returns towards 0. Drop it, or drop --pure.`);
}
