import type { Effort } from '../../dsa/recursion.js';
import type { Setup } from './setup.js';

/** The work multiplies from stage to stage, so the later a stage is, the less each of its nodes gets. */
export function effortAt(period: number, periods: number): Effort {
  if (period === periods - 1 || period > 4) return { iterations: 1, batch: 1 };
  return { iterations: period <= 2 ? 2 : 1, batch: 2 };
}

/** Draws for outer step k: early steps are cheap, and later ones average the noise away. */
export function outerBatch(k: number): number {
  return 2 * Math.min(256, Math.max(4, Math.ceil(k / 4)));
}

export function drawsUpTo(iterations: number): number {
  let draws = 0;
  for (let k = 1; k <= Math.min(iterations, 1024); k++) draws += outerBatch(k);
  return draws + Math.max(0, iterations - 1024) * outerBatch(1024);
}

/**
 * A nominal time for one node of `period` with all that lies below it. It comes from operation counts and never from
 * a clock, so that a run's length, and hence its answer, is the same on every machine.
 */
export function nodeSeconds({ portfolio, market, metric }: Setup, period: number): number {
  const rows = metric.rows.rows.length + portfolio.groups.length + 2;
  const newton = 4 + 0.002 * rows ** 3 + market.width * (0.025 + 0.006 * rows);
  const gradient =
    0.0005 * market.width * market.risk.rows.length + (market.normal ? 0 : 0.02 * market.risk.rows.length);
  const steps = metric.exact ? (portfolio.utility.kind === 'quadratic' ? 1 : 2.5) : 12;
  let solves = 0;
  for (let t = portfolio.periods - 1; t >= period; t--) {
    const { iterations, batch } = effortAt(t, portfolio.periods);
    solves = solves === 0 ? 1 : 1 + iterations * (1 + batch * solves);
  }
  return 1e-6 * solves * steps * (newton + gradient);
}
