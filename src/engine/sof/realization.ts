import { cones, projectOnDual, type Cone } from '../dsa/cones.js';
import type { LatticeOutcome } from '../lattice/problem.js';
import { InputError } from '../../errors.js';
import { ConicForm } from './conic-form.js';
import { Expression, expressionsOf, type Meaning } from './expression.js';
import type { MofSet, Subproblem } from './schema.js';

export interface RealizationSource {
  readonly place: string;
  readonly subproblem: Subproblem;
  readonly stateNames: readonly string[];
  readonly probability: number;
  readonly support: Readonly<Record<string, number>>;
}

/** A subproblem with one realization of its noise substituted. */
export interface Realization {
  /** Always a minimisation. */
  readonly outcome: LatticeOutcome;
  readonly support: Readonly<Record<string, number>>;
  /** Every variable of the subproblem, by name. z is the state received, followed by the outcome's decision. */
  readonly valuesAt: (z: readonly number[]) => Record<string, number>;
  /** The largest violation of a constraint as the file states it. */
  readonly violationAt: (z: readonly number[]) => number;
}

export function realize(source: RealizationSource): Realization {
  const { place, subproblem, stateNames } = source;
  const { variables, objective, constraints } = subproblem.subproblem;
  const form = new ConicForm(stateNames.length);
  const meanings = assignColumns(source, form);
  const meaningAt = (where: string) => (name: string) => {
    const meaning = meanings.get(name);
    if (!meaning) throw new InputError(`${where} uses "${name}", which is not among the subproblem's variables.`);
    return meaning;
  };

  const stated = constraints.map((constraint, index) => {
    const where = `${place}, constraint ${constraint.name ? `"${constraint.name}"` : index + 1}`;
    const outputs = expressionsOf(constraint.function, meaningAt(where), where);
    constrain(form, outputs, constraint.set, where);
    return { outputs, set: constraint.set };
  });
  if (objective.sense !== 'feasibility') {
    const where = `${place}: the objective`;
    const outputs = expressionsOf(objective.function, meaningAt(where), where);
    if (outputs.length !== 1) throw new InputError(`${where} has ${outputs.length} outputs. Give it one.`);
    form.minimize(outputs[0].scaled(objective.sense === 'max' ? -1 : 1), where);
  }

  return {
    outcome: form.toOutcome(source.probability),
    support: source.support,
    violationAt: (z) => stated.reduce((most, { outputs, set }) => Math.max(most, violation(outputs, set, z)), 0),
    valuesAt(z) {
      const valueOf = (meaning: Meaning): number => ('value' in meaning ? meaning.value : z[meaning.column]);
      return Object.fromEntries(variables.map(({ name }) => [name, valueOf(meanings.get(name)!)]));
    },
  };
}

function assignColumns(source: RealizationSource, form: ConicForm): Map<string, Meaning> {
  const { place, subproblem, stateNames, support } = source;
  const { state_variables: states, random_variables: randoms = [] } = subproblem;
  const declared = new Set<string>();
  for (const { name } of subproblem.subproblem.variables) {
    if (declared.has(name)) throw new InputError(`${place}: two variables are named "${name}". Rename one.`);
    declared.add(name);
  }
  const meanings = new Map<string, Meaning>();
  const known = (name: string, role: string): string => {
    if (declared.has(name)) return name;
    throw new InputError(`${place}: the ${role} "${name}" is not among the subproblem's variables.`);
  };

  requireSameNames(place, randoms, Object.keys(support), 'random_variables', "the realization's support");
  requireSameNames(place, stateNames, Object.keys(states), "the root's state_variables", "the subproblem's");
  for (const name of randoms) meanings.set(known(name, 'random variable'), { value: support[name] });
  stateNames.forEach((state, column) => {
    const name = known(states[state].in, 'incoming state');
    if (meanings.has(name)) throw new InputError(`${place}: "${name}" is an incoming state and has another role too.`);
    meanings.set(name, { column });
  });
  for (const { function: source, set } of subproblem.subproblem.constraints) {
    if (set.type !== 'Parameter' || source.type !== 'Variable' || meanings.has(source.name)) continue;
    meanings.set(known(source.name, 'parameter'), { value: set.value });
  }
  for (const state of stateNames) {
    const name = known(states[state].out, 'outgoing state');
    const column = form.addVariable();
    const taken = meanings.get(name);
    if (!taken) meanings.set(name, { column });
    else {
      // The state hands on a variable that has another role, so it is a copy of that variable.
      const difference = Expression.of([[column, 1]]);
      difference.addTerm(-1, taken);
      form.bound(difference, 0, 0, place);
    }
  }
  for (const name of declared) if (!meanings.has(name)) meanings.set(name, { column: form.addVariable() });
  return meanings;
}

function requireSameNames(place: string, a: readonly string[], b: readonly string[], inA: string, inB: string): void {
  const [setA, setB] = [new Set(a), new Set(b)];
  for (const name of a)
    if (!setB.has(name)) throw new InputError(`${place}: "${name}" is in ${inA} but not in ${inB}.`);
  for (const name of b)
    if (!setA.has(name)) throw new InputError(`${place}: "${name}" is in ${inB} but not in ${inA}.`);
}

// Writers of JSON, which has no infinity, use a huge number for "no bound".
const NO_BOUND = 1e20;

function constrain(form: ConicForm, outputs: Expression[], set: MofSet, place: string): void {
  const dimension = 'dimension' in set ? set.dimension : 1;
  if (outputs.length !== dimension) {
    throw new InputError(`${place} has ${outputs.length} outputs, but its set has dimension ${dimension}.`);
  }
  if (set.type === 'RotatedSecondOrderCone' && dimension < 2) {
    throw new InputError(`${place}: a rotated cone needs a dimension of 2 or more.`);
  }
  const cone = coneOf(set);
  if (cone) form.inCone(cone, outputs, place);
  else for (const output of outputs) form.bound(output, ...intervalOf(set), place);
}

function coneOf(set: MofSet): Cone | undefined {
  if (set.type === 'SecondOrderCone') return cones.secondOrder(set.dimension);
  return set.type === 'RotatedSecondOrderCone' ? cones.rotatedSecondOrder(set.dimension) : undefined;
}

function intervalOf(set: MofSet): [lower: number, upper: number] {
  let [lower, upper] = [-Infinity, Infinity];
  if ('value' in set) lower = upper = set.value;
  if ('lower' in set && set.lower > -NO_BOUND) lower = set.lower;
  if ('upper' in set && set.upper < NO_BOUND) upper = set.upper;
  if (set.type === 'Zeros' || set.type === 'Nonnegatives') lower = 0;
  if (set.type === 'Zeros' || set.type === 'Nonpositives') upper = 0;
  return [lower, upper];
}

function violation(outputs: Expression[], set: MofSet, z: readonly number[]): number {
  const values = outputs.map((output) => output.valueAt(z));
  const cone = coneOf(set);
  if (!cone) {
    const [lower, upper] = intervalOf(set);
    return values.reduce((most, value) => Math.max(most, lower - value, value - upper), 0);
  }
  const delta = Float64Array.from(values, (value) => -value);
  projectOnDual(cone, delta);
  return Math.hypot(...delta);
}
