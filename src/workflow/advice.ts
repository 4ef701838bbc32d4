import { InputError } from '../errors.js';
import type { Draft, Allocation, Stability } from '../portfolio/allocation/result.js';
import { listTrades, type TradeList } from '../portfolio/orders/trade-list.js';
import { groupWeights, ungroupedWarnings, type GroupWeight } from '../portfolio/settings/groups.js';
import { shortSightNotice } from '../report/allocation/time.js';
import type { ReturnModel } from '../returns/models/model.js';
import { affordableResamples, resampleWeights, type StabilityOptions } from '../studies/stability.js';
import type { History } from './fit.js';
import type { Position } from './position.js';

export interface Advice {
  readonly tradeList: TradeList;
  readonly groups: GroupWeight[];
  /** Of the plan and its orders. */
  readonly warnings: string[];
  /** That the plan looks only a short way ahead, if it does. */
  readonly notice: string[];
}

/** What an investor needs besides the plan. */
export function advise(plan: Draft, model: ReturnModel, { prices, owned }: Position, fractional?: boolean): Advice {
  const tradeList = listTrades(plan, model, { prices, shares: owned?.shares, fractional });
  return {
    tradeList,
    groups: groupWeights(plan),
    warnings: [...plan.warnings, ...ungroupedWarnings(plan), ...tradeList.warnings],
    notice: [shortSightNotice(plan) ?? []].flat(),
  };
}

/** Resamples as often as asked, or as a small budget allows. The plan stands without it, so a failure is returned. */
export async function stabilityOf(
  plan: Allocation,
  history: History | undefined,
  { resamples: asked, onProgress }: Omit<StabilityOptions, 'fit'> = {},
): Promise<{ stability: Stability | null; failure?: string }> {
  if (!history) return { stability: null };
  const { table, options: fit } = history;
  const resamples = asked ?? affordableResamples(table, plan, fit);
  if (resamples === 0) return { stability: null };
  try {
    return { stability: await resampleWeights(table, plan, { resamples, fit, onProgress }) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { stability: null, failure: error.message };
  }
}
