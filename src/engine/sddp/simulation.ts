import { mean, standardError } from '../../numeric/statistics.js';
import { ROOT } from '../graph.js';
import type { Policy, Visit } from './policy.js';

/** The expected cost of following the cuts. */
export interface PolicyCost {
  readonly value: number;
  /** Zero if every scenario was walked. */
  readonly standardError: number;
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

/** The policy's cost over every scenario, after the given first decisions. Undefined if one is infeasible. */
export function exactCost(policy: Policy, first: readonly Visit[]): PolicyCost | undefined {
  let value = 0;
  const walk = (visit: Visit, reach: number): boolean => {
    value += reach * visit.weight * visit.cost;
    return policy.branch(visit.node, visit.state, (child) => walk(child, reach * visit.weight));
  };
  return first.every((visit) => walk(visit, 1)) ? { value, standardError: 0 } : undefined;
}
