import type { MofFunction, MofSet, SofFile, Subproblem } from '../../src/engine/sof/schema.js';

/**
 * A node in plain algebra. A state `x` is handed on as `x` and received as `x_in`. Terms are joined by " + " and " - ",
 * factors by "*". Constraints use "<=", ">=" or "==", or read "norm(a, b) <= t". Variables are non-negative unless free.
 */
export interface NodeSpec {
  readonly name?: string;
  readonly objective: string;
  readonly constraints: readonly string[];
  readonly free?: readonly string[];
  /** Equally likely unless they have a `probability`. */
  readonly noise?: readonly Record<string, number>[];
  /** Default: the following node in the list. */
  readonly next?: Record<string, number>;
}

export interface ProblemSpec {
  readonly sense?: 'min' | 'max';
  readonly states: Record<string, number>;
  readonly first?: Record<string, number>;
  readonly nodes: readonly NodeSpec[];
}

export type SofDocument = SofFile & { version: { major: number; minor: number } };
type Quadratic = Extract<MofFunction, { type: 'ScalarQuadraticFunction' }>;

export function buildSof({ sense = 'min', states, first, nodes }: ProblemSpec): SofDocument {
  const names = nodes.map((node, index) => node.name ?? String(index + 1));
  const document: SofDocument = {
    version: { major: 1, minor: 0 },
    root: { state_variables: states, successors: first ?? { [names[0]]: 1 } },
    nodes: {},
    subproblems: {},
  };
  nodes.forEach((node, index) => {
    const { noise = [], next = index + 1 < nodes.length ? { [names[index + 1]]: 1 } : {} } = node;
    document.nodes[names[index]] = {
      subproblem: names[index],
      successors: next,
      realizations: noise.map(({ probability = 1 / noise.length, ...support }) => ({ probability, support })),
    };
    document.subproblems[names[index]] = buildSubproblem(node, Object.keys(states), sense);
  });
  return document;
}

function buildSubproblem(node: NodeSpec, states: string[], sense: 'min' | 'max'): Subproblem {
  const randoms = Object.keys(node.noise?.[0] ?? {}).filter((name) => name !== 'probability');
  const given = new Set([...states.map((state) => `${state}_in`), ...randoms]);
  const names = new Set([...given, ...states]);
  const objective = simplest(parse(node.objective, names));
  const constraints = node.constraints.map((text) => parseConstraint(text, names));
  for (const name of names) {
    if (given.has(name) || node.free?.includes(name)) continue;
    constraints.push({ function: { type: 'Variable', name }, set: { type: 'GreaterThan', lower: 0 } });
  }
  return {
    state_variables: Object.fromEntries(states.map((state) => [state, { in: `${state}_in`, out: state }])),
    random_variables: randoms,
    subproblem: {
      version: { major: 1, minor: 2 } as { major: 1 },
      variables: [...names].map((name) => ({ name })),
      objective: { sense, function: objective },
      constraints,
    },
  };
}

function parseConstraint(text: string, names: Set<string>): { function: MofFunction; set: MofSet } {
  const [left, relation, right] = text.split(/ (<=|>=|==) /);
  if (left.startsWith('norm(')) {
    const outputs = [right, ...left.slice(5, -1).split(', ')].map((part) => parse(part, names));
    const indexed = <Term>(terms: (output: Quadratic) => Term[]): { output_index: number; scalar_term: Term }[] =>
      outputs.flatMap((output, i) => terms(output).map((scalar_term) => ({ output_index: i + 1, scalar_term })));
    return {
      function: {
        type: 'VectorQuadraticFunction',
        affine_terms: indexed((output) => output.affine_terms),
        quadratic_terms: indexed((output) => output.quadratic_terms),
        constants: outputs.map(({ constant }) => constant),
      },
      set: { type: 'SecondOrderCone', dimension: outputs.length },
    };
  }
  const difference = parse(right, names, -1, parse(left, names));
  const value = -difference.constant;
  const sets: Record<string, MofSet> = {
    '<=': { type: 'LessThan', upper: value },
    '>=': { type: 'GreaterThan', lower: value },
    '==': { type: 'EqualTo', value },
  };
  return { function: simplest({ ...difference, constant: 0 }), set: sets[relation] };
}

function parse(text: string, names: Set<string>, sign: number = 1, into?: Quadratic): Quadratic {
  const sum = into ?? { type: 'ScalarQuadraticFunction', affine_terms: [], quadratic_terms: [], constant: 0 };
  for (const term of text.replaceAll(' - ', ' + -1*').split(' + ')) {
    let coefficient = sign;
    const variables: string[] = [];
    for (const factor of term.split('*')) {
      if (Number.isNaN(Number(factor))) variables.push(factor);
      else coefficient *= Number(factor);
    }
    for (const name of variables) names.add(name);
    const [variable_1, variable_2] = variables;
    if (variables.length === 0) sum.constant += coefficient;
    else if (variables.length === 1) sum.affine_terms.push({ coefficient, variable: variable_1 });
    else {
      if (variable_1 === variable_2) coefficient *= 2;
      sum.quadratic_terms.push({ coefficient, variable_1, variable_2 });
    }
  }
  return sum;
}

function simplest(sum: Quadratic): MofFunction {
  if (sum.quadratic_terms.length > 0) return sum;
  return { type: 'ScalarAffineFunction', terms: sum.affine_terms, constant: sum.constant };
}
