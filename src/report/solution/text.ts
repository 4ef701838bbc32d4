import type { SofResult } from '../../engine/sof/solve.js';
import { textTable } from '../../text/text-table.js';

const MOST_OUTCOME_COLUMNS = 6;

const short = (value: number, digits: number): string => String(Number(value.toPrecision(digits)));

function boundsLines({ bounds, sense }: SofResult): string[] {
  if (!bounds) return [];
  const { lower, upper, standardError = 0, paths } = bounds;
  const [bound = NaN, policy] = sense === 'min' ? [lower, upper] : [upper, lower];
  const how = paths
    ? `estimated from ${paths} paths, standard error ${short(standardError, 2)}`
    : 'over every scenario';
  return [
    `${sense === 'min' ? 'Lower' : 'Upper'} bound on the optimum: ${short(bound, 7)}`,
    `Value of following this policy: ${policy === undefined ? 'not known yet' : `${short(policy, 7)} (${how})`}`,
  ];
}

/** The answer of `solve`, for a terminal. */
export function solutionText(result: SofResult): string {
  const {
    status,
    sense,
    objective = 0,
    gap,
    violation = 0,
    firstStage = {},
    firstStageOutcomes: outcomes = [],
  } = result;
  const effort = `${result.method.toUpperCase()}, ${result.iterations} iterations, ${result.seconds.toFixed(2)} s`;
  const shown = outcomes.length > 1 && outcomes.length <= MOST_OUTCOME_COLUMNS ? outcomes : [];
  const header = [
    'Variable',
    outcomes.length > 1 ? 'Mean' : 'Value',
    ...shown.map((each) => `p = ${short(each.probability, 3)}`),
  ];
  const rows = Object.entries(firstStage).map(([name, value]) => [
    name,
    short(value, 6),
    ...shown.map(({ values }) => (Object.hasOwn(values, name) ? short(values[name], 6) : '')),
  ]);
  return [
    ...(result.methodReason ? [result.methodReason] : []),
    status === 'converged'
      ? `Converged (${effort}).`
      : `NOT CONVERGED (${effort}). This is the last iterate, not a solution.`,
    `Objective (${sense}): ${short(objective, 7)}${gap === undefined ? '' : `, with an estimated gap of ${gap.toExponential(1)}`}`,
    ...boundsLines(result),
    `Largest violation of a first-stage constraint: ${violation === 0 ? 0 : violation.toExponential(1)}`,
    '',
    outcomes.length > 1
      ? `The first stage has ${outcomes.length} outcomes, each with its own decision (see --json):`
      : 'First stage:',
    textTable([header, ...rows]),
  ].join('\n');
}
