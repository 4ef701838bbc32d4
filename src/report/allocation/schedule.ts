import type { Allocation } from '../../portfolio/allocation/result.js';
import { formatMoney } from '../../text/numbers.js';
import { timeInWords } from './time.js';

const MOST = { assets: 8, periods: 6 };
/** Later trades below this share of wealth are upkeep, and no part of an order. */
const NOTABLE = 0.002;

export function scheduleInWords({ forecast }: Allocation): string {
  return (
    `Market impact spreads the large orders, a step every ${timeInWords(1, forecast.periodsPerYear).replace(/^1 /, '')}. ` +
    'These are the steps if returns come out as expected; plan again before each.'
  );
}

/** Under market impact, the first trades of the assets that have most left to trade after today. */
export function scheduleTable({ assets, plan: { trades }, settings, wealth }: Allocation): string[][] | null {
  const netFrom = (period: number, i: number): number => trades.slice(period).reduce((net, row) => net + row[i], 0);
  const spread = assets
    .map((_, i) => ({ i, left: Math.abs(netFrom(1, i)) }))
    .filter(({ left }) => left > NOTABLE * wealth)
    .sort((a, b) => b.left - a.left);
  if (!settings.impact || spread.length === 0) return null;
  const shown = trades.slice(0, MOST.periods);
  const hasRest = trades.length > shown.length;
  const money = (amount: number): string =>
    amount === 0 ? '' : `${amount > 0 ? '+' : ''}${formatMoney(amount, wealth)}`;
  return [
    ['Asset', ...shown.map((_, t) => (t === 0 ? 'Today' : `Step ${t + 1}`)), ...(hasRest ? ['Later'] : [])],
    ...spread
      .slice(0, MOST.assets)
      .map(({ i }) => [
        assets[i],
        ...shown.map((row) => money(row[i])),
        ...(hasRest ? [money(netFrom(shown.length, i))] : []),
      ]),
  ];
}
