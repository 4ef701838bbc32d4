import { InputError } from '../../errors.js';
import type { OptionNames } from '../../text/options.js';

export const MODEL_KINDS = ['factor', 'bootstrap'] as const;
export const DYNAMICS = ['iid', 'ar1', 'random-walk'] as const;
export const CLUSTERING = ['auto', 'on', 'off'] as const;
export type Dynamics = (typeof DYNAMICS)[number];

export const LONG_RUN_SHARPE = 0.45;
export const PRIOR_YEARS = 30;

export interface FitOptions {
  /** Normal factors and residuals (default), or historical rows drawn at random. */
  readonly kind?: (typeof MODEL_KINDS)[number];
  /** Default `auto`, chosen on held-out rows. 0 gives the paper's μ + ε. */
  readonly factors?: number | 'auto';
  /** Default `auto`, chosen on held-out rows. */
  readonly dynamics?: Dynamics | 'auto';
  /** Volatility clustering and fat tails for the factors. Default `auto`, chosen on held-out rows. */
  readonly clustering?: (typeof CLUSTERING)[number];
  /** The paper's R = FV: no intercept, no residual risk, and factors that follow a random walk. */
  readonly pure?: boolean;
  /** False keeps the sample means and the sample persistence. Default true. */
  readonly shrink?: boolean;
  /** True fits extreme returns as they stand. By default they are capped. */
  readonly keepOutliers?: boolean;
  /** The fewest returns that an asset needs. The default is half a year's, kept between 12 and 60. */
  readonly minHistory?: number;
  /** The Sharpe ratio that the market's premium is pulled towards. Default 0.45, and less without stock-like assets. */
  readonly longRunSharpe?: number;
  /** How many years of data that assumption weighs as. Default 30. */
  readonly priorYears?: number;
  /** The market portfolio: weights or capitalisations by asset. By default it is inferred from the returns. */
  readonly marketWeights?: Readonly<Record<string, number>>;
  /** What cash earns in a year, as a fraction. Default: the current yield of a cash-like asset in the data. */
  readonly riskFreeRate?: number;
  /** The same, but used only if the data has no cash-like asset. Default 0. */
  readonly fallbackRiskFreeRate?: number;
}

export const FIT_OPTIONS: OptionNames<FitOptions> = {
  ...{ kind: 1, factors: 1, dynamics: 1, clustering: 1, pure: 1 },
  ...{ shrink: 1, keepOutliers: 1, minHistory: 1 },
  ...{ longRunSharpe: 1, priorYears: 1, marketWeights: 1, riskFreeRate: 1, fallbackRiskFreeRate: 1 },
};

/** Refuses options that are out of range or that contradict each other. */
export function checkFitOptions(options: FitOptions): void {
  const { kind = 'factor', factors = 'auto', dynamics = 'auto', clustering = 'auto', pure, minHistory } = options;
  const refuse = (message: string): never => {
    throw new InputError(message);
  };
  if (!MODEL_KINDS.includes(kind)) refuse(`Unknown kind of model "${kind}". Give factor or bootstrap.`);
  if (dynamics !== 'auto' && !DYNAMICS.includes(dynamics))
    refuse(`Unknown dynamics "${dynamics}". Give auto, ${DYNAMICS.join(', ')}.`);
  if (!CLUSTERING.includes(clustering)) refuse(`Unknown clustering "${clustering}". Give auto, on or off.`);
  if (clustering === 'on' && (kind === 'bootstrap' || pure || factors === 0))
    refuse('--clustering on needs the factor model, with factors. Drop --kind bootstrap, --pure and --factors 0.');
  if (factors !== 'auto' && !(Number.isInteger(factors) && factors >= 0))
    refuse(`The number of factors is ${factors}. Give auto or a whole number of 0 or more.`);
  if (minHistory !== undefined && !(Number.isInteger(minHistory) && minHistory >= 3))
    refuse(`The least history is ${minHistory}. Give a whole number of 3 or more.`);
  const { longRunSharpe, priorYears, marketWeights, riskFreeRate, fallbackRiskFreeRate = 0 } = options;
  if (longRunSharpe !== undefined && !(longRunSharpe >= 0 && longRunSharpe <= 3))
    refuse(`The long-run Sharpe ratio is ${longRunSharpe}. Give a number from 0 to 3, such as ${LONG_RUN_SHARPE}.`);
  if (priorYears !== undefined && !(Number.isFinite(priorYears) && priorYears >= 0))
    refuse(`The prior weighs as ${priorYears} years. Give a number of 0 or more.`);
  if (riskFreeRate !== undefined && !(Math.abs(riskFreeRate) < 1))
    refuse(`The risk-free rate is ${riskFreeRate} a year. Give a fraction between -1 and 1: 0.03 is 3%.`);
  if (!(Number.isFinite(fallbackRiskFreeRate) && fallbackRiskFreeRate > -1))
    refuse(`The fallback risk-free rate is ${fallbackRiskFreeRate} a year. Give a fraction above -1.`);
  for (const [asset, weight] of Object.entries(marketWeights ?? {})) {
    if (!(Number.isFinite(weight) && weight >= 0))
      refuse(`The market weight of ${asset} is ${weight}. Give a number of 0 or more.`);
  }
  if (
    (pure || options.shrink === false) &&
    (longRunSharpe ?? priorYears ?? marketWeights ?? riskFreeRate) !== undefined
  )
    refuse(
      `${pure ? '--pure' : '--no-shrink'} uses no prior for the means. Drop it, or drop --long-run-sharpe, ` +
        '--prior-years, --market-weights and --risk-free-rate.',
    );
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
