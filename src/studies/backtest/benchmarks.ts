import type { Ledger } from '../../portfolio/problem/ledger.js';
import type { Strategy, Target, Today } from './strategy.js';

const HALVINGS = 64;

/** The same money in every eligible asset, at every rebalance. */
export function equalWeight(ledger: Ledger): Strategy {
  return { keepsIneligible: false, decide: (today) => investFully(ledger, today, today.eligible, () => 1) };
}

/** Equal weights at the start. Afterwards it trades only to invest a deposit or to pay a withdrawal, in proportion. */
export function buyAndHold(ledger: Ledger, cashFlows: readonly number[], every: number): Strategy {
  return {
    keepsIneligible: true,
    decide: (today) => {
      const { period, position } = today;
      const { holdings } = position;
      if (period === 0) return equalWeight(ledger).decide(today);
      if (cashFlows.slice(period - every, period).every((flow) => flow === 0)) return { holdings };
      const held = [...holdings.keys()].filter((i) => holdings[i] > 0);
      return investFully(ledger, today, held, (i) => holdings[i]);
    },
  };
}

/** Holdings in proportion to `share` that leave no cash once their costs are paid. */
function investFully(ledger: Ledger, today: Today, among: readonly number[], share: (asset: number) => number): Target {
  const { holdings, cash } = today.position;
  const assets = among.filter(today.isQuoted);
  const outlay = (scale: number): number =>
    assets.reduce((total, i) => {
      const trade = scale * share(i) - holdings[i];
      return total + trade + ledger.cost(i, trade);
    }, 0);
  const available = assets.reduce((total, i) => total + holdings[i], cash);
  const most = Math.max(0, available) / assets.reduce((total, i) => total + share(i), 0);
  const scale = largestSize(most, (size) => outlay(size) <= cash);
  const target = holdings.slice();
  for (const i of assets) target[i] = scale * share(i);
  return { holdings: target };
}

/** The largest size from 0 to `most` that can be paid for, by bisection. */
export function largestSize(most: number, isAffordable: (size: number) => boolean): number {
  let [low, high] = [0, most];
  for (let halving = 0; halving < HALVINGS; halving++) {
    const middle = (low + high) / 2;
    if (isAffordable(middle)) low = middle;
    else high = middle;
  }
  return low;
}
