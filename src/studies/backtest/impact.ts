import type { Portfolio } from '../../portfolio/problem/problem.js';
import { impactRates } from '../../portfolio/terms/impact.js';
import { compound } from '../../returns/models/model.js';
import { resolvedFor, type Setup } from './setup.js';
import type { Fits } from './shared-fits.js';
import type { Today } from './strategy.js';

export type Repricing = (today: Pick<Today, 'period' | 'past' | 'eligible'>) => Promise<void>;

/** Writes each day's impact on trades in money into the test's costs, so that every strategy pays what the plan expects to. */
export function impactRepricing(setup: Setup, fits: Fits, { costs }: Portfolio): Repricing | undefined {
  const { impact, dailyVolume, calendar } = resolvedFor(setup);
  if (impact === 0) return undefined;
  return async (today) => {
    const model = compound(await fits.modelAt(today), calendar.periodsPerYear);
    const volumes = today.eligible.map((column) => dailyVolume[column]);
    impactRates(impact, model, volumes).forEach((rate, i) => (costs.impact![today.eligible[i]] = rate));
  };
}
