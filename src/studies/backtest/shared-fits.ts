import { yieldToEvents } from '../../host.js';
import { fitModel } from '../../returns/fit/fit.js';
import type { FitOptions } from '../../returns/fit/fit-options.js';
import { processOf, type ReturnModel } from '../../returns/models/model.js';
import type { Today } from './strategy.js';

// Fits do not depend on the walk. The quickest optimiser runs ahead on its own thread and announces its fits, so the
// others only solve. A walk that has not heard of a fit makes the same one itself: nobody waits, and no result changes.

/** Fits wait in memory until they are used, so only this many numbers (64 MB) are announced in one backtest. */
const MOST_NUMBERS = 8e6;

export interface Fits {
  readonly modelAt: (today: Pick<Today, 'period' | 'past'>) => Promise<ReturnModel>;
  readonly close: () => void;
}

export function openFits(options: FitOptions, name: string | undefined, leads: boolean): Fits {
  const channel = name === undefined ? undefined : new BroadcastChannel(name);
  const heard = new Map<number, ReturnModel>();
  let [reached, announced] = [-1, 0];
  let last: ReturnModel | undefined;
  if (channel) {
    channel.onmessage = ({ data }) => {
      const [period, model] = data as [number, ReturnModel];
      if (period > reached) heard.set(period, model);
    };
  }
  return {
    async modelAt({ period, past }) {
      if (last && period === reached) return last;
      if (channel) await yieldToEvents();
      const model = heard.get(period) ?? fitModel(past, options).model;
      heard.delete(period);
      [reached, last] = [period, model];
      announced += model.assets.length * (processOf(model).riskRows(model) + 4);
      if (leads && announced <= MOST_NUMBERS) channel?.postMessage([period, model]);
      return model;
    },
    close: () => channel?.close(),
  };
}
