import type { Arena } from '../../../numeric/arena.js';
import { moments } from '../../../numeric/statistics.js';
import type { Sample, Series } from '../sample.js';
import { LEAST_RESIDUAL_SHARE, type Replica } from './replica.js';
import { Leaders } from '../../kernels.generated.js';

/** The volatility of two twins' difference as a share of their own: from row to row, and from month to month. */
const MOST_GAP = { rows: 0.35, months: 0.1 };
const FEWEST_MONTHS = 5;
/** A difference in means starts to count at this many standard errors. */
const CLEAR_LEAD = 3;
/** The search is quadratic, so it takes only this many: those that follow the first factor best, as funds do. */
const MOST_SERIES_TO_PAIR = 100;

/** Series that follow an older one so closely that their own estimates of risk and mean would differ only by noise. */
export function findTwins(
  arena: Arena,
  { series, periods }: Sample,
  correlations: readonly number[],
  periodsPerYear: number,
): Replica[] {
  const lively = [...series.keys()].filter((i) => series[i].addedVariance === 0);
  const leaders: number[] = [];
  const kept = new Leaders(arena, { returns: arena.matrix(Math.min(lively.length, MOST_SERIES_TO_PAIR), periods) });
  return lively
    .sort((a, b) => correlations[b] - correlations[a])
    .slice(0, MOST_SERIES_TO_PAIR)
    .sort((a, b) => series[b].count - series[a].count || a - b)
    .flatMap((i) => {
      const { returns, count, std } = series[i];
      const nearFrom = (k: number): number =>
        kept.nextWithin(returns, count * (MOST_GAP.rows * std) ** 2, k, leaders.length);
      for (let k = nearFrom(0); k < leaders.length; k = nearFrom(k + 1)) {
        const gap = gapBetween(series[i], series[leaders[k]], periodsPerYear);
        if (gap) return [{ series: i, members: [{ series: leaders[k], weight: 1 }], ...gap }];
      }
      kept.returns.rows[leaders.length].data.set(returns);
      leaders.push(i);
      return [];
    });
}

/** Null unless they are twins. Closing prices stray and come back, so the lasting gap is measured over months. */
function gapBetween(twin: Series, leader: Series, periodsPerYear: number): Pick<Replica, 'variance' | 'lead'> | null {
  const span = Math.max(1, Math.round(periodsPerYear / 12));
  const months: number[] = [];
  let [rows, total] = [0, 0];
  for (let t = 0; t < twin.returns.length; t++) {
    const gap = twin.returns[t] - leader.returns[t];
    if (Number.isNaN(gap)) continue;
    total += Math.log1p(gap / (1 + leader.returns[t]));
    if (++rows % span > 0) continue;
    months.push(total / span);
    total = 0;
  }
  if (months.length < FEWEST_MONTHS || rows < twin.count / 2) return null;
  const { mean, std } = moments(months);
  const variance = Math.max(span * std ** 2, 2 * LEAST_RESIDUAL_SHARE * twin.std ** 2);
  if (!(variance < (MOST_GAP.months * twin.std) ** 2)) return null;
  const lead = mean * Math.max(0, 1 - (CLEAR_LEAD ** 2 * variance) / rows / mean ** 2);
  // A fee is no riskless profit for a short seller: the gap gets an annual Sharpe ratio of at most 1.
  return { variance: Math.max(variance, periodsPerYear * lead ** 2), lead };
}
