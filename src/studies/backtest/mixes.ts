import { sum } from '../../numeric/statistics.js';
import { namedMix } from '../../portfolio/mixes/named-mixes.js';
import { wealthOf, type Ledger } from '../../portfolio/problem/ledger.js';
import type { MixName } from '../../portfolio/settings/mix.js';
import { largestSize } from './benchmarks.js';
import { problemAt } from './optimisers.js';
import type { Setup } from './setup.js';
import type { Fits } from './shared-fits.js';
import type { Strategy } from './strategy.js';

/** Trades all the way to a mix at every rebalance, whatever it costs. An asset without a price stays as it is. */
export function mixStrategy(setup: Setup, ledger: Ledger, fits: Fits, name: MixName | 'target'): Strategy {
  return {
    keepsIneligible: false,
    decide: async (today) => {
      const { position, eligible, isQuoted } = today;
      const portfolio = problemAt(setup, await fits.modelAt(today), today);
      const weights = name === 'target' ? portfolio.targetWeights! : namedMix(portfolio, name).weights;
      const holdingsAt = (size: number): Float64Array => {
        const holdings = position.holdings.slice();
        eligible.forEach((column, i) => isQuoted(column) && (holdings[column] = size * weights[i]));
        return holdings;
      };
      // The largest size of the mix that leaves its share of cash once the costs are paid.
      const cashShare = 1 - sum(weights);
      const largest = largestSize(wealthOf(position), (size) => {
        const trades = holdingsAt(size).map((money, asset) => money - position.holdings[asset]);
        const outlay = sum(trades.map((trade, asset) => trade + ledger.cost(asset, trade)));
        return position.cash - outlay >= size * cashShare;
      });
      return { holdings: holdingsAt(largest) };
    },
  };
}
