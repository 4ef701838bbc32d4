import type { ReturnTable } from '../../input/table.js';
import type { FitOptions } from './fit-options.js';
import { capOutliers, type Outlier } from './outliers.js';
import { selectAssets, type SelectedAsset, type Selection } from './select-assets.js';
import { moments, quantileInPlace } from '../../numeric/statistics.js';
import { counted, listSome, periodName } from '../../text/wording.js';
import { formatPercent } from '../../text/numbers.js';

/** A series with less volatility than this in a year is near-constant. */
const LEAST_ANNUAL_VOLATILITY = 0.01;
/** A series that stands still in more than this share of periods is stale. */
const MOST_IDLE_SHARE = 0.5;
/** Below this a standard deviation is rounding error. */
const NEGLIGIBLE_STD = 1e-12;

/** The cleaned returns of one asset, or of several identical ones. All figures are per period. */
export interface Series {
  readonly names: readonly string[];
  /** NaN where missing. */
  readonly returns: Float64Array;
  readonly count: number;
  readonly mean: number;
  /** With the count as divisor. */
  readonly std: number;
  /** Near-constant, as a deposit is: its mean is known, and owes nothing to the market. */
  readonly steady: boolean;
  /** Variance that a stale or near-constant series is given beyond what it shows; 0 for all others. */
  readonly addedVariance: number;
}

/** What a model is fitted to. */
export interface Sample {
  readonly series: readonly Series[];
  /** The assets kept, in the table's order, each with its place in the table and in `series`. */
  readonly assets: readonly { readonly name: string; readonly column: number; readonly series: number }[];
  readonly excluded: Selection['excluded'];
  readonly periods: number;
  readonly cappedReturns: number;
  readonly warnings: readonly string[];
}

export function prepareSample(table: ReturnTable, options: FitOptions): Sample {
  const selection = selectAssets(table, options.minHistory);
  const groups = groupIdentical(selection.assets);
  const scratch = new Float64Array(table.returns[0].length);
  const capped = groups.map(([{ returns }]) =>
    options.keepOutliers ? { returns, outliers: [] } : capOutliers(returns, scratch),
  );
  const columns = dropEmptyPeriods(capped.map(({ returns }) => returns));
  const measured = columns.map((returns, i) => {
    const { count, mean, std } = moments(returns);
    return { names: groups[i].map(({ name }) => name), returns, count, mean, std: std > NEGLIGIBLE_STD ? std : 0 };
  });

  const leastStd = LEAST_ANNUAL_VOLATILITY / Math.sqrt(table.periodsPerYear);
  const isStale = (i: number): boolean => groups[i][0].idleShare > MOST_IDLE_SHARE;
  const livelyStds = measured.map(({ std }) => std).filter((std, i) => std >= leastStd && !isStale(i));
  const typicalStd = livelyStds.length > 0 ? quantileInPlace(livelyStds, 0.5) : leastStd;
  const series = measured.map((one, i): Series => {
    const steady = one.std < leastStd;
    // A near-constant series gets an annual volatility no lower than its annual return: a Sharpe ratio of at most 1.
    const steadyFloor = Math.max(leastStd, Math.abs(one.mean) * Math.sqrt(table.periodsPerYear));
    const floor = steady ? steadyFloor : isStale(i) ? typicalStd : 0;
    return { ...one, steady, addedVariance: Math.max(0, floor ** 2 - one.std ** 2) };
  });

  const outliers = capped.flatMap((one, i) =>
    one.outliers.map((outlier) => ({ ...outlier, asset: groups[i][0].column })),
  );
  const assets = groups
    .flatMap((group, index) => group.map(({ name, column }) => ({ name, column, series: index })))
    .sort((a, b) => a.column - b.column);
  return {
    series,
    assets,
    excluded: selection.excluded,
    periods: columns[0].length,
    cappedReturns: outliers.length,
    warnings: [...selection.warnings, ...describeOutliers(outliers, table), ...describeOddSeries(series)],
  };
}

function groupIdentical(assets: readonly SelectedAsset[]): SelectedAsset[][] {
  const groups: SelectedAsset[][] = [];
  const byChecksum = new Map<number, SelectedAsset[][]>();
  for (const asset of assets) {
    const { returns } = asset;
    let checksum = 0;
    for (let t = 0; t < returns.length; t++) if (!Number.isNaN(returns[t])) checksum += returns[t] * (t + 1);
    const candidates = byChecksum.get(checksum) ?? [];
    const twins = candidates.find(([other]) => other.returns.every((value, t) => Object.is(value, returns[t])));
    if (twins) twins.push(asset);
    else {
      groups.push([asset]);
      byChecksum.set(checksum, [...candidates, groups[groups.length - 1]]);
    }
  }
  return groups;
}

function dropEmptyPeriods(columns: Float64Array[]): Float64Array[] {
  const kept = [...columns[0].keys()].filter((period) => columns.some((column) => !Number.isNaN(column[period])));
  if (kept.length === columns[0].length) return columns;
  return columns.map((column) => {
    const shorter = new Float64Array(kept.length);
    for (let i = 0; i < kept.length; i++) shorter[i] = column[kept[i]];
    return shorter;
  });
}

/** Names the largest capped returns, but only counts those that the reader has warned of. */
function describeOutliers(capped: readonly (Outlier & { asset: number })[], table: ReturnTable): string[] {
  if (capped.length === 0) return [];
  const suspects = new Set(table.outliers?.map(({ asset, period }) => `${asset} ${period}`));
  const others = capped
    .filter(({ asset, period }) => !suspects.has(`${asset} ${period}`))
    .sort((a, b) => Math.abs(b.value) - Math.abs(a.value))
    .map(
      ({ asset, period, value }) =>
        `${table.assets[asset]} ${value > 0 ? '+' : ''}${formatPercent(value, 0)} at ${periodName(table.dates, period)}`,
    );
  const reported = capped.length - others.length;
  const parts = [reported > 0 && counted(reported, 'possible data error'), others.length > 0 && listSome(others, 3)];
  return [
    `Capped ${counted(capped.length, 'extreme return')} for the fit: ${parts.filter(Boolean).join('; ')}. ` +
      '--keep-outliers fits them as they stand.',
  ];
}

function describeOddSeries(series: readonly Series[]): string[] {
  const still = series.filter(({ addedVariance }) => addedVariance > 0).flatMap(({ names }) => names);
  const twins = series
    .filter(({ names }) => names.length > 1)
    .map(({ names }) => listSome(names, 3).replaceAll(', ', ' = '));
  return [
    still.length > 0 &&
      `Stale or near-constant, so given more risk than the data shows, lest it pass for riskless profit: ${listSome(still)}.`,
    twins.length > 0 && `Identical returns, fitted as one asset: ${listSome(twins)}.`,
  ].filter((warning) => warning !== false);
}
