import { MEDIAN_TO_DEVIATION } from './meaning.js';
import type { Outlier } from '../table.js';
import { formatPercent, groupThousands } from '../../text/numbers.js';
import { counted, quote } from '../../text/wording.js';
import { typicalMoveIfBeyond } from '../kernels.generated.js';

// A suspect move is large in itself (an unadjusted two-for-one split is 0.69 in logarithms) and for its asset.
const LEAST_LOG_MOVE = 0.55;
const LEAST_DEVIATIONS = 8;
/** Tenfold: suspect in any asset. */
const SURE_LOG_MOVE = Math.LN10;
const MOST_WARNINGS = 5;

function logSize(value: number): number {
  return Math.abs(Math.log1p(value));
}

/** The returns that look like data errors, the most extreme first. */
export function findOutliers(returns: readonly Float64Array[]): Outlier[] {
  const [low, high] = [Math.expm1(-LEAST_LOG_MOVE), Math.expm1(LEAST_LOG_MOVE)];
  const outliers: Outlier[] = [];
  returns.forEach((values, asset) => {
    const threshold = Math.min(
      SURE_LOG_MOVE,
      LEAST_DEVIATIONS * MEDIAN_TO_DEVIATION * typicalMoveIfBeyond(values, low, high),
    );
    for (let period = 0; period < values.length && !Number.isNaN(threshold); period++) {
      const value = values[period];
      if ((value < low || value > high) && logSize(value) > threshold) outliers.push({ asset, period, value });
    }
  });
  return outliers.sort((a, b) => logSize(b.value) - logSize(a.value) || 0);
}

function signedPercent(value: number): string {
  return `${value > 0 ? '+' : ''}${groupThousands(formatPercent(value, value < -0.99 ? 2 : 0))}`;
}

/** One line for each of the worst assets, and a count of the rest. */
export function outlierWarnings(
  outliers: readonly Outlier[],
  assets: readonly string[],
  when: (period: number) => string,
): string[] {
  const byAsset = new Map<number, Outlier[]>();
  for (const outlier of outliers)
    (byAsset.get(outlier.asset) ?? byAsset.set(outlier.asset, []).get(outlier.asset)!).push(outlier);
  const groups = [...byAsset.values()];
  const warnings = groups.slice(0, MOST_WARNINGS).map((own) => {
    const shown = own.slice(0, 3).sort((a, b) => a.period - b.period);
    const moves = shown.map(({ value, period }) => `${signedPercent(value)} ${when(period)}`).join(', ');
    const more = own.length > shown.length ? ` and ${own.length - shown.length} more like that` : '';
    return `${quote(assets[own[0].asset])} returns ${moves}${more}. Check for a data error or an unadjusted split.`;
  });
  const rest = groups.slice(MOST_WARNINGS);
  if (rest.length > 0) {
    warnings.push(
      `${counted(rest.length, 'more asset')} with ${counted(rest.flat().length, 'such return')}: ` +
        '`dsafolio inspect --json` lists them all.',
    );
  }
  return warnings;
}
