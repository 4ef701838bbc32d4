import type { Series } from './sample.js';
import { mean, standardError } from '../../numeric/statistics.js';
import { scoreRecentRisk } from '../kernels.generated.js';

/** The half-life of "recent" is this times √rows: half a year of 104 weeks, or of ten years of days. */
const HALF_LIFE_SCALE = 2.5;
/** The most weight that recent rows get, since a plan also covers periods when today's risk has passed. */
const MOST_SHARE = 0.6;
/** Leads over equal weights, in standard errors, at which recent rows start to count, and count in full. */
const [LEAST_LEAD, FULL_LEAD] = [1, 3];
const FEWEST_SPANS = 4;

/**
 * For each series, the variance to expect as a multiple of its sample variance. Recent rows weigh more as far as that
 * would have forecast better, walking forward. Each row is first divided by its `levels`, so that a spell of risk that
 * those explain is not counted again.
 */
export function recentVariances(
  series: readonly Series[],
  levels: Float64Array = new Float64Array(series[0].returns.length).fill(1),
): { multiples: number[]; share: number } {
  const periods = series[0].returns.length;
  const halfLife = HALF_LIFE_SCALE * Math.sqrt(periods);
  const horizon = Math.ceil(halfLife / 3);
  const gains = new Float64Array(Math.ceil(periods / horizon));

  const ratios = series.map(({ returns, mean: centre, std, addedVariance }) =>
    std === 0 || addedVariance > 0 ? 1 : scoreRecentRisk(returns, centre, levels, halfLife, horizon, MOST_SHARE, gains),
  );

  const scored = gains.filter((gain) => gain !== 0);
  const lead = scored.length < FEWEST_SPANS ? 0 : mean(scored) / standardError(scored);
  const share = lead > LEAST_LEAD ? MOST_SHARE * Math.min(1, (lead - LEAST_LEAD) / (FULL_LEAD - LEAST_LEAD)) : 0;
  return { multiples: ratios.map((ratio) => 1 + share * (ratio - 1)), share };
}
