import { InputError } from '../../errors.js';
import { evaluatePlan, type Evaluation, type EvaluationOptions } from '../evaluation/evaluate.js';
import { scalePlan, type Plan } from '../problem/plan.js';
import { definePortfolio } from '../problem/problem.js';
import type { PortfolioSettings } from '../settings/settings.js';
import { parseModel } from '../../returns/models/model-file.js';
import type { ReturnModel } from '../../returns/models/model.js';
import { BlockThreads } from '../../parallel/block-threads.js';
import { DEFAULT_SEED } from './decide.js';

/** A plan in money, with the problem that it was made for. An `Allocation` is one. */
export interface SavedPlan {
  readonly assets: readonly string[];
  readonly plan: Plan;
  readonly settings?: PortfolioSettings;
  readonly seed?: number;
}

export interface EvaluateOptions extends EvaluationOptions {
  readonly threads?: number;
}

/** FV of a plan under a model, which need not be the model that it was made with. Variance is reduced by default. */
export function evaluate(givenModel: ReturnModel, saved: SavedPlan, options: EvaluateOptions = {}): Evaluation {
  const model = parseModel(givenModel);
  const plan = inModelOrder(model, saved);
  const stages = plan.trades.length + 1;
  if ((saved.settings?.stages ?? stages) !== stages) {
    throw new InputError(
      `The plan has trades for ${stages} stages, but stages is ${saved.settings?.stages}. Make them agree.`,
    );
  }
  const settings = { ...byName(saved.settings ?? {}, saved.assets), stages };
  const start = { holdings: plan.initial, cash: plan.initialCash };
  const portfolio = definePortfolio(model, start, settings);
  const { seed = saved.seed ?? DEFAULT_SEED, reduceVariance = true, threads, ...rest } = options;
  const threadTeam = new BlockThreads({ model, start, settings }, threads);
  try {
    return evaluatePlan(
      portfolio,
      scalePlan(plan, 1 / portfolio.wealth),
      { ...rest, seed, reduceVariance },
      threadTeam.run,
    );
  } finally {
    threadTeam.stop();
  }
}

function inModelOrder(model: ReturnModel, { assets, plan }: SavedPlan): Plan {
  const modelled = new Set(model.assets);
  const stranger = assets.find((asset) => !modelled.has(asset));
  if (stranger !== undefined)
    throw new InputError(`The plan names "${stranger}", which is not in the model. Give the model it was made with.`);
  const positions = new Map(assets.map((asset, i) => [asset, i]));
  if (positions.size < assets.length) throw new InputError('The plan names an asset twice. Give each once.');
  const reorder = (row: readonly number[], field: string): number[] => {
    if (row.length !== assets.length)
      throw new InputError(`plan.${field} has ${row.length} amounts for ${assets.length} assets. Give one each.`);
    return model.assets.map((asset) => row[positions.get(asset) ?? -1] ?? 0);
  };
  return {
    ...plan,
    initial: reorder(plan.initial, 'initial'),
    trades: plan.trades.map((row, t) => reorder(row, `trades[${t}]`)),
  };
}

/** Lists follow the plan's order of assets, which may not be the model's. */
function byName<Settings extends object>(settings: Settings, assets: readonly string[]): Settings {
  const entries = Object.entries(settings).map(([field, value]: [string, unknown]) => {
    if (field === 'groups' || field === 'cashFlows' || typeof value !== 'object' || value === null)
      return [field, value];
    if (!Array.isArray(value)) return [field, byName(value, assets)];
    return [
      field,
      value.length === assets.length ? Object.fromEntries(assets.map((asset, i) => [asset, value[i]])) : value,
    ];
  });
  return Object.fromEntries(entries) as Settings;
}
