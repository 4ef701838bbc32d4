// The sampled tree as one sparse quadratic program, written as a careful user of SCS would write it: each period's
// utility is exact in factor form, so the last period needs no samples; children match the model's moments; and money
// is scaled so that a typical holding is 1.
import { Random } from '../../../src/numeric/random.js';
import { sampleReturns } from '../../../src/portfolio/methods/sddp/scenarios.js';
import { equalWeights, type Problem } from './problem.js';
import { Program, type Affine, type Scs } from './scs-program.js';

/** Brings the objective's slopes, which are weekly returns, near 1. */
const OBJECTIVE_SCALE = 1e3;

/** Today's holdings on a tree with `children` children a node. The model must be i.i.d. */
export function solveSampledTree(
  scs: Scs,
  problem: Problem,
  children: number,
  start: readonly number[] = equalWeights(problem),
): number[] {
  const { model, stages, cost, riskAversion } = problem;
  const { intercept, loadings, residualStd, factors } = model;
  const unit = intercept.length;
  const b = riskAversion / (2 * (1 + riskAversion));
  const random = new Random(1);
  const program = new Program();
  const sum = (constant: number, ...terms: Affine['terms'][]): Affine => ({ constant, terms: terms.flat() });
  const times = (factor: number, { terms }: Affine): Affine['terms'] => terms.map(([j, value]) => [j, factor * value]);
  const weighted = (variables: number[], weight: (i: number) => number): Affine['terms'] =>
    variables.map((variable, i) => [variable, weight(i)]);
  const define = (terms: Affine['terms'], slope: number = 0, curvature: number = 0): number => {
    const variable = program.variable(slope, curvature);
    program.zero.push(sum(0, terms, [[variable, -1]]));
    return variable;
  };

  // `gain` is wealth less the starting wealth: -u(1 + g) = constant - (1 - 2b)·g + b·g².
  const addNode = (period: number, probability: number, held: Affine[], gain: Affine['terms']): number[] => {
    const weight = OBJECTIVE_SCALE * probability;
    const bend = (2 * b * weight) / unit;
    const z = residualStd.map((std) => program.variable(0, bend * std * std));
    const traded = z.map((holding, i) => {
      const size = program.variable(0, 0);
      program.nonNegative.push(sum(0, [[holding, 1]]));
      for (const side of [1, -1]) {
        program.nonNegative.push(sum(side * held[i].constant, times(side, held[i]), [[size, 1]], [[holding, -side]]));
      }
      return size;
    });
    const afterCosts = define([...gain, ...weighted(traded, () => -cost)]);
    program.nonNegative.push(sum(unit, [[afterCosts, 1], ...weighted(z, () => -1)]));
    factors.shockStd.forEach((std, j) =>
      define(
        weighted(z, (i) => std * loadings[i][j]),
        0,
        bend,
      ),
    );
    define([[afterCosts, 1], ...weighted(z, (i) => intercept[i] - 1)], -weight * (1 - 2 * b), bend);
    const outcomes = period + 2 >= stages ? [] : sampleReturns(model, children, random);
    for (const gross of outcomes) {
      const drifted = z.map((holding, i) => sum(0, [[holding, gross[i]]]));
      addNode(period + 1, probability / children, drifted, [[afterCosts, 1], ...weighted(z, (i) => gross[i] - 1)]);
    }
    return z;
  };

  const held = start.map((weight) => sum(unit * weight));
  const today = addNode(0, 1, held, []);
  const x = program.solve(scs);
  return today.map((variable) => x[variable] / unit);
}
