import { InfeasibleError, InputError } from '../../../errors.js';
import { Random } from '../../../numeric/random.js';
import { isStagewiseDependent } from '../../../returns/models/model.js';
import { chain, type Lattice, type LinearStage } from '../../../engine/sddp/problem.js';
import type { Simulation } from '../../../engine/sddp/simulation.js';
import { solveSddp } from '../../../engine/sddp/solve.js';
import { STREAMS } from '../../problem/streams.js';
import type { Utility } from '../../problem/utility.js';
import { allowsLeverage } from '../../terms/combine.js';
import { refuseOtherTerms } from '../../terms/term.js';
import type { MethodOptions, MethodResult } from '../../planning/method.js';
import { equalWeightPlan } from '../../planning/equal-weight.js';
import type { Plan } from '../../problem/plan.js';
import type { Portfolio } from '../../problem/problem.js';
import { sampleReturns } from './scenarios.js';
import { ABILITIES, isBoxed, LARGEST_POSITION, tradingStage, type TradingStage } from './trading-stage.js';

const SAMPLES = 100;
const FORWARD_PATHS = 20;
const MOST_ITERATIONS = 200;
/** A share of the starting wealth: about 0.01 basis point. */
const TOLERANCE = 3e-7;

const NOTHING_TO_DECIDE: LinearStage = { cost: [], lower: [], upper: [], A: [], B: [], rowLower: [], rowUpper: [] };

/** SDDP on a sample of each period's returns. It is a `Method`. */
export async function solveWithSddp(portfolio: Portfolio, options: MethodOptions): Promise<MethodResult> {
  if (isStagewiseDependent(portfolio.model)) {
    throw new InputError(
      'SDDP shares its cuts between scenarios, so it needs returns that are independent from period to period, ' +
        "and this model's factors persist. Use --method dsa, or fit with --dynamics iid.",
    );
  }
  refuseOtherTerms('sddp', portfolio.terms, ABILITIES);
  const { seed, onProgress, iterations = MOST_ITERATIONS } = options;
  const started = performance.now();
  const stages = Array.from({ length: portfolio.periods }, (_, period) => tradingStage(portfolio, period));
  const returns = stages.map((_, t) => sampleReturns(portfolio.model, SAMPLES, new Random(seed, STREAMS.solve, t)));
  const lattice = portfolioLattice(portfolio, stages, returns);
  const setUp = (performance.now() - started) / 1000;
  const result = await solveSddp(lattice, {
    seed,
    iterations,
    signal: options.signal,
    timeLimit: (options.timeLimit ?? Infinity) - setUp,
    forwardPaths: FORWARD_PATHS,
    tolerance: options.iterations === undefined ? TOLERANCE : 0,
    onProgress:
      onProgress &&
      ((progress) =>
        onProgress({
          iteration: progress.iteration,
          iterations,
          seconds: setUp + progress.seconds,
          plan: () => planOf(portfolio, stages, progress),
        })),
  });
  if ('node' in result) {
    if (result.status === 'unbounded') {
      throw new InputError('The sampled returns offer profit without limit. Set --max-weight or --trade-limit.');
    }
    throw new InfeasibleError(
      `No plan meets the limits at ${result.node} in every sampled scenario. Loosen them, or use --method dsa.`,
    );
  }
  const { status, lowerBound: lower, upperBound: upper } = result;
  const plan = planOf(portfolio, stages, result);
  return {
    status,
    iterations: result.iterations,
    seconds: setUp + result.seconds,
    plan,
    ...(upper && { bounds: { lower, upper: upper.value, upperStandardError: upper.standardError } }),
    warnings: warningsOn(portfolio, plan, status === 'iteration-limit' && options.iterations === undefined),
  };
}

/** Node t sees the returns of period t, scores the wealth that they leave, and trades unless it is the last. */
export function portfolioLattice(
  portfolio: Portfolio,
  stages: readonly TradingStage[],
  returns: readonly (readonly Float64Array[])[],
): Lattice {
  const { initial, initialCash } = equalWeightPlan(portfolio);
  const later = returns.map((samples, t) => {
    const next = stages.at(t + 1);
    return {
      name: `stage ${t + 2}`,
      stage: next?.stage ?? NOTHING_TO_DECIDE,
      state: next?.state ?? [],
      outcomes: samples.map((gross) => ({
        probability: 1 / samples.length,
        B: next?.incoming(gross),
        stateCost: portfolio.utilityWeights[t] > 0 ? disutility(portfolio.utilities[t], gross) : undefined,
      })),
    };
  });
  const [{ stage, state }] = stages;
  return chain([{ name: 'stage 1', stage, state, start: [...initial, initialCash] }, ...later]);
}

/** -u(W), where W is the holdings grown by `gross`, plus cash. */
function disutility(utility: Utility, gross: Float64Array): LinearStage['stateCost'] {
  const n = gross.length;
  return (state, slope) => {
    let wealth = state[n];
    for (let i = 0; i < n; i++) wealth += gross[i] * state[i];
    const tangent = -utility.slope(wealth);
    for (let i = 0; i < n; i++) slope[i] += tangent * gross[i];
    slope[n] += tangent;
    return -utility.value(wealth);
  };
}

/** Today's decision, then the mean of the trades along the forward paths. */
function planOf(portfolio: Portfolio, stages: readonly TradingStage[], { first, paths }: Simulation): Plan {
  const initial = Array.from(portfolio.held ?? stages[0].split(first[0].decision));
  const trades = stages.map((stage, t) => {
    const rows = (t === 0 ? first : paths.flatMap((path) => path[t] ?? [])).map(({ decision }) =>
      stage.trades(decision),
    );
    return initial.map((_, i) => rows.reduce((mean, row) => mean + row[i] / rows.length, 0));
  });
  return { initial, initialCash: initial.reduce((cash, held) => cash - held, 1), trades };
}

function warningsOn(portfolio: Portfolio, { initial, trades }: Plan, unfinished: boolean): string[] {
  const warnings: string[] = [];
  if (unfinished) {
    warnings.push(
      `SDDP had not converged after ${MOST_ITERATIONS} iterations. Raise --iterations, or use --method dsa.`,
    );
  }
  if ('clustering' in portfolio.model)
    warnings.push(
      "SDDP takes returns as normal, with the coming period's risk throughout, and leaves out the model's spells.",
    );
  if (allowsLeverage(portfolio) && initial.length >= SAMPLES) {
    warnings.push(`With only ${SAMPLES} samples of ${initial.length} assets, SDDP sees hedges that do not exist.`);
  }
  if (initial.some((held, i) => isBoxed(portfolio, i) && Math.abs(held + trades[0][i]) > 0.999 * LARGEST_POSITION)) {
    warnings.push(`SDDP held a position at its own limit of ${LARGEST_POSITION} times the wealth. Set --max-weight.`);
  }
  return warnings;
}
