import type { Vector } from '../../numeric/arena.js';
import { moments, standardError, sum } from '../../numeric/statistics.js';
import { factorStrengths, meanSquares, principalComponents, type Components, type Panel } from './components.js';
import { difference } from './difference.js';
import type { FactorCountScore } from './risk-diagnostics.js';

/** The solver is fastest up to this many. */
const MOST_FACTORS = 16;
const AMPLE_ROWS_PER_SERIES = 4;
/** A further factor slows every solve, so the last few hundredths of the held-out gain are not worth having. */
const NEGLIGIBLE_GAIN = 0.03;
/** Sampling error excuses a smaller model from no more than this share of the gain. */
const MOST_GAIN_FORGONE = 0.1;
const FEWEST_ROWS_TO_HOLD_OUT = 24;
const TWIN_CORRELATION = 0.9;
/** Twins with less of their variance unexplained are alike enough already. */
const LEAST_TWIN_RESIDUAL = 0.01;
/** The search for twins takes series² · rows steps. */
const MOST_SERIES_TO_PAIR = 300;

/** How many of the latest rows are held out to compare models: a quarter, or none if the rows are too few. */
export function heldOutRows(periods: number): number {
  return periods < FEWEST_ROWS_TO_HOLD_OUT ? 0 : Math.round(periods / 4);
}

/** Whether to keep the sample's correlations, which one factor fewer than the series reproduces exactly. */
export function hasAmpleRows({ matrix, width }: Panel): boolean {
  return width - 1 <= MOST_FACTORS && matrix.rowCount >= AMPLE_ROWS_PER_SERIES * width;
}

/** The fewest factors that explain the held-out rows about as well as any number does. */
export function chooseFactorCount(panel: Panel): { count: number; comparison: FactorCountScore[] } {
  const periods = panel.matrix.rowCount;
  const trainingRows = periods - heldOutRows(periods);
  if (trainingRows === periods || panel.width === 1) return { count: Math.min(1, panel.width - 1), comparison: [] };

  const wanted = Math.min(MOST_FACTORS, panel.width - 1, Math.floor(trainingRows / 4));
  const components = principalComponents(panel, wanted + 1, trainingRows);
  const scores = heldOutScores(panel, components, Math.min(wanted, components.values.length));
  const gains = scores.map((rows) => moments(difference(rows, scores[0])).mean);
  const best = gains.indexOf(Math.max(...gains));
  const count = gains.findIndex((gain, factors) => {
    const error = standardError(difference(scores[best], scores[factors]));
    const allowed = Math.max(NEGLIGIBLE_GAIN * gains[best], Math.min(error, MOST_GAIN_FORGONE * gains[best]));
    return gains[best] - gain <= allowed;
  });
  return { count, comparison: gains.map((gain, factors) => ({ factors, gain })) };
}

/** For 0 to `most` factors, the log-likelihood of each held-out row, up to a constant. */
function heldOutScores(panel: Panel, components: Components, most: number): Float64Array[] {
  const { arena, matrix, width } = panel;
  const { directions, rowCount } = components;
  const variances = meanSquares(panel, 0, rowCount);
  const [weighted, inner] = [arena.matrix(most + 1, width), arena.vector(most * (most + 1))];
  return Array.from({ length: most + 1 }, (_, count) => {
    const scores = new Float64Array(matrix.rowCount - rowCount);
    panel.scoreLastRows(variances, directions, factorStrengths(components, width, count), weighted, inner, scores);
    return scores;
  });
}

/** A factor: each series' correlation with it, and the mix of series that tracks it. */
export interface Factor {
  readonly exposures: readonly number[];
  readonly direction: Vector;
}

/**
 * One further factor for each group of near-twins whose likeness `factors` miss. Among many assets such a group makes
 * no leading component, and would pass for a way to spread risk.
 */
export function twinFactors(panel: Panel, factors: readonly Factor[]): Factor[] {
  const { arena, matrix, width } = panel;
  const periods = matrix.rowCount;
  if (width > MOST_SERIES_TO_PAIR || periods < FEWEST_ROWS_TO_HOLD_OUT) return [];
  const explained = (a: number, b: number): number => sum(factors.map(({ exposures }) => exposures[a] * exposures[b]));
  const residuals = Array.from({ length: width }, (_, i) => Math.max(0, 1 - explained(i, i)));
  const [alone, correlations] = [arena.vector(width), arena.vector(width)];
  const free = new Set(residuals.keys());
  const found: Factor[] = [];
  for (const leader of free) {
    if (factors.length + found.length >= MOST_FACTORS) break;
    if (residuals[leader] < LEAST_TWIN_RESIDUAL) continue;
    arena.clear(alone);
    alone.data[leader] = 1;
    panel.applyCovariance(correlations, alone, periods);
    const missed = (i: number): number =>
      (correlations.data[i] - explained(leader, i)) / Math.sqrt(residuals[leader] * residuals[i]);
    const group = [...free].filter(
      (i) => Math.abs(correlations.data[i]) > TWIN_CORRELATION && residuals[i] > 0 && Math.abs(missed(i)) > 0.5,
    );
    if (group.length < 2) continue;

    const shared = Math.min(1, ...group.map((i) => Math.abs(missed(i))));
    const exposures = residuals.map((residual, i) =>
      group.includes(i) ? Math.sign(missed(i)) * Math.sqrt(shared * residual) : 0,
    );
    const direction = arena.vector(exposures);
    for (const other of factors)
      arena.combine(direction, 1, direction, -arena.dot(direction, other.direction), other.direction);
    found.push({ exposures, direction });
    for (const i of group) free.delete(i);
  }
  return found;
}
