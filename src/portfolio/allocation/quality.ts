import { evaluateWith, type Evaluation } from '../evaluation/evaluate.js';
import { DecisionScorer, singlePeriod } from '../planning/decision-scorer.js';
import { UNASSESSED } from '../planning/order-fee.js';
import type { Planner, Solved } from '../planning/planner.js';
import { afford } from '../step/effort.js';
import type { Allocation, Worth } from './result.js';

/** The most scenarios behind each figure, the fewest, and the nominal seconds that decide in between. */
const DRAWS = {
  planningGain: { most: 128, least: 32, seconds: 0.1 },
  policy: { most: 1000, least: 32, seconds: 0.02 },
};

type Quality = Pick<Allocation, 'gap' | 'policyGap' | 'noGapReason' | 'planningGain' | 'resolveFv'>;

/** How good a result is: its bound, its gain over one period's answer, and FV if later stages are solved again. */
export function qualityOf(planner: Planner, result: Solved, seed: number): Quality {
  const { portfolio, setup, first, drawSeconds } = planner;
  const { wealth } = portfolio;
  const worth = (value: number): Worth => ({ value: value * wealth, basisPoints: (1e4 * value) / first.ahead.worth });
  const sampling = { seed, reduceVariance: true, policy: 'resolve' } as const;
  const { bound, policyBound, value: fv } = portfolio.fee > 0 ? UNASSESSED : planner.assess(result, seed);
  const resolveFv: Evaluation = fv
    ? {
        value: fv.value * wealth,
        standardError: fv.standardError * wealth,
        estimator: 'paths',
        samples: fv.samples,
        ...sampling,
      }
    : evaluateWith(planner, result.plan, { ...sampling, samples: afford(DRAWS.policy, drawSeconds) });
  const draws = afford(DRAWS.planningGain, drawSeconds);
  const gain = new DecisionScorer(planner).advantage(result.holdings, singlePeriod(setup), seed, draws);
  return {
    resolveFv,
    ...(typeof bound === 'string' ? { gap: null, noGapReason: bound } : { gap: worth(bound) }),
    ...(policyBound !== undefined && { policyGap: worth(policyBound) }),
    planningGain: { ...worth(gain.value), standardError: gain.standardError * wealth },
  };
}
