import type { ReturnTable } from '../../input/table.js';
import type { FitOptions } from './fit-options.js';
import { accrualOf, chooseCash, type Accrual } from './means/cash.js';
import { capOutliers, type Outlier } from './outliers.js';
import { selectAssets, type SelectedAsset, type Selection } from './select-assets.js';
import { moments, quantileInPlace } from '../../numeric/statistics.js';
import { counted, listSome, periodName } from '../../text/wording.js';
import { formatPercent } from '../../text/numbers.js';
import { checksumOf } from '../kernels.generated.js';

/** The least annual volatility of a steady series, which keeps the problem well posed. */
const LEAST_ANNUAL_VOLATILITY = 0.001;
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
  /** Set if it accrues as a deposit does: its mean is known, and owes nothing to the market. */
  readonly steady: Accrual | null;
  /** Variance that a stale or steady series is given beyond `std`; 0 for all others. */
  readonly addedVariance: number;
}

/** What a model is fitted to. */
export interface Sample {
  readonly series: readonly Series[];
  /** The assets kept, in the table's order, each with its place in the table and in `series`. */
  readonly assets: readonly { readonly name: string; readonly column: number; readonly series: number }[];
  readonly excluded: Selection['excluded'];
  /** The steady asset that stands for cash, with its rate today and its past returns. */
  readonly cash: { readonly name: string; readonly rate: number; readonly returns: Float64Array } | null;
  readonly periods: number;
  readonly cappedReturns: number;
  readonly warnings: readonly string[];
}

export function prepareSample(table: ReturnTable, options: FitOptions): Sample {
  const selection = selectAssets(table, options.minHistory);
  const groups = groupIdentical(selection.assets);
  const capped = groups.map(([{ returns }]) =>
    options.keepOutliers ? { returns, outliers: [] } : capOutliers(returns),
  );
  const columns = dropEmptyPeriods(capped.map(({ returns }) => returns));
  const measured = columns.map((returns, i) => {
    const { count, mean, std } = moments(returns);
    return { names: groups[i].map(({ name }) => name), returns, count, mean, std: std > NEGLIGIBLE_STD ? std : 0 };
  });

  const { periodsPerYear } = table;
  const accruals = measured.map(({ returns, std }) => accrualOf(returns, std, periodsPerYear));
  const chosen = chooseCash(accruals, periodsPerYear);
  const cash =
    chosen < 0 ? null : { name: groups[chosen][0].name, rate: accruals[chosen]!.rate, returns: columns[chosen] };
  const leastStd = LEAST_ANNUAL_VOLATILITY / Math.sqrt(periodsPerYear);
  const isStale = (i: number): boolean => groups[i][0].idleShare > MOST_IDLE_SHARE;
  const livelyStds = measured.map(({ std }) => std).filter((_, i) => !accruals[i] && !isStale(i));
  const typicalStd = livelyStds.length > 0 ? quantileInPlace(livelyStds, 0.5) : leastStd;
  const series = measured.map((one, i): Series => {
    const steady = accruals[i];
    if (!steady) return { ...one, steady, addedVariance: isStale(i) ? Math.max(0, typicalStd ** 2 - one.std ** 2) : 0 };
    // What pays more than cash has a risk that it does not show. It gets a Sharpe ratio of at most 1.
    const floor = Math.max(leastStd, steady.noise, (steady.rate - (cash?.rate ?? 0)) * Math.sqrt(periodsPerYear));
    if (options.pure || options.kind === 'bootstrap')
      return { ...one, steady, addedVariance: Math.max(0, floor ** 2 - one.std ** 2) };
    // The drift of a rate is no risk, and would pass for a persistent factor.
    const returns = one.returns.map((value) => (Number.isNaN(value) ? NaN : one.mean));
    return { ...one, returns, std: 0, steady, addedVariance: floor ** 2 };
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
    cash,
    periods: columns[0].length,
    cappedReturns: outliers.length,
    warnings: [
      ...selection.warnings,
      ...describeOutliers(outliers, table),
      ...describeOddSeries(series, periodsPerYear),
    ],
  };
}

function groupIdentical(assets: readonly SelectedAsset[]): SelectedAsset[][] {
  const groups: SelectedAsset[][] = [];
  const byChecksum = new Map<number, SelectedAsset[][]>();
  for (const asset of assets) {
    const { returns } = asset;
    const checksum = checksumOf(returns);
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
  if (columns.some((column) => !column.includes(NaN))) return columns;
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

function describeOddSeries(series: readonly Series[], periodsPerYear: number): string[] {
  const stale = series
    .filter(({ addedVariance, steady }) => addedVariance > 0 && !steady)
    .flatMap(({ names }) => names);
  const yields = series.flatMap(({ names, steady }) =>
    steady ? names.map((name) => `${name} (${formatPercent(steady.rate * periodsPerYear)} a year now)`) : [],
  );
  const twins = series
    .filter(({ names }) => names.length > 1)
    .map(({ names }) => listSome(names, 3).replaceAll(', ', ' = '));
  return [
    yields.length > 0 &&
      `Cash-like: ${listSome(yields)}. A plan that may borrow needs a --borrow-rate above that, or the gap is free money.`,
    stale.length > 0 && `Stale, so given more risk than the data shows: ${listSome(stale)}.`,
    twins.length > 0 && `Identical returns, fitted as one asset: ${listSome(twins)}.`,
  ].filter((warning) => warning !== false);
}
