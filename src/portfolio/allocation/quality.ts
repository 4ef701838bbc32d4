import { evaluateWith, type Evaluation } from '../evaluation/evaluate.js';
import type { Assessment, Estimate, Planner } from '../planning/planner.js';
import { afford } from '../step/effort.js';
import type { SolvedLife } from '../wealth/life-program.js';
import type { Allocation, Worth } from './result.js';
import type { Checked } from './rivals.js';

const NOT_CONVEX = 'a fee for each order is not convex, so a heuristic chooses the orders';
const POLICY_DRAWS = { most: 1000, least: 32, seconds: 0.02 };

type Quality = Pick<
  Allocation,
  | 'gap'
  | 'policyGap'
  | 'gapConditions'
  | 'estimatedLoss'
  | 'noGapReason'
  | 'planningGain'
  | 'resolveFv'
  | 'gainOverIgnoringTax'
>;

/** Other threads can work on this while the outlook and FV are made. */
export function beginAssessment(planner: Planner, result: Checked, seed: number): () => Assessment {
  return planner.portfolio.fee > 0 ? () => ({ bound: NOT_CONVEX }) : planner.assess(result, seed);
}

/** How good a result is: its bound, its gain over one period's answer, and FV if later stages are solved again. */
export function qualityOf(
  planner: Planner,
  result: Checked,
  assessment: Assessment,
  seed: number,
  life?: SolvedLife,
): Quality {
  const { portfolio, drawSeconds } = planner;
  const { wealth } = portfolio;
  const worth = (value: number): Worth => ({ value: value * wealth, basisPoints: 1e4 * planner.shareOfWealth(value) });
  const sampling = { seed, reduceVariance: true, policy: 'resolve' } as const;
  const { bound, policyBound, conditions, value: fv } = assessment;
  const resolveFv: Evaluation = fv
    ? {
        value: fv.value * wealth,
        standardError: fv.standardError * wealth,
        estimator: 'paths',
        samples: fv.samples,
        ...sampling,
      }
    : evaluateWith(planner, result.plan, { ...sampling, samples: afford(POLICY_DRAWS, drawSeconds) });
  const { planningGain: gain, loss } = result;
  const estimated = ({ value, standardError }: Estimate): Allocation['planningGain'] => ({
    ...worth(value),
    standardError: standardError * wealth,
  });
  const overBlind = planner.leadOver?.(result.holdings, undefined, seed);
  return {
    resolveFv,
    ...(overBlind && { gainOverIgnoringTax: estimated(overBlind) }),
    ...(typeof bound === 'string' ? { gap: null, noGapReason: bound } : { gap: worth(bound) }),
    ...(policyBound !== undefined && { policyGap: worth(policyBound), gapConditions: conditions }),
    ...(loss !== undefined && portfolio.fee === 0 && { estimatedLoss: worth(loss) }),
    planningGain: gain
      ? estimated(gain)
      : { value: life!.gain.value * wealth, basisPoints: 1e4 * life!.gain.share, standardError: 0 },
  };
}
