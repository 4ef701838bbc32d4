import type { Effort } from '../../../engine/dsa/recursion.js';
import type { Market } from '../../../returns/models/market.js';
import type { Portfolio } from '../../problem/problem.js';
import type { Metric } from './metric.js';

interface Sizes {
  readonly portfolio: Portfolio;
  readonly market: Market;
  readonly metric: Metric;
}

/** Few inner steps bias the first stage's slopes, so small problems take more, within this time for a whole subtree. */
const INNER = { most: 6, least: 3, seconds: 1.5e-3 };
/** The most time for a subtree before its deeper nodes follow one scenario in place of two. */
const BRANCHING = { deepest: 4, seconds: 1e-2 };
const ANTITHETIC_PAIR = 2;

/** The effort at each node of each period. The first period's own comes from the outer loop. */
export function innerEfforts(setup: Sizes): Effort[] {
  const { periods } = setup.portfolio;
  const fits = (efforts: Effort[], seconds: number): boolean => solvesFrom(efforts, 1) * solveSeconds(setup) <= seconds;
  const schedule = (deepest: number, iterationsAt: (period: number) => number): Effort[] =>
    Array.from({ length: periods }, (_, period) =>
      period === periods - 1 || period > deepest
        ? { iterations: 1, batch: 1 }
        : { iterations: iterationsAt(period), batch: ANTITHETIC_PAIR },
    );
  for (let iterations = INNER.most; iterations >= INNER.least; iterations--) {
    const efforts = schedule(BRANCHING.deepest, () => iterations);
    if (fits(efforts, INNER.seconds)) return efforts;
  }
  for (let deepest = BRANCHING.deepest; ; deepest--) {
    const efforts = schedule(deepest, (period) => (period <= deepest / 2 ? 2 : 1));
    if (deepest === 1 || fits(efforts, BRANCHING.seconds)) return efforts;
  }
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
export function nodeSeconds(setup: Sizes & { readonly efforts: readonly Effort[] }, period: number): number {
  return solvesFrom(setup.efforts, period) * solveSeconds(setup);
}

function solvesFrom(efforts: readonly Effort[], period: number): number {
  return efforts
    .slice(period)
    .reduceRight((below, { iterations, batch }) => (below === 0 ? 1 : 1 + iterations * (1 + batch * below)), 0);
}

function solveSeconds({ portfolio, market, metric }: Sizes): number {
  const ranges = new Set(portfolio.rows.flatMap(({ subject }) => subject ?? [])).size;
  const rows = metric.rows.rows.length + ranges + 2;
  const newton = 4 + 0.002 * rows ** 3 + market.width * (0.025 + 0.006 * rows);
  const gradient =
    0.0005 * market.width * market.risk.rows.length + (market.normal ? 0 : 0.02 * market.risk.rows.length);
  const steps = metric.exact ? (portfolio.utilities[0].quadratic ? 1 : 2.5) : 12;
  return 1e-6 * steps * (newton + gradient);
}
