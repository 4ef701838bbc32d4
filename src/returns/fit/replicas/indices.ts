import type { Arena, Vector } from '../../../numeric/arena.js';
import { Random } from '../../../numeric/random.js';
import { median, sum } from '../../../numeric/statistics.js';
import type { Panel } from '../components.js';
import { heldOutRows } from '../factor-count.js';
import type { Sample } from '../sample.js';
import { covarianceWith, type Replica, type SeriesRisk } from './replica.js';

const MOST_CANDIDATES = 4;
/** A candidate has at most this share of the median series' variance outside the first factor. Wide panels ask more. */
const MOST_OWN_SHARE = { narrow: 0.8, wide: 0.35, width: 100 };
/** On held-out rows, the members leave at most this share of its variance, and of what the factors would leave. */
const MOST_LEFT = { ofVariance: 0.05, ofModel: 0.5 };
/** The weights of an index add up to 1 within this, which a leveraged fund's do not. */
const WEIGHT_TOLERANCE = 0.15;
const SWEEPS = 60;
/** Most candidates are no index. A fit stops if it leaves this share of the variance after this many sweeps. */
const HOPELESS = { share: 0.15, sweeps: 5 };

/**
 * Series that are portfolios of others, where `risk` misses that: it takes all residuals for independent, and an
 * index's residual is its members'. `correlations` are with the first factor. A member comes before its index.
 */
export function findIndices(
  panel: Panel,
  { series }: Sample,
  risk: SeriesRisk,
  correlations: readonly number[],
  twins: readonly Replica[],
): Replica[] {
  const { arena } = panel;
  const free = new Set([...series.keys()].filter((i) => series[i].addedVariance === 0));
  for (const twin of twins) free.delete(twin.series);
  if (free.size < 3) return [];
  const own = correlations.map((correlation) => 1 - correlation ** 2);
  const { narrow, wide, width } = MOST_OWN_SHARE;
  const most = (free.size > width ? wide : narrow) * median([...free].map((i) => own[i]));
  const candidates = [...free].filter((i) => own[i] < most).sort((a, b) => own[a] - own[b]);
  const found: Replica[] = [];
  for (const index of candidates.slice(0, MOST_CANDIDATES)) {
    const others = [...free].filter((i) => i !== index);
    const rows = presentIn(series[index].returns);
    const training = rows.length - heldOutRows(rows.length);
    if (training === rows.length) continue;
    const listed = arena.list(rows);
    const read = (first: number, count: number): readonly Vector[] => {
      const { rows: columns } = arena.matrix(others.length + 1, count);
      [index, ...others].forEach((i, k) => panel.readSeries(i, listed, first, count, columns[k]));
      return columns;
    };
    const slopes = others.map((i) => series[i].std / series[index].std / others.length);
    /** Fits the slopes on the first `count` rows, and returns the share of the later rows' variance that they leave. */
    const fit = (count: number): number => {
      const [target, ...columns] = read(0, count);
      fitNonNegative(arena, slopes, columns, target);
      const [later, ...laterColumns] = read(count, rows.length - count);
      const squares = arena.dot(later, later);
      laterColumns.forEach((column, k) => arena.combine(later, 1, later, -slopes[k], column));
      return arena.dot(later, later) / squares;
    };
    const members = (): Replica['members'] =>
      others
        .map((i, k) => ({ series: i, weight: (slopes[k] * series[index].std) / series[i].std }))
        .filter(({ weight }) => weight > 0);

    const left = fit(training);
    if (!(left < MOST_LEFT.ofVariance)) continue;
    const hedge = series.map((_, i): number => (i === index ? -1 : 0));
    for (const member of members()) hedge[member.series] = member.weight;
    const modelled = sum(covarianceWith(risk, hedge).map((covariance, i) => covariance * hedge[i]));
    const variance = left * series[index].std ** 2;
    if (variance > MOST_LEFT.ofModel * modelled || Math.abs(sum(hedge)) > WEIGHT_TOLERANCE) continue;
    fit(rows.length);
    found.unshift({ series: index, members: members(), variance, lead: 0 });
    free.delete(index);
  }
  return found;
}

function presentIn(returns: Float64Array): number[] {
  const periods: number[] = [];
  for (let t = 0; t < returns.length; t++) if (!Number.isNaN(returns[t])) periods.push(t);
  return periods;
}

/**
 * Least squares with slopes of 0 or more, by coordinate descent from the given ones. `target` becomes the residual.
 * The order is random, since a fixed one crawls where all columns move together.
 */
function fitNonNegative(arena: Arena, slopes: number[], columns: readonly Vector[], target: Vector): void {
  const random = new Random(1);
  const squares = columns.map((column) => arena.dot(column, column));
  const hopeless = HOPELESS.share * arena.dot(target, target);
  columns.forEach((column, k) => arena.combine(target, 1, target, -slopes[k], column));
  for (let step = 0; step < SWEEPS * Math.max(100, slopes.length); step++) {
    if (step === HOPELESS.sweeps * slopes.length && arena.dot(target, target) > hopeless) return;
    const k = Math.floor(random.uniform() * slopes.length);
    const change = Math.max(-slopes[k], arena.dot(columns[k], target) / squares[k] || 0);
    if (change !== 0) arena.combine(target, 1, target, -change, columns[k]);
    slopes[k] += change;
  }
}
