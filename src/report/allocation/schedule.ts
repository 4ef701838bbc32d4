import type { Draft } from '../../portfolio/allocation/result.js';
import { formatMoney } from '../../text/numbers.js';
import { timeInWords } from './time.js';

const MOST = { assets: 8, periods: 6 };
/** Later trades below this share of wealth are upkeep, and no part of an order. */
const NOTABLE = 0.002;

/** The assets with a notable amount left to trade after today, most first. */
function spreadAssets({ assets, plan: { trades }, wealth }: Draft): number[] {
  const left = assets.map((_, i) => Math.abs(netFrom(trades, 1, i)));
  return [...assets.keys()].filter((i) => left[i] > NOTABLE * wealth).sort((a, b) => left[b] - left[a]);
}

function netFrom(trades: Draft['plan']['trades'], period: number, asset: number): number {
  return trades.slice(period).reduce((net, row) => net + row[asset], 0);
}

export function scheduleInWords({ forecast }: Draft): string {
  return (
    `Market impact spreads the large orders, a step every ${timeInWords(1, forecast.periodsPerYear).replace(/^1 /, '')}. ` +
    'These are the steps if returns come out as expected; plan again before each.'
  );
}

/** How many assets the short table leaves out. */
export function unscheduledCount(allocation: Draft): number {
  return Math.max(0, spreadAssets(allocation).length - MOST.assets);
}

/** Under market impact, the first trades of the assets that have most left to trade after today. */
export function scheduleTable(allocation: Draft, all: boolean = false): string[][] | null {
  const { assets, plan, settings, wealth } = allocation;
  const spread = spreadAssets(allocation);
  if (!settings.impact || spread.length === 0) return null;
  const shown = plan.trades.slice(0, MOST.periods);
  const hasRest = plan.trades.length > shown.length;
  const money = (amount: number): string =>
    amount === 0 ? '' : `${amount > 0 ? '+' : ''}${formatMoney(amount, wealth)}`;
  return [
    ['Asset', ...shown.map((_, t) => (t === 0 ? 'Today' : `Step ${t + 1}`)), ...(hasRest ? ['Later'] : [])],
    ...spread
      .slice(0, all ? undefined : MOST.assets)
      .map((i) => [
        assets[i],
        ...shown.map((row) => money(row[i])),
        ...(hasRest ? [money(netFrom(plan.trades, shown.length, i))] : []),
      ]),
  ];
}
