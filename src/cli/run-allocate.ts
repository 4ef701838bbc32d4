import { allocate } from '../allocation/allocate.js';
import { InputError } from '../errors.js';
import type { Holdings } from '../input/read-holdings.js';
import { allocationText } from '../report/allocation-text.js';
import type { ReturnModel } from '../returns/model.js';
import type { AllocateFlags } from './allocate.js';
import { loadModel } from './load-model.js';
import { printText, toJson, warn } from './output.js';
import { settingsFrom } from './read-settings.js';

export async function runAllocate(paths: string[], flags: AllocateFlags): Promise<void> {
  if (flags.holdings === undefined && flags.wealth === undefined) {
    throw new InputError(
      'Say where to start: --holdings FILE for the positions you have, or --wealth W for money to split.',
    );
  }
  const settings = await settingsFrom(flags);
  const { model, warnings: dataWarnings } = await loadModel(paths, flags);
  const owned = flags.holdings === undefined ? undefined : await loadHoldings(flags.holdings, model);
  const { method, iterations, timeLimit, seed, threads, estimator, samples, plain } = flags;
  const allocation = await allocate(
    model,
    owned ? { holdings: owned.values, cash: owned.cash } : { wealth: flags.wealth! },
    settings,
    {
      ...{ method, iterations, timeLimit, seed, threads },
      evaluation: { estimator, samples, reduceVariance: !plain },
    },
  );
  warn(allocation.warnings);
  const warnings = [...dataWarnings, ...(owned?.warnings ?? []), ...allocation.warnings];
  const json = toJson({ ...allocation, setAside: owned?.setAside ?? [], warnings });
  printText(flags.json ? json : allocationText(allocation));
}

async function loadHoldings(path: string, { assets, excluded, lastPrices }: ReturnModel): Promise<Holdings> {
  const { readHoldings } = await import('../input/read-holdings.js');
  const holdings = await readHoldings(path, {
    assets,
    excluded: excluded?.map(({ asset }) => asset),
    prices: lastPrices,
  });
  warn(holdings.warnings);
  return holdings;
}
