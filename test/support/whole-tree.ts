import { createRequire } from 'node:module';
import type { MofFunction, SofFile } from '../../src/engine/sof/schema.js';

// An independent reference: it reads the document with its own code and shares none with src/sof.

const require = createRequire(import.meta.url);

let highs: ReturnType<typeof require> | undefined;

interface Row {
  constant: number;
  linear: Map<number, number>;
  squares: [first: number, second: number, coefficient: number][];
}

/** Rows are stated as "row in cone". */
interface Extensive {
  columns: number;
  objective: Row;
  zeros: Row[];
  nonNegatives: Row[];
  cones: Row[][];
}

type Value = { column: number } | number;
type Term = { coefficient: number; variable?: string; variable_1?: string; variable_2?: string };

const newRow = (constant: number): Row => ({ constant, linear: new Map(), squares: [] });

function addTerm(row: Row, term: Term, values: Map<string, Value>, weight: number): void {
  let coefficient = weight * term.coefficient * (term.variable_1 && term.variable_1 === term.variable_2 ? 0.5 : 1);
  const columns: number[] = [];
  for (const name of term.variable ? [term.variable] : [term.variable_1!, term.variable_2!]) {
    const value = values.get(name)!;
    if (typeof value === 'number') coefficient *= value;
    else columns.push(value.column);
  }
  if (columns.length === 0) row.constant += coefficient;
  else if (columns.length === 1) row.linear.set(columns[0], (row.linear.get(columns[0]) ?? 0) + coefficient);
  else row.squares.push([columns[0], columns[1], coefficient]);
}

/** Adds weight times output i of the function to rowAt(i). */
function addFunction(source: MofFunction, values: Map<string, Value>, weight: number, rowAt: (i: number) => Row): void {
  if ('name' in source) return addTerm(rowAt(0), { coefficient: 1, variable: source.name }, values, weight);
  if ('variables' in source) throw new Error('The reference does not read VectorOfVariables.');
  ('constants' in source ? source.constants : [source.constant]).forEach((c, i) => (rowAt(i).constant += weight * c));
  for (const term of 'terms' in source ? source.terms : [...source.affine_terms, ...source.quadratic_terms]) {
    if ('scalar_term' in term) addTerm(rowAt(term.output_index - 1), term.scalar_term, values, weight);
    else addTerm(rowAt(0), term, values, weight);
  }
}

/** With squares, affine ≥ Σ a x² is the cone affine + 1 ≥ ‖(affine - 1, 2 √a x)‖. */
function addNonNegative(tree: Extensive, row: Row): void {
  if (row.squares.length === 0) return void tree.nonNegatives.push(row);
  const roots = row.squares.map(([first, second, value]): Row => {
    if (first !== second) throw new Error('The reference reads only sums of squares in a constraint.');
    return { ...newRow(0), linear: new Map([[first, 2 * Math.sqrt(-value)]]) };
  });
  tree.cones.push([{ ...row, constant: row.constant + 1 }, { ...row, constant: row.constant - 1 }, ...roots]);
}

function expand(file: SofFile, sign: number, fixed: Record<string, number>[], slack: number): Extensive {
  const tree: Extensive = { columns: 0, objective: newRow(0), zeros: [], nonNegatives: [], cones: [] };
  let firstStages = 0;
  const visit = (successors: Record<string, number>, state: Record<string, Value>, weight: number): void => {
    for (const [name, transition] of Object.entries(successors)) {
      const node = file.nodes[name];
      const { state_variables: states, subproblem } = file.subproblems[node.subproblem];
      for (const { probability, support } of node.realizations?.length ? node.realizations : [{ probability: 1 }]) {
        const values = new Map<string, Value>(Object.entries(support ?? {}));
        for (const [key, { in: incoming }] of Object.entries(states)) values.set(incoming, state[key]);
        for (const { name } of subproblem.variables)
          if (!values.has(name)) values.set(name, { column: tree.columns++ });
        const share = weight * transition * probability;
        if ('function' in subproblem.objective) {
          addFunction(subproblem.objective.function, values, sign * share, () => tree.objective);
        }
        for (const { function: source, set } of subproblem.constraints) {
          const rows = (factor: number, shift: number): Row[] => {
            const made: Row[] = [];
            addFunction(source, values, factor, (i) => (made[i] ??= newRow(shift)));
            return made;
          };
          if (set.type === 'SecondOrderCone') tree.cones.push(rows(1, 0));
          if ('value' in set) tree.zeros.push(...rows(1, -set.value));
          if ('lower' in set) addNonNegative(tree, rows(1, -set.lower)[0]);
          if ('upper' in set) addNonNegative(tree, rows(-1, set.upper)[0]);
        }
        const outgoing = Object.entries(states).map(([key, { out }]) => [key, values.get(out)!] as const);
        const pinned = successors === file.root.successors ? fixed[firstStages++] : undefined;
        for (const { out } of pinned ? Object.values(states) : []) {
          for (const side of [1, -1]) {
            const row = newRow(slack * (1 + Math.abs(pinned![out])) - side * pinned![out]);
            addTerm(row, { coefficient: side, variable: out }, values, 1);
            tree.nonNegatives.push(row);
          }
        }
        visit(node.successors ?? {}, Object.fromEntries(outgoing), share);
      }
    }
  };
  visit(file.root.successors, file.root.state_variables, 1);
  return tree;
}

/**
 * The optimum over the whole scenario tree, by HiGHS if it is linear and by SCS if not. With `firstStages` (one for each
 * first-stage outcome), the states that they hand on are fixed, to within a relative `slack`: that is the true cost of
 * those decisions. An infeasible or unbounded linear problem has an infinite value; any other failure gives NaN.
 */
export async function wholeTreeOptimum(
  file: SofFile,
  firstStages: Record<string, number>[] = [],
  slack: number = 1e-6,
): Promise<number> {
  const sign = Object.values(file.subproblems)[0].subproblem.objective.sense === 'max' ? -1 : 1;
  const tree = expand(file, sign, firstStages, slack);
  const linear = tree.cones.length === 0 && tree.objective.squares.length === 0;
  return sign * (tree.objective.constant + (await (linear ? byHighs(tree) : byScs(tree))));
}

async function byHighs({ columns, objective, zeros, nonNegatives }: Extensive): Promise<number> {
  const terms = ({ linear }: Row): string =>
    [...linear].map(([column, value]) => `${value < 0 ? '-' : '+'} ${Math.abs(value)} z${column}`).join('\n') || '0 z0';
  const text = [
    `Minimize\n${terms(objective)}\nSubject To`,
    ...zeros.map((row) => `${terms(row)} = ${-row.constant}`),
    ...nonNegatives.map((row) => `${terms(row)} >= ${-row.constant}`),
    'Bounds',
    ...Array.from({ length: columns }, (_, column) => `z${column} free`),
    'End',
  ].join('\n');
  const solution = (await (highs ??= require('highs')())).solve(text);
  const values = { Optimal: solution.ObjectiveValue, Infeasible: Infinity, Unbounded: -Infinity };
  return values[solution.Status as keyof typeof values] ?? NaN;
}

function compress(name: 'A' | 'P', columns: number, entries: [number, number, number][]): Record<string, number[]> {
  const byColumn = Array.from({ length: columns }, () => new Map<number, number>());
  for (const [row, column, value] of entries) byColumn[column].set(row, (byColumn[column].get(row) ?? 0) + value);
  const [values, rows, starts]: number[][] = [[], [], [0]];
  for (const column of byColumn) {
    for (const [row, value] of [...column].sort(([a], [b]) => a - b)) {
      rows.push(row);
      values.push(value);
    }
    starts.push(rows.length);
  }
  return { [`${name}_x`]: values, [`${name}_i`]: rows, [`${name}_p`]: starts };
}

async function byScs({ columns, objective, zeros, nonNegatives, cones }: Extensive): Promise<number> {
  const scs = await require('scs-solver')();
  const rows = [...zeros, ...nonNegatives, ...cones.flat()];
  const A = rows.flatMap(({ linear }, i) => [...linear].map(([j, value]): [number, number, number] => [i, j, -value]));
  const P = objective.squares.map(([i, j, value]): [number, number, number] => [
    Math.min(i, j),
    Math.max(i, j),
    i === j ? 2 * value : value,
  ]);
  const settings = new scs.ScsSettings();
  scs.setDefaultSettings(settings);
  Object.assign(settings, { epsAbs: 1e-6, epsRel: 1e-6, verbose: 0, maxIters: 20000 });
  const data = {
    m: rows.length,
    n: columns,
    ...compress('A', columns, A),
    ...(P.length > 0 ? compress('P', columns, P) : {}),
    b: rows.map(({ constant }) => constant),
    c: Array.from({ length: columns }, (_, column) => objective.linear.get(column) ?? 0),
  };
  const sizes = cones.map(({ length }) => length);
  const { info } = scs.solve(
    data,
    { z: zeros.length, l: nonNegatives.length, q: sizes, qsize: sizes.length },
    settings,
  );
  return info.resPri < 1e-3 && Math.abs(info.pobj - info.dobj) < 1e-4 * (1 + Math.abs(info.pobj)) ? info.pobj : NaN;
}

/** Converts an answer to a problem from `inRandomUnits` back to the original units. */
export function inReferenceUnits(
  values: Record<string, number>,
  unitOf: (name: string) => number = () => 1,
): Record<string, number> {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, value * unitOf(name)]));
}
