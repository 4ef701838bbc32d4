import { Random } from '../../src/numeric/random.js';
import { buildSof, type NodeSpec, type SofDocument } from './sof-builder.js';

export interface Size {
  readonly states: number;
  readonly stages: number;
  readonly outcomes: number;
  /** Markov nodes in each stage after the first. */
  readonly regimes?: number;
}

type Between = (low: number, high: number) => number;

/** A family's fixed data, and its stage t (from 0) with one draw of its noise at a regime's level near 1. */
type Family = (
  items: number[],
  between: Between,
  stages: number,
) => {
  sense?: 'max';
  initial: (item: number) => number;
  stage: (t: number) => Omit<NodeSpec, 'noise'>;
  draw: (level: number) => Record<string, number>;
};

const sum = (items: number[], term: (item: number) => string): string => items.map(term).join(' + ');
const each = (items: number[], name: string, value: (item: number) => number): Record<string, number> =>
  Object.fromEntries(items.map((i) => [`${name}${i}`, value(i)]));

/** Products share a capacity; demand that is not met is bought dearly. */
const inventory: Family = (items, between) => {
  const [demand, cost, use] = [0, 1, 2].map(() => items.map(() => between(2, 10)));
  const capacity = items.reduce((total, i) => total + use[i] * demand[i], 0);
  return {
    initial: (i) => demand[i] * between(0, 1),
    stage: () => ({
      objective: sum(
        items,
        (i) => `${cost[i] * between(0.8, 1.2)}*p${i} + ${0.1 * cost[i]}*x${i} + ${4 * cost[i]}*o${i}`,
      ),
      constraints: [
        ...items.flatMap((i) => [`x${i} == x${i}_in + p${i} - s${i}`, `s${i} <= x${i}_in`, `s${i} + o${i} == d${i}`]),
        `${sum(items, (i) => `${use[i]}*p${i}`)} <= ${1.1 * capacity}`,
      ],
    }),
    draw: (level) => each(items, 'd', (i) => level * demand[i] * between(0.4, 1.6)),
  };
};

/** Reservoirs in cascades of four, with two thermal plants behind them. */
const hydro: Family = (items, between) => {
  const [volume, power] = [items.map(() => between(50, 200)), items.map(() => between(0.5, 1.5))];
  const load = 110 * items.length;
  const upstream = (i: number): string => (i % 4 === 0 ? '' : ` + h${i - 1} + s${i - 1}`);
  return {
    initial: (i) => volume[i] * between(0.2, 0.7),
    stage: () => ({
      objective: `${between(20, 60)}*cheap + ${between(100, 300)}*dear`,
      constraints: [
        ...items.map((i) => `x${i} == x${i}_in - h${i} - s${i} + w${i}${upstream(i)}`),
        ...items.flatMap((i) => [`x${i} <= ${volume[i]}`, `h${i} <= ${volume[i]}`]),
        `${sum(items, (i) => `${power[i]}*h${i}`)} + cheap + dear == ${load * between(0.9, 1.3)}`,
        `cheap <= ${0.25 * load}`,
      ],
    }),
    draw: (level) => each(items, 'w', () => level * between(0, 40)),
  };
};

/** Random returns, trading costs and a target, so the objective is a small difference of large sums. */
const assets: Family = (items, between, stages) => {
  const risk = items.map(() => between(0.02, 0.25));
  const wealth = sum(items, (i) => `x${i}`);
  return {
    initial: () => 100 / items.length,
    stage: (t) => ({
      objective: t === stages - 1 ? '4*short - over' : '0',
      constraints: [
        ...items.map((i) => `x${i} == r${i}*x${i}_in + buy${i} - sell${i}`),
        `${sum(items, (i) => `1.005*buy${i} - 0.995*sell${i}`)} == 0`,
        ...(t === stages - 1 ? [`${wealth} - over + short == ${100 * 1.04 ** stages}`] : []),
      ],
    }),
    draw: (level) => {
      const market = level - 1 + between(-1, 1);
      return each(items, 'r', (i) => 1.02 + risk[i] * (0.2 + market + between(-0.7, 0.7)));
    },
  };
};

/** Linear dynamics with free states, bounded controls and a quadratic cost that couples neighbours. */
const control: Family = (items, between) => {
  const next = (i: number): number => (i + 1) % items.length;
  const [drift, weight] = [items.map(() => between(0.6, 1.05)), items.map(() => between(0.5, 2))];
  return {
    initial: () => between(-3, 3),
    stage: () => ({
      objective: sum(items, (i) => `${weight[i]}*x${i}*x${i} + 0.4*x${i}*x${next(i)} + ${between(0.5, 3)}*u${i}*u${i}`),
      constraints: items.flatMap((i) => [
        `x${i} == ${drift[i]}*x${i}_in + 0.2*x${next(i)}_in + u${i} + w${i}`,
        `u${i} <= 1`,
        `u${i} >= -1`,
      ]),
      free: items.flatMap((i) => [`x${i}`, `u${i}`]),
    }),
    draw: (level) => each(items, 'w', () => level * between(-1, 1.5)),
  };
};

/** Follows a moving target, paying for the distance, with a limit on the length of each move. */
const pursuit: Family = (items, between) => ({
  initial: () => between(0, 2),
  stage: (t) => ({
    objective: `${1 + t}*distance + 0.5*move`,
    constraints: [
      `norm(${items.map((i) => `x${i} - g${i}`).join(', ')}) <= distance`,
      `norm(${items.map((i) => `x${i} - x${i}_in`).join(', ')}) <= move`,
      `move <= ${1.5 * Math.sqrt(items.length)}`,
    ],
  }),
  draw: (level) => each(items, 'g', () => level * between(1, 7)),
});

/** Demand must be met from stock built earlier: a poor decision leaves later stages infeasible. */
const stockpile: Family = (items, between) => {
  const [demand, cost] = [0, 1].map(() => items.map(() => between(2, 10)));
  return {
    initial: (i) => 2 * demand[i],
    stage: (t) => ({
      objective: sum(items, (i) => `${cost[i] * between(0.8, 1.2)}*p${i} + ${0.3 * cost[i]}*x${i}`),
      constraints: [
        ...items.map((i) => `x${i} == 0.95*x${i}_in + p${i} - d${i}`),
        ...(t === 0 ? [] : items.map((i) => `p${i} <= ${0.8 * demand[i]}`)),
      ],
    }),
    draw: (level) => each(items, 'd', (i) => level * demand[i] * between(0.5, 1.5)),
  };
};

/** Sells stock at random prices for the most profit. Effort is quadratic in output, and shares one limit. */
const market: Family = (items, between) => {
  const [price, effort] = [items.map(() => between(5, 15)), items.map(() => between(0.1, 1))];
  return {
    sense: 'max',
    initial: () => between(0, 5),
    stage: () => ({
      objective: `${sum(items, (i) => `v${i}*s${i} - 0.3*x${i}`)} - work`,
      constraints: [
        ...items.flatMap((i) => [`x${i} == x${i}_in + p${i} - s${i}`, `s${i} <= x${i}_in`, `s${i} <= 15`]),
        `${sum(items, (i) => `${effort[i]}*p${i}*p${i}`)} <= work`,
        `work <= ${30 * items.length}`,
      ],
    }),
    draw: (level) => each(items, 'v', (i) => level * price[i] * between(0.5, 1.5)),
  };
};

/** Plants to build and run, as modellers write it: a huge price on lost load, and huge bounds that never bind. */
const capacity: Family = (items, between) => {
  const [build, run] = [items.map(() => between(50, 150)), items.map(() => between(5, 60))];
  return {
    initial: () => between(0, 30),
    stage: (t) => ({
      objective: `${sum(items, (i) => `${build[i] * 0.9 ** t}*b${i} + ${run[i]}*g${i}`)} + 100000*lost`,
      constraints: [
        ...items.flatMap((i) => [`x${i} == x${i}_in + b${i}`, `g${i} <= a${i}*x${i}_in`, `b${i} <= 1000000`]),
        `${sum(items, (i) => `g${i}`)} + lost >= ${t}*load`,
      ],
    }),
    draw: (level) => ({ load: level * items.length * between(10, 30), ...each(items, 'a', () => between(0.5, 1)) }),
  };
};

export const families = { inventory, hydro, assets, control, pursuit, stockpile, market, capacity };
export type FamilyName = keyof typeof families;

/** A simulated problem. The first stage is deterministic. */
export function randomProblem(name: FamilyName, size: Size, seed: number): SofDocument {
  const { states, stages, outcomes, regimes = 1 } = size;
  const random = new Random(seed, states, stages);
  const between: Between = (low, high) => low + (high - low) * random.uniform();
  const items = Array.from({ length: states }, (_, i) => i);
  const family = families[name](items, between, stages);
  const nodes: NodeSpec[] = [];
  for (let t = 0; t < stages; t++) {
    const stage = family.stage(t);
    for (let regime = 0; regime < (t === 0 ? 1 : regimes); regime++) {
      const level = regimes === 1 || t === 0 ? 1 : 0.7 + (0.6 * regime) / (regimes - 1);
      const odds = Array.from(
        { length: t + 1 < stages ? regimes : 0 },
        (_, to) => between(1, 2) * (to === regime ? 3 : 1),
      );
      const total = odds.reduce((a, b) => a + b, 0);
      nodes.push({
        ...stage,
        name: `${t + 1}.${regime}`,
        noise: Array.from({ length: t === 0 ? 1 : outcomes }, () => family.draw(level)),
        next: Object.fromEntries(odds.map((share, to) => [`${t + 2}.${to}`, share / total])),
      });
    }
  }
  return buildSof({ sense: family.sense, states: each(items, 'x', family.initial), nodes });
}

/**
 * The same problem with every variable and constraint in a random unit between 0.01 and 1,000.
 * A value in the new problem, times the unit of its variable, is the value in the old one.
 */
export function inRandomUnits(
  original: SofDocument,
  seed: number,
): { document: SofDocument; unitOf: (name: string) => number } {
  const document = structuredClone(original);
  const random = new Random(seed);
  const draw = (): number => 10 ** (5 * random.uniform() - 2);
  const units = new Map<string, number>();
  const unitOf = (name: string): number => {
    const base = name.replace(/_in$/, '');
    if (!units.has(base)) units.set(base, 1 / draw());
    return units.get(base)!;
  };
  const rescale = (part: unknown, factor: number): void => {
    if (typeof part !== 'object' || part === null) return;
    const fields = part as Record<string, number> & Record<'variable' | 'variable_1' | 'variable_2', string>;
    for (const name of [fields.variable, fields.variable_1, fields.variable_2]) if (name) factor *= unitOf(name);
    for (const [key, value] of Object.entries(part)) {
      if (typeof value !== 'number') rescale(value, factor);
      else if (key !== 'output_index' && key !== 'dimension') fields[key] *= factor;
    }
  };
  const supports = Object.values(document.nodes).flatMap((node) => node.realizations!.map(({ support }) => support));
  for (const values of [document.root.state_variables, ...supports]) {
    for (const name of Object.keys(values)) values[name] /= unitOf(name);
  }
  for (const { subproblem } of Object.values(document.subproblems)) {
    rescale(subproblem.objective, 1);
    for (const constraint of subproblem.constraints) rescale(constraint, draw());
  }
  return { document, unitOf };
}

/** A small linear problem with no structure at all. Many are infeasible or unbounded. */
export function arbitraryProblem(seed: number): SofDocument {
  const random = new Random(seed);
  const digit = (): number => random.integer(9) - 3;
  const some = (names: string[]): string =>
    names.flatMap((name) => (random.uniform() < 0.6 ? [`${digit()}*${name}`] : [])).join(' + ') || '0';
  const own = ['x', 'y', 'p', 'q'];
  const nodes = Array.from({ length: 2 + random.integer(2) }, (_, t): NodeSpec => {
    const row = (i: number): string =>
      `${some(own)} + ${digit() || 1}*${own[i]} + ${some(['x_in', 'r*y_in'])} ${['<=', '>=', '=='][random.integer(3)]} ${some(['d', '2'])}`;
    const bounds = own.flatMap((name) => (random.uniform() < 0.4 ? [`${name} <= ${5 + random.integer(20)}`] : []));
    return {
      objective: some([...own, 'r*p', 'x_in']),
      constraints: [row(random.integer(2)), row(2 + random.integer(2)), ...bounds],
      free: random.uniform() < 0.3 ? ['q'] : [],
      noise: Array.from({ length: t === 0 ? 1 : 2 }, () => ({ d: digit(), r: 0.5 + random.uniform() })),
    };
  });
  return buildSof({ states: { x: 1, y: 2 }, nodes });
}
