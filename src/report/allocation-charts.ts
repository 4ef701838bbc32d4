import type { Allocation } from '../allocation/result.js';
import { PALETTE, type ChartSpec } from './chart.js';
import { shortLabels } from './labels.js';

const MOST_BARS = 14;
const MOST_SOURCES = 8;
const GREY = '#a9b2bd';
const WIDTH = 310;

/** A name, and one share for each series of bars. */
interface Bar {
  readonly name: string;
  readonly shares: readonly number[];
}

const sizeOf = ({ shares }: Bar): number => Math.max(...shares.map(Math.abs));

/** The largest bars. The rest are summed, those of each sign apart so that they do not cancel. */
function largest(bars: readonly Bar[], most: number, [plus, minus]: readonly [string, string]): Bar[] {
  const sorted = bars.filter((bar) => sizeOf(bar) > 0).sort((a, b) => sizeOf(b) - sizeOf(a));
  const kept = sorted.length <= most + 1 ? sorted : sorted.slice(0, most);
  const rest = sorted.slice(kept.length);
  const sums = [1, -1].flatMap((side) => {
    const members = rest.filter(({ shares }) => shares.some((share) => side * share > 0));
    const shares = members[0]?.shares.map((_, k) =>
      members.reduce((sum, bar) => sum + side * Math.max(0, side * bar.shares[k]), 0),
    );
    return shares ? [{ name: `(${members.length} ${side > 0 ? plus : minus})`, shares }] : [];
  });
  const labels = shortLabels(kept.map(({ name }) => name));
  return [...kept.map((bar, k) => ({ ...bar, name: labels[k] })), ...sums];
}

/** Horizontal bars in the given order. `kindOf` picks each bar's entry in `colors`, which is also the legend. */
function barChart(
  bars: readonly Bar[],
  title: string,
  colors: Readonly<Record<string, string>>,
  kindOf: (share: number, series: number) => string,
): ChartSpec {
  const paired = bars[0].shares.length > 1;
  const kinds = Object.keys(colors);
  const values = bars.flatMap(({ name, shares }) =>
    shares.map((share, series) => ({ name, share, series, kind: kindOf(share, series) })),
  );
  return {
    data: { values },
    width: WIDTH,
    height: Math.max(3, bars.length) * (paired ? 22 : 19),
    mark: 'bar',
    encoding: {
      y: { field: 'name', type: 'nominal', sort: null, title: null, axis: { ticks: false, labelPadding: 6 } },
      ...(paired && { yOffset: { field: 'series' } }),
      x: { field: 'share', type: 'quantitative', title, stack: null, axis: { format: '~%', tickCount: 5 } },
      color: {
        field: 'kind',
        type: 'nominal',
        scale: { domain: kinds, range: Object.values(colors) },
        legend: kinds.length > 1 ? { symbolType: 'square' } : null,
      },
    },
  };
}

/** Weights before and after today's trades, each of the wealth at that moment. */
export function holdingsChart({ assets, holdings, cash, costs, wealth, plan, freeSplit }: Allocation): ChartSpec {
  const bar = (name: string, before: number, after: number): Bar => ({
    name,
    shares: [...(freeSplit ? [] : [before / wealth]), after / (wealth - costs)],
  });
  const bars = assets.map((asset, i) => bar(asset, plan.initial[i], holdings[i]));
  return barChart(
    [...largest(bars, MOST_BARS, ['others', 'short']), bar('(cash)', plan.initialCash, cash)],
    'Share of wealth',
    freeSplit ? { after: PALETTE[0] } : { before: GREY, after: PALETTE[0] },
    (_, series) => (freeSplit || series === 1 ? 'after' : 'before'),
  );
}

export function tradesChart({ assets, trades, wealth }: Allocation): ChartSpec {
  const bars = assets.map((name, i) => ({ name, shares: [trades[i] / wealth] }));
  return barChart(
    largest(bars, MOST_BARS, ['other buys', 'other sales']),
    'Trade, as a share of wealth',
    { buy: PALETTE[2], sell: PALETTE[1] },
    (share) => (share > 0 ? 'buy' : 'sell'),
  );
}

export function riskChart({ forecast }: Allocation): ChartSpec {
  const bars = forecast.riskShares.map(({ source, share }) => ({ name: source, shares: [share] }));
  return barChart(largest(bars, MOST_SOURCES, ['others', '']), 'Share of variance', { risk: PALETTE[0] }, () => 'risk');
}

/** Bands between matching percentiles, around the median. */
export function fanChart({ fan, wealth }: Allocation): ChartSpec {
  const { percentiles } = fan;
  const rows = [percentiles.map(() => wealth), ...fan.wealth];
  const middle = (percentiles.length - 1) / 2;
  const names = percentiles
    .slice(0, middle + 1)
    .map((low, k) => (k === middle ? 'median' : `${low}% to ${percentiles.at(-1 - k)}%`));
  const band = (k: number): { values: object[] } => ({
    values: rows.map((row, period) => ({ period, low: row[k], high: row.at(-1 - k), name: names[k] })),
  });
  return {
    encoding: {
      x: {
        field: 'period',
        type: 'quantitative',
        title: 'Periods from today',
        scale: { nice: false },
        axis: { tickCount: Math.min(6, fan.wealth.length), format: 'd', grid: false },
      },
      y: { field: 'low', type: 'quantitative', title: 'Wealth', scale: { zero: false }, axis: { tickCount: 6 } },
      color: {
        field: 'name',
        type: 'nominal',
        scale: { domain: names, range: ['#cfe3f1', '#86b9dc', PALETTE[0]] },
        legend: { symbolType: 'square', symbolStrokeWidth: 0 },
      },
    },
    width: WIDTH,
    layer: names.map((_, k) =>
      k === middle
        ? { data: band(k), mark: 'line' }
        : { data: band(k), mark: 'area', encoding: { y2: { field: 'high' } } },
    ),
  };
}
