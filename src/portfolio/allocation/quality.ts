import { evaluateWith, type Evaluation } from '../evaluation/evaluate.js';
import { scoreHorizon } from '../methods/horizon/bound.js';
import { horizonPlannerOf } from '../methods/create-planner.js';
import { HorizonPlanner } from '../methods/horizon/planner.js';
import { switchBound } from '../methods/horizon/switch-bound.js';
import type { TunedResult } from '../methods/optimise.js';
import { singlePeriod, type DecisionScorer } from '../planning/decision-scorer.js';
import type { Planner } from '../planning/planner.js';
import { boundObstacle } from '../methods/tree/stopping.js';
import type { Allocation, Worth } from './result.js';

/** The most scenarios behind each figure, the fewest, and the nominal seconds that decide in between. */
const DRAWS = {
  bound: { most: 1024, least: 64, seconds: 0.25 },
  planningGain: { most: 128, least: 32, seconds: 0.1 },
  policy: { most: 1000, least: 32, seconds: 0.02 },
};

type Quality = Pick<Allocation, 'gap' | 'policyGap' | 'noGapReason' | 'planningGain' | 'resolveFv'>;

/** How good a result is: its bound, its gain over one period's answer, and FV if later stages are solved again. */
export function qualityOf(planner: Planner, scorer: DecisionScorer, result: TunedResult, seed: number): Quality {
  const { portfolio, setup, first } = planner;
  const draws = ({ most, least, seconds }: typeof DRAWS.bound): number =>
    Math.max(least, Math.min(most, 2 * Math.floor(seconds / planner.drawSeconds / 2)));
  const worth = (value: number): Worth => ({
    value: value * portfolio.wealth,
    basisPoints: (1e4 * value) / first.ahead.worth,
  });
  const sampling = { seed, reduceVariance: true, policy: 'resolve' } as const;
  const horizon = portfolio.periods > 2 ? horizonPlannerOf(planner) : undefined;
  const score = horizon && scoreHorizon(horizon, result.plan, seed);
  const found =
    score?.bound ??
    boundObstacle(planner) ??
    result.bound ??
    scorer.bound(result.holdings, seed, 0, draws(DRAWS.bound));
  const sampled = typeof found === 'object' ? found.value : found;
  const bound =
    horizon && typeof sampled === 'number' ? Math.min(sampled, switchBound(horizon, result.holdings)) : sampled;
  const resolveFv: Evaluation =
    score && planner instanceof HorizonPlanner
      ? {
          value: score.value.value * portfolio.wealth,
          standardError: score.value.standardError * portfolio.wealth,
          ...{ estimator: 'paths', samples: score.paths, ...sampling },
        }
      : evaluateWith(planner, result.plan, { ...sampling, samples: draws(DRAWS.policy) });
  const gain = scorer.advantage(result.holdings, singlePeriod(setup), seed, draws(DRAWS.planningGain));
  return {
    resolveFv,
    ...(typeof bound === 'string' ? { gap: null, noGapReason: bound } : { gap: worth(bound) }),
    ...(typeof score?.bound === 'number' && { policyGap: worth(score.bound) }),
    planningGain: { ...worth(gain.value), standardError: gain.standardError * portfolio.wealth },
  };
}
