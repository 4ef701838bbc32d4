import { uniqueName, yieldToEvents } from '../../host.js';

// One strategy's walk is one long job, so its rebalances are counted on a channel that every thread can reach.

export function openTicker(name: string, job: number): { tick: () => Promise<void>; close: () => void } {
  const channel = new BroadcastChannel(name);
  return {
    tick: () => {
      channel.postMessage(job);
      return yieldToEvents();
    },
    close: () => channel.close(),
  };
}

export function listenForTicks(onTick: (job: number) => void): { name: string; close: () => void } {
  const channel = new BroadcastChannel(`dsafolio-backtest-${uniqueName()}`);
  channel.onmessage = ({ data }) => onTick(data as number);
  return { name: channel.name, close: () => channel.close() };
}
