import type { Backtest } from '../../studies/backtest/result.js';
import { csvText } from '../parts/csv.js';

/** One row for each holding after each rebalance. The row for cash has no asset, since an asset may be called cash. */
export function weightsCsv({ assets, dates, strategies }: Backtest): string {
  const blocks = strategies.flatMap(({ name, rebalances }) =>
    rebalances.map(({ period, weights, cash }) => {
      const row = (asset: string, weight: number): (string | number | undefined)[] => [
        name,
        period,
        dates?.[period],
        asset,
        weight,
      ];
      return csvText([
        ...assets.flatMap((asset, i) => (weights[i] === 0 ? [] : [row(asset, weights[i])])),
        row('', cash),
      ]);
    }),
  );
  return csvText([['strategy', 'period', 'date', 'asset', 'weight']]) + blocks.join('');
}
