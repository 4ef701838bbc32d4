import { InfeasibleError } from '../../errors.js';
import { Arena } from '../../numeric/arena.js';
import { neededLimits, requireFeasible } from '../limits/conflicts.js';
import type { Portfolio } from '../problem/problem.js';
import { isChosen, limitNames, needsChoice, type Choice } from './choice.js';
import { absentFrom, faultsOf, Search } from './search.js';
import { feasibilityJudge, holdingJudge, NOTHING, type Trial } from './trials.js';

const MOST_FINALISTS = 8;

interface Candidate {
  readonly choice: Choice;
  /** Those of the two limits that shape the choice. */
  readonly binding: readonly string[];
}

export interface Selected extends Candidate {
  /** An estimate of the loss against the plan without the two limits: in FV's units, and in sure starting wealth. */
  readonly loss: { readonly value: number; readonly basisPoints: number };
  /** What all of the starting wealth is worth in FV's units, at the margin. */
  readonly worth: number;
  /** The best few, where later trades may change their order. Otherwise none. */
  readonly finalists: readonly Candidate[];
}

export function lossOf(share: number, worth: number): Selected['loss'] {
  return { value: Math.max(0, share) * worth, basisPoints: 1e4 * Math.max(0, share) };
}

const allOpen = ({ model }: Portfolio): Choice => model.assets.map(() => 'open');

/** Chooses the assets under `maxHoldings` and `minPosition`, by a heuristic. Undefined where neither can matter. */
export function selectHoldings(portfolio: Portfolio): Selected | undefined {
  if (!needsChoice(portfolio)) return undefined;
  requireFeasible(portfolio, { held: portfolio.held, wealth: 1 }, 'today');
  return Arena.using((arena) => {
    const { judge, worth, missesLaterTrades } = holdingJudge(arena, portfolio);
    const free = judge(allOpen(portfolio))!;
    const search = new Search(portfolio, judge);
    const best = search.run(free) ?? refuse(portfolio, search.exhaustive);
    const ranked = missesLaterTrades ? search.found.sort((a, b) => a.loss - b.loss) : [];
    const candidates = ranked.map((trial) => candidateOf(portfolio, trial, free));
    const distinct = new Map(candidates.map((candidate) => [candidate.choice.join(), candidate]));
    return {
      ...candidateOf(portfolio, best, free),
      loss: lossOf(best.loss - free.loss, worth),
      worth,
      finalists: [...distinct.values()].slice(0, MOST_FINALISTS),
    };
  });
}

function candidateOf(portfolio: Portfolio, trial: Trial, free: Trial): Candidate {
  const { maxHoldings, minPosition, minWeight, maxWeight } = portfolio;
  const choice = [...trial.choice];
  const count = choice.filter(isChosen).length;
  if (minPosition === 0) {
    // Spare places cost nothing, and later periods may want them.
    const spares = absentFrom(trial).filter((i) => minWeight[i] < maxWeight[i]);
    for (const i of spares.slice(0, maxHoldings - count)) choice[i] = 'long';
  }
  const { excess, small } = faultsOf(free, portfolio);
  const atLeast = trial.holdings.some((z) => Math.abs(Math.abs(z) - minPosition) < NOTHING);
  const isFull = excess > 0 && (count === maxHoldings || minPosition === 0);
  const binding = limitNames({
    maxHoldings: isFull ? maxHoldings : Infinity,
    minPosition: atLeast || (!isFull && (small.length > 0 || excess > 0)) ? minPosition : 0,
  });
  return { choice, binding };
}

/** Names a set of limits in which every one matters. */
function refuse(portfolio: Portfolio, isProved: boolean): never {
  const isImpossible = (looser: Portfolio): boolean => {
    const judge = feasibilityJudge(looser);
    const free = judge(allOpen(looser));
    return !free || !new Search(looser, judge).run(free);
  };
  let kept = portfolio;
  for (const loose of [{ minPosition: 0 }, { maxHoldings: Infinity }])
    if (isImpossible({ ...kept, ...loose })) kept = { ...kept, ...loose };
  const conflicts = [...limitNames(kept), ...neededLimits(kept, isImpossible).map(({ name }) => name)];
  const problem = isProved
    ? 'These limits cannot all be met'
    : 'The heuristic search found no holdings that meet all these limits';
  throw new InfeasibleError(`${problem} today: ${conflicts.join('; ')}. Loosen or drop one of them.`, conflicts);
}
