import { moments } from '../../numeric/statistics.js';
import { formatPercent } from '../../text/numbers.js';
import { listSome, quote } from '../../text/wording.js';
import type { ReadOptions } from '../options.js';
import { lastPresent, type Panel, type Series } from '../panel.js';
import { isTickerLike } from '../tables/field-or-name.js';
import { STATISTICS, type Sign } from '../vendors.js';
import { periodsPerYearOf, whenText } from './meaning.js';
import { hasRateName } from './yields.js';
import { typicalOf } from '../../numeric/kernels.generated.js';
import { tradesOf, type Trades } from '../kernels.generated.js';

/** In percent. */
const MOST_RATE = 25;
/** The yearly volatility of an index of consumer prices stays below this. */
const CALM = 0.06;
/** Fewer steps than this show no behaviour. */
const FEWEST_STEPS = 24;
/** A flat end is a death if it has this many rows and years, and the asset's own flat rows make it this unlikely. */
const DEAD = { rows: 4, years: 1 / 8, chance: 1e-5 };

const presentIn = ({ values }: Series): Float64Array =>
  values.includes(NaN) ? values.filter((value) => !Number.isNaN(value)) : values;

function signsOf(series: Series, periodsPerYear: number): Record<Sign, boolean> {
  const values = presentIn(series);
  const steps = values.subarray(1).map((value, row) => Math.abs(value - values[row]));
  const size = typicalOf(values.map(Math.abs));
  // A return changes by about its own size from row to row.
  const level = typicalOf(steps) < size / 2;
  const moves = level
    ? values.subarray(1).map((value, row) => value / values[row] - 1)
    : values.map((value) => value / (size > 0.1 ? 100 : 1));
  const calm = moments(moves).std * Math.sqrt(periodsPerYear) < CALM || (level && size < 0.2);
  // Any price is a level, so that alone cannot tell CAPE the ratio from CAPE the fund.
  return { level: level && !isTickerLike(series.name), small: level && size < MOST_RATE, calm };
}

/** What a series is, where its name and its numbers both say that it is no investment. */
function statisticIn(series: Series, panel: Panel, options: ReadOptions): string | undefined {
  const unitless = series.name.toLowerCase().replace(/[([].*?[)\]]/g, '');
  const words = unitless.replace(/[\W_]+/g, ' ').trim();
  const named = STATISTICS.filter((entry) => entry.codes.test(series.name) || entry.words.test(words));
  if (named.length === 0 || hasRateName(series)) return undefined;
  const signs = signsOf(series, periodsPerYearOf(panel, options));
  return named.find(({ sign }) => signs[sign])?.kind;
}

/** Whether one column only compounds the returns in another, as "Growth of 100" does. */
function compounds({ values: levels }: Series, { values: returns }: Series): boolean {
  return [1, 100].some((divisor) => {
    let matches = 0;
    for (let row = 1; row < levels.length; row++) {
      const [growth, stated] = [levels[row] / levels[row - 1] - 1, returns[row] / divisor];
      if (Math.abs(growth - stated) > 2e-4 + Math.abs(stated) / 100) return false;
      if (Math.abs(stated) > 2e-3 && !Number.isNaN(growth)) matches++;
    }
    return matches >= 8;
  });
}

/** The series that may be investments. Those that the user names stay, whatever they look like. */
export function withoutStatistics(panel: Panel, all: Series[], options: ReadOptions, warnings: string[]): Series[] {
  const named = new Set([...(options.onlyAssets ?? []), ...(options.keepAssets ?? [])]);
  const returns = all.length > 100 ? [] : all.filter(({ values }) => values.some((value) => value < 0));
  const reasons: string[] = [];
  const kept = all.filter((series) => {
    if (series.kind || named.has(series.name)) return true;
    const source = returns.find((other) => other !== series && compounds(series, other));
    const kind = source ? `the growth of ${quote(source.name)}` : statisticIn(series, panel, options);
    const values = kind && presentIn(series).map((value) => Number(value.toPrecision(5)));
    if (values) reasons.push(`${quote(series.name)} (${kind}, from ${values[0]} to ${values.at(-1)})`);
    return !kind;
  });
  if (reasons.length > 0)
    warnings.push(`${panel.name}: left out ${listSome(reasons)}. Name in --keep-assets any that can be bought.`);
  return kept;
}

/** Why the returns of a price are not those of something traded. */
function oddityOf({ count, flat, falls, std, memory }: Trades): string | undefined {
  if (count < FEWEST_STEPS || flat === count) return undefined;
  if (flat > 0.65 * count && std > 0.005) return `is unchanged in ${formatPercent(flat / count, 0)} of its rows`;
  const isSmooth = memory > 0.5 + 2 / Math.sqrt(count) && falls > 0.1 * count;
  return isSmooth ? `has a correlation of ${memory.toFixed(2)} from one return to the next` : undefined;
}

/** Ends, in place, each history that a vendor pads with its last price, and warns of prices that move as statistics do. */
export function checkTrading(panel: Panel, all: readonly Series[], options: ReadOptions, warnings: string[]): void {
  const [dead, odd]: string[][] = [[], []];
  for (const series of all) {
    const { name, values, kind } = series;
    if (options.keepAssets?.includes(name) || hasRateName(series) || values.length <= DEAD.rows) continue;
    const trades = tradesOf(values, kind === 'prices');
    const rows = trades.count - trades.alive;
    const flat = (trades.flat - rows + 1) / (trades.alive + 2);
    // Bills may earn nothing for years, but they do not fall before that.
    const isDead = rows >= DEAD.rows && flat ** rows < DEAD.chance && trades.falls > 0.1 * trades.alive;
    if (isDead && rows >= DEAD.years * periodsPerYearOf(panel, options)) {
      let end = values.length;
      for (let left = rows; left > 0;) if (!Number.isNaN(values[--end])) left--;
      values.fill(NaN, end);
      dead.push(`${quote(name)} ${whenText(panel, lastPresent(values))} (${rows} flat rows follow)`);
    } else if (kind === 'prices') {
      const oddity = oddityOf(trades);
      if (oddity) odd.push(`${quote(name)} ${oddity}`);
    }
  }
  const warn = (text: string): number => warnings.push(`${panel.name}: ${text} Name in --keep-assets any that trade.`);
  if (dead.length > 0) warn(`took as delisted, and ended, ${listSome(dead)}.`);
  if (odd.length > 0) warn(`${listSome(odd)}, like a statistic or a stale price. Give --skip-assets if it is one.`);
}
