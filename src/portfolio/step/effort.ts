import { processOf, type ReturnModel } from '../../returns/models/model.js';
import type { Setup } from './setup.js';

/** Draws for outer step k: early steps are cheap, and later ones average the noise away. */
export function outerBatch(k: number): number {
  return 2 * Math.min(256, Math.max(4, Math.ceil(k / 4)));
}

export function drawsUpTo(iterations: number, batch: (k: number) => number = outerBatch): number {
  let draws = 0;
  for (let k = 1; k <= Math.min(iterations, 1024); k++) draws += batch(k);
  return draws + Math.max(0, iterations - 1024) * batch(1024);
}

/** A step under limits on risk is solved about this many times over. */
const RISK_PASSES = 4;

/** The nominal time of one exact step and one gradient. */
export function stepSeconds({ portfolio, market, metric }: Setup): number {
  const ranges = new Set(portfolio.rows.flatMap(({ subject }) => subject ?? [])).size;
  const rows = metric.rows.rows.length + ranges + 2;
  const newton = 4 + 0.002 * rows ** 3 + market.width * (0.025 + 0.006 * rows);
  const gradient =
    0.0005 * market.width * market.risk.rows.length + (market.normal ? 0 : 0.02 * market.risk.rows.length);
  return 1e-6 * (newton + gradient) * (portfolio.risks.length > 0 ? RISK_PASSES : 1);
}

/** That of a whole solve under the exact loss. */
export function solveSeconds(setup: Setup): number {
  return stepSeconds(setup) * (setup.metric.exact ? (setup.portfolio.utilities[0].quadratic ? 1 : 2.5) : 12);
}

/** That of weighing a bootstrap's rows by the value of wealth, which is slower to read than a utility. */
export function historySeconds(model: ReturnModel): number {
  return processOf(model).symmetric ? 0 : 1.5e-7 * processOf(model).riskRows(model);
}

/** Nominal seconds, and the fewest and the most of what they buy. */
export interface Budget {
  readonly seconds: number;
  readonly least: number;
  readonly most: number;
}

/** @param multiple 2 for antithetic pairs. */
export function afford({ seconds, least, most }: Budget, secondsEach: number, multiple: number = 2): number {
  return multiple * Math.floor(Math.max(least, Math.min(most, seconds / secondsEach)) / multiple);
}
