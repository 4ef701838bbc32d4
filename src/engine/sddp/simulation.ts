import { mean, standardError } from '../../numeric/statistics.js';
import { ROOT, totalProbability } from '../graph.js';
import { Halt, type Policy, type Visit } from './policy.js';

/** The expected cost of following the cuts. */
export interface PolicyCost {
  readonly value: number;
  /** Zero if every scenario was walked. */
  readonly standardError: number;
  /** How many paths `sampledCost` took. */
  readonly paths?: number;
}

/** What the policy does, as it stands between two backward passes. */
export interface Simulation {
  /** A lower bound on the optimal value. */
  readonly lowerBound: number;
  /** An estimate of the policy's cost, which is at least the optimal value. Absent if a scenario was infeasible. */
  readonly upperBound?: PolicyCost;
  /** The decision for each first node and outcome, with its probability as `weight`. */
  readonly first: readonly Visit[];
  readonly paths: readonly (readonly Visit[])[];
}

/** The forward pass. */
export function simulate(policy: Policy, count: number): Simulation {
  const first: Visit[] = [];
  policy.branch(ROOT, Float64Array.from(policy.lattice.initialState), (visit) => void first.push(visit));
  const choices = first.map(({ weight }) => ({ probability: weight }));
  const total = first.reduce((sum, { weight }) => sum + weight, 0);
  const paths: Visit[][] = [];
  const costs: number[] = [];
  for (let k = 0; k < count; k++) {
    const head = first[policy.pick(choices)];
    const { visits, complete } = policy.forward(head.node, head.state);
    paths.push([head, ...visits]);
    if (complete) costs.push(total * visits.reduce((sum, { weight, cost }) => sum + weight * cost, head.cost));
  }
  const lowerBound = first.reduce((sum, { weight, value }) => sum + weight * value, 0);
  if (costs.length < count) return { lowerBound, first, paths };
  return { lowerBound, first, paths, upperBound: { value: mean(costs), standardError: standardError(costs) } };
}

/** What the cuts miss at a visit: its cost and its children's values, less its own value. Undefined if infeasible. */
function lookAhead(policy: Policy, visit: Visit): { miss: number; children: Visit[] } | undefined {
  const children: Visit[] = [];
  if (!policy.branch(visit.node, visit.state, (child) => void children.push(child))) return undefined;
  return {
    children,
    miss: children.reduce((sum, { weight, value }) => sum + weight * value, visit.cost - visit.value),
  };
}

/** A cost of the policy, with the path that leads to where the cuts miss most. No cost if a scenario is infeasible. */
export interface Appraisal {
  readonly upperBound?: PolicyCost;
  readonly worstPath: readonly Visit[];
}

/** The policy's cost over every scenario, after the given first decisions. */
export function exactCost(policy: Policy, first: readonly Visit[]): Appraisal {
  let [value, worstMiss] = [0, 0];
  let worstPath: Visit[] = [];
  const walk = (path: Visit[], reach: number): boolean => {
    const visit = path[path.length - 1];
    const ahead = lookAhead(policy, visit);
    if (!ahead) {
      worstPath = path;
      return false;
    }
    value += reach * visit.cost;
    if (reach * ahead.miss > worstMiss) [worstMiss, worstPath] = [reach * ahead.miss, path];
    return ahead.children.every((child) => walk([...path, child], reach * child.weight));
  };
  const isFeasible = first.every((visit) => walk([visit], visit.weight));
  return { upperBound: isFeasible ? { value, standardError: 0 } : undefined, worstPath };
}

/**
 * The policy's cost is the lower bound plus the expected sum of the misses along a path. Sampling those, and not the
 * costs, leaves out the spread of the noise itself: the error vanishes as the cuts become exact.
 * It samples until `enough` says so, or time runs out.
 */
export function sampledCost(
  policy: Policy,
  { first, lowerBound }: Simulation,
  enough: (cost: PolicyCost) => boolean,
): Appraisal {
  const sums: number[] = [];
  let upperBound: PolicyCost | undefined;
  let worst: { sum: number; path: Visit[] } = { sum: -Infinity, path: [] };
  try {
    while (!upperBound || !enough(upperBound)) {
      const path: Visit[] = [];
      let sum = 0;
      for (let choices = first, reach = 1; choices.length > 0;) {
        const chances = choices.map(({ weight }) => ({ probability: weight }));
        const visit = choices[policy.pick(chances)];
        path.push(visit);
        const ahead = lookAhead(policy, visit);
        if (!ahead) return { worstPath: path };
        reach *= totalProbability(chances);
        sum += reach * ahead.miss;
        choices = ahead.children;
      }
      if (sum > worst.sum) worst = { sum, path };
      const paths = sums.push(sum);
      if (paths > 1) upperBound = { value: lowerBound + mean(sums), standardError: standardError(sums), paths };
    }
  } catch (error) {
    if (!(error instanceof Halt && error.status === 'time-limit')) throw error;
  }
  return { upperBound, worstPath: worst.path };
}
