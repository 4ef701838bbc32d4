import { InfeasibleError, InputError } from '../../errors.js';
import { evaluationSettings } from '../../portfolio/evaluation/evaluate.js';
import { requireFeasible } from '../../portfolio/limits/conflicts.js';
import { problemToSolve } from '../../portfolio/mixes/follow-target.js';
import { needsChoice } from '../../portfolio/selection/choice.js';
import type { Case } from './experiment.js';
import type { CaseSpec } from './measure.js';
import type { CaseSummary } from './results.js';

/** Checks a case before anything runs, and fills in the defaults of its estimator. */
export function defineCase(
  about: Pick<CaseSummary, 'name' | 'instance' | 'parameters' | 'returns' | 'bestFixedPlan'>,
  draft: Omit<CaseSpec, 'evaluation'> & { readonly evaluation: Partial<CaseSpec['evaluation']> },
): Case {
  const { model, start, settings } = draft;
  const portfolio = problemToSolve(model, start, settings);
  if (needsChoice(portfolio))
    throw new InputError('Experiments compare methods on convex problems. Drop maxHoldings and minPosition.');
  requireFeasible(portfolio, { held: portfolio.held, wealth: 1 }, 'today');
  const { estimator, samples, reduceVariance } = evaluationSettings(portfolio, draft.evaluation);
  const evaluation = { estimator, samples, reduceVariance };
  const size = { assets: model.assets.length, stages: portfolio.periods + 1, wealth: portfolio.wealth };
  return { summary: { ...about, ...size, settings, evaluation }, spec: { ...draft, evaluation } };
}

/** Does some work, and says in its errors which case they are about. */
export async function withinCase<Value>(name: string, work: () => Value | Promise<Value>): Promise<Value> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError || error instanceof InfeasibleError) error.message = `${name}: ${error.message}`;
    throw error;
  }
}

/** The items with the given numbers, which count from 1, in their own order. */
export function pickInstances<Item>(items: readonly Item[], numbers: readonly number[] | undefined): readonly Item[] {
  if (numbers === undefined) return items;
  const stray = numbers.find((number) => !Number.isInteger(number) || number < 1 || number > items.length);
  if (stray !== undefined || numbers.length === 0)
    throw new InputError(`There is no instance ${stray ?? 'to run'}. Give numbers from 1 to ${items.length}.`);
  return items.filter((_, index) => numbers.includes(index + 1));
}
