import type { Draft } from '../../portfolio/allocation/result.js';
import { counted } from '../../text/wording.js';
import { PALETTE, type ChartSpec, type Figure } from '../parts/chart.js';
import { shortLabels } from '../parts/labels.js';
import { formatPercent } from '../../text/numbers.js';

const MOST_BARS = 15;
const MOST_SOURCES = 8;
export const GREY = '#a9b2bd';
export const WIDTH = 310;

/** A name, and one share for each series of bars. */
interface Bar {
  readonly name: string;
  readonly shares: readonly number[];
}

const sizeOf = ({ shares }: Bar): number => Math.max(...shares.map(Math.abs));

/** The largest bars, and a sentence on the rest, whose sum as a bar would dwarf the others. */
function largest(bars: readonly Bar[], most: number, noun: string, whole: string): { top: Bar[]; rest: string } {
  const sorted = bars.filter((bar) => sizeOf(bar) > 0).sort((a, b) => sizeOf(b) - sizeOf(a));
  const others = sorted.slice(most);
  const size = others.reduce((sum, { shares }) => sum + Math.abs(shares.at(-1)!), 0);
  return {
    top: sorted.slice(0, most),
    rest:
      others.length === 0
        ? ''
        : ` Not drawn: ${counted(others.length, `further ${noun}`)}, in all ${formatPercent(size, 1)} of ${whole}.`,
  };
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
  const labels = shortLabels(bars.map(({ name }) => name));
  const values = bars.flatMap(({ shares }, k) =>
    shares.map((share, series) => ({ name: labels[k], share, series, kind: kindOf(share, series) })),
  );
  return {
    data: { values },
    // Long labels take their room from the bars, or a phone would shrink the text.
    width: WIDTH - 6 * Math.max(0, ...labels.map(({ length }) => length - 6)),
    height: Math.max(2, bars.length) * (paired ? 22 : 19),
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
export function holdingsFigure({ assets, holdings, cash, costs, wealth, plan, freeSplit }: Draft): Figure {
  const bar = (name: string, before: number, after: number): Bar => ({
    name,
    shares: [...(freeSplit ? [] : [before / wealth]), after / (wealth - costs)],
  });
  const bars = assets.map((asset, i) => bar(asset, plan.initial[i], holdings[i]));
  const { top, rest } = largest(bars, MOST_BARS, 'holding', freeSplit ? 'wealth' : 'wealth afterwards');
  const inCash = bar('(cash)', plan.initialCash, cash);
  const dwarfs = rest !== '' && sizeOf(inCash) > 2 * sizeOf(top[0]);
  return {
    spec: barChart(
      dwarfs ? top : [...top, inCash],
      'Share of wealth',
      freeSplit ? { after: PALETTE[0] } : { before: GREY, after: PALETTE[0] },
      (_, series) => (freeSplit || series === 1 ? 'after' : 'before'),
    ),
    caption: `${freeSplit ? 'What to hold' : "Before and after today's trades"}, largest first.${rest}`,
  };
}

export function tradesFigure({ assets, trades, wealth }: Draft): Figure {
  const bars = assets.map((name, i) => ({ name, shares: [trades[i] / wealth] }));
  const sideOf = (sign: number): Bar[] => bars.filter(({ shares }) => sign * shares[0] > 0);
  const [bought, sold] = [sideOf(1), sideOf(-1)];
  const room = (otherSide: readonly Bar[]): number => Math.max(Math.ceil(MOST_BARS / 2), MOST_BARS - otherSide.length);
  const buys = largest(bought, room(sold), 'purchase', 'wealth');
  const sales = largest(sold, room(bought), 'sale', 'wealth');
  const top = [...buys.top, ...sales.top.reverse()];
  return {
    spec: barChart(top, 'Trade, as a share of wealth', { buy: PALETTE[2], sell: PALETTE[1] }, (share) =>
      share > 0 ? 'buy' : 'sell',
    ),
    caption: `Today's trades, before rounding.${buys.rest}${sales.rest}`,
  };
}

export function riskFigure({ forecast }: Draft): Figure {
  const bars = forecast.riskShares.map(({ source, share }) => ({ name: source, shares: [share] }));
  const { top, rest } = largest(bars, MOST_SOURCES, 'source', 'variance');
  return {
    spec: barChart(top, 'Share of variance', { risk: PALETTE[0] }, () => 'risk'),
    caption: bars.some(({ name }) => name === 'residual')
      ? `Where the risk comes from. Factors move many assets at once; residual risk belongs to single assets.${rest}`
      : 'This model draws whole rows of history, so its risk has no factors.',
  };
}
