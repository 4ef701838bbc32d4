import type { Backtest, StrategyResult } from '../../studies/backtest/result.js';
import type { Rebalance } from '../../studies/backtest/track.js';
import { PALETTE, stackedWeights, type ChartSpec } from '../parts/chart.js';
import { shortLabels } from '../parts/labels.js';
import { thin } from '../parts/thin.js';

const MOST_POINTS = 400;
const MOST_REBALANCES = 150;
const NAMED_ASSETS = 6;
/** Wealth that spans more than this factor is drawn on a log scale. */
const WIDE_RANGE = 4;

interface TimeAxis {
  readonly at: (period: number) => number;
  readonly x: { readonly field: 'time'; readonly type: 'temporal' | 'quantitative' };
}

function timeAxis({ dates, window, strategies }: Backtest): TimeAxis {
  // Times of day without a zone would be read as local.
  const moment = (date: string): number => Date.parse(date.length > 10 ? `${date.replace(/Z$/, '')}Z` : date);
  const at = (period: number): number => (dates ? moment(dates[period]) : window + period);
  const domain = [at(0), at(strategies[0].returns.length)];
  const look = { grid: false, tickCount: 6, labelFlush: true };
  const x = dates
    ? ({ field: 'time', type: 'temporal', title: null, scale: { type: 'utc', domain }, axis: look } as const)
    : ({
        field: 'time',
        type: 'quantitative',
        title: 'Period',
        scale: { domain, nice: false },
        axis: { ...look, tickMinStep: 1 },
      } as const);
  return { at, x };
}

/** One line a strategy, the first on top of the others. */
function lines(result: Backtest, seriesOf: (strategy: StrategyResult) => readonly number[], y: object): ChartSpec {
  const { at, x } = timeAxis(result);
  const names = result.strategies.map(({ name }) => name);
  const color = {
    field: 'name',
    type: 'nominal',
    scale: { domain: names, range: [...PALETTE, '#000000', '#aaaaaa'] },
    legend: { columns: names.length > 4 ? 3 : 4, symbolStrokeWidth: 3, labelFontSize: 11, columnPadding: 0 },
  } as const;
  const layer = result.strategies.map((strategy, k) => {
    const series = seriesOf(strategy);
    const values = thin(series, MOST_POINTS).map((t) => ({ time: at(t), value: series[t], name: strategy.name }));
    return { data: { values }, mark: { type: 'line', strokeWidth: k === 0 ? 1.6 : 1.1, strokeJoin: 'round' } as const };
  });
  return { layer: layer.reverse(), encoding: { x, y: { field: 'value', type: 'quantitative', ...y }, color } };
}

export function wealthChart(result: Backtest): ChartSpec {
  const all = result.strategies.flatMap(({ wealth }) => wealth).sort((a, b) => a - b);
  const isLog = all[0] > 0 && all.at(-1)! / all[0] > WIDE_RANGE;
  return lines(result, ({ wealth }) => wealth, {
    title: isLog ? 'Wealth (log scale)' : 'Wealth',
    scale: isLog ? { type: 'log', nice: false } : { zero: false },
    axis: { format: '~g', tickCount: 6 },
  });
}

export function drawdownChart(result: Backtest): ChartSpec {
  const drawdowns = ({ returns }: StrategyResult): number[] => {
    let belowPeak = 1;
    return [0, ...returns.map((value) => (belowPeak = Math.min(1, belowPeak * (1 + value))) - 1)];
  };
  return lines(result, drawdowns, { title: 'Fall from the peak', axis: { format: '~%', tickCount: 6 } });
}

export function turnoverChart(result: Backtest): ChartSpec {
  const totals = ({ returns, rebalances }: StrategyResult): number[] => {
    const turnovers = new Map(rebalances.map(({ period, turnover }) => [period, turnover]));
    let total = 0;
    return [0, ...returns.map((_, period) => (total += turnovers.get(period) ?? 0))];
  };
  return lines(result, totals, { title: 'Turnover so far, times wealth', axis: { format: '~g', tickCount: 6 } });
}

/** The first strategy's wealth over each other's, which shows leads that the wealth chart is too coarse for. */
export function leadChart(result: Backtest): ChartSpec {
  const [first] = result.strategies;
  const leads = ({ wealth }: StrategyResult): number[] => {
    let lead = 0;
    return wealth.map((value, t) => (lead = value > 0 ? first.wealth[t] / value - 1 : lead));
  };
  return lines(result, leads, { title: `Lead of ${first.name} in wealth`, axis: { format: '+~%', tickCount: 6 } });
}

/** The assets that `peers` held most by name, so that their charts share colours, and the rest together. */
export function weightsChart(
  result: Backtest,
  { rebalances, returns, wealth }: StrategyResult,
  peers: readonly StrategyResult[],
): ChartSpec {
  const all = peers.flatMap((peer) => peer.rebalances);
  const { at, x } = timeAxis(result);
  const sizes = result.assets.map((_, i) => all.reduce((total, { weights }) => total + Math.abs(weights[i]), 0));
  const held = [...sizes.keys()].filter((i) => sizes[i] > 0).sort((a, b) => sizes[b] - sizes[a]);
  const [named, rest] = [held.slice(0, NAMED_ASSETS), held.slice(NAMED_ASSETS)];
  const stride = Math.ceil(rebalances.length / MOST_REBALANCES);
  const shown = rebalances.filter((_, k) => k % stride === 0);
  const end = wealth.includes(0) ? wealth.indexOf(0) : returns.length;
  const labels = shortLabels(named.map((i) => result.assets[i]));
  const parts = [
    ...named.map((i, k) => ({
      label: labels[k],
      color: PALETTE[k],
      of: ({ weights }: Rebalance) => weights[i],
    })),
    ...[1, -1].map((side) => ({
      label: side > 0 ? '(others)' : '(shorts)',
      color: side > 0 ? '#a9b2bd' : '#6b7480',
      of: ({ weights }: Rebalance) => side * rest.reduce((sum, i) => sum + Math.max(0, side * weights[i]), 0),
    })),
    { label: '(cash)', color: '#e3e7ec', of: ({ cash }: Rebalance) => cash },
  ].filter(({ of }) => shown.some((rebalance) => of(rebalance) !== 0));
  const values = [...shown, { ...shown.at(-1)!, period: end }].flatMap((rebalance) =>
    parts.map(({ label, of }, place) => ({ time: at(rebalance.period), weight: of(rebalance), name: label, place })),
  );
  const [names, colors] = [parts.map(({ label }) => label), parts.map(({ color }) => color)];
  const legend = { columns: labels.some(({ length }) => length > 10) ? 2 : 4 };
  const encoding = { x, ...stackedWeights('Weight', names, colors, legend) };
  return { data: { values }, mark: { type: 'area', interpolate: 'step-after' }, encoding };
}
