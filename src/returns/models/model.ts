import { InputError } from '../../errors.js';
import type { Arena } from '../../numeric/arena.js';
import { bootstrapProcess, type BootstrapModel } from './bootstrap.js';
import type { FactorModel } from './factor-market.js';
import { factorProcess } from './factor.js';
import type { Market } from './market.js';
import type { ModelBase, ReturnProcess } from './process.js';

export type { BootstrapModel, FactorModel, ModelBase };

/** Every kind of model. No code outside a kind's own file and its fit asks which one it has. */
export const PROCESSES = { factor: factorProcess, bootstrap: bootstrapProcess };

export type ReturnModel = ReturnType<(typeof PROCESSES)[keyof typeof PROCESSES]['parse']>;

export function processOf({ kind }: Pick<ReturnModel, 'kind'>): ReturnProcess<ReturnModel> {
  return PROCESSES[kind];
}

export const isStagewiseDependent = (model: ReturnModel): boolean => processOf(model).isDependent(model);
export const nextMean = (model: ReturnModel): number[] => processOf(model).nextMean(model);
export const nextVariance = (model: ReturnModel): number[] => processOf(model).nextVariance(model);

export function marketOf(arena: Arena, model: ReturnModel, cashRate: number, width?: number): Market {
  return processOf(model).market(model, arena, cashRate, width ?? model.assets.length);
}

/** The model of the assets that `pick` takes from a list. */
export function selectModel(model: ReturnModel, pick: <Item>(perAsset: readonly Item[]) => Item[]): ReturnModel {
  const { assets, intercept, lastPrices, dailyVolume, quotes } = model;
  const shared = {
    assets: pick(assets),
    intercept: pick(intercept),
    lastPrices: lastPrices && pick(lastPrices),
    dailyVolume: dailyVolume && pick(dailyVolume),
    quotes: quotes && pick(quotes),
  };
  return { ...model, ...shared, ...processOf(model).select(model, pick) } as ReturnModel;
}

/** The model in which every period is like the coming one. */
export function steadyModel(model: ReturnModel): ReturnModel {
  return { ...model, ...processOf(model).steady(model), intercept: nextMean(model) } as ReturnModel;
}

/** Beyond this a compounded mean or variance describes no market. */
const MOST_COMPOUNDED = 1e12;

/** The model of the same market over longer periods. */
export function compound(model: ReturnModel, periodsPerYear: number): ReturnModel {
  if (periodsPerYear === model.periodsPerYear) return model;
  const own = processOf(model).compound(model, model.periodsPerYear / periodsPerYear);
  const longer = { ...model, ...own, periodsPerYear } as ReturnModel;
  const [mean, variance] = [nextMean(longer), nextVariance(longer)];
  const wild = model.assets.find(
    (_, i) => !(model.intercept[i] > 0 && mean[i] > 0 && mean[i] + variance[i] < MOST_COMPOUNDED),
  );
  if (wild === undefined) return longer;
  throw new InputError(
    `The returns of ${wild} are too extreme to compound over one period of the plan. Check its data, or try a shorter --rebalance.`,
  );
}

/** Whether every asset is expected to lose most of its value in one period, which only a mistake of units brings about. */
export function losesNearlyAll(model: ReturnModel): boolean {
  return nextMean(model).every((gross) => gross <= 0.25);
}

/** What one unit of an asset's own currency was worth at its last price. Undefined unless the model says. */
export function quoteWorth({ quotes, lastPrices }: ReturnModel, asset: number): number | undefined {
  const [own, converted] = [quotes?.[asset].price, lastPrices?.[asset]];
  return own && converted ? converted / own : undefined;
}
