// The portfolio problem over a whole scenario tree, as one program for SCS. It shares no code with the solver.
import { createRequire } from 'node:module';
import type { Portfolio } from '../../src/portfolio/problem/problem.js';
import type { PortfolioSettings } from '../../src/portfolio/settings/table.js';

const scs = await createRequire(import.meta.url)('scs-solver')();

/** A linear expression: pairs of variable and coefficient. Variable -1 is the constant 1. */
type Linear = [number, number][];
const constant = (value: number): Linear => [[-1, value]];
const times = (factor: number, x: Linear): Linear => x.map(([variable, value]) => [variable, factor * value]);
const minus = (a: Linear, b: Linear): Linear => [...a, ...times(-1, b)];

// The three-point Gauss–Hermite rule is exact up to the fifth moment.
const NORMAL_POINTS = [
  [-Math.sqrt(3), 1 / 6],
  [0, 2 / 3],
  [Math.sqrt(3), 1 / 6],
];

/** φ(1.645) / 0.05, from tables. */
const NORMAL_TAIL_95 = 2.062713;

function outcomes({ model }: Portfolio, factors: readonly number[], lastQuadratic: boolean) {
  if (model.kind === 'bootstrap') {
    const probability = 1 / model.deviations.length;
    return model.deviations.map((row) => ({ probability, factors, gross: row.map((x, i) => x + model.intercept[i]) }));
  }
  const noisy = model.assets.map((_, i) => i).filter((i) => model.residualStd[i] > 0);
  const size = factors.length + noisy.length;
  let grid = [{ probability: 1, draws: [] as number[] }];
  if (lastQuadratic) {
    // Quadratic utility sees only two moments, which 2·size points match.
    grid = Array.from({ length: 2 * size }, (_, k) => ({
      probability: 0.5 / size,
      draws: Array.from({ length: size }, (_, j) => (j === k >> 1 ? (k % 2 ? 1 : -1) * Math.sqrt(size) : 0)),
    }));
  } else {
    for (let j = 0; j < size; j++) {
      grid = grid.flatMap((g) =>
        NORMAL_POINTS.map(([x, p]) => ({ probability: g.probability * p, draws: [...g.draws, x] })),
      );
    }
  }
  return grid.map(({ probability, draws }) => {
    const next = factors.map((v, j) => model.factors.persistence[j] * v + model.factors.shockStd[j] * draws[j]);
    const gross = model.intercept.map((mean, i) => {
      const residual = noisy.includes(i) ? model.residualStd[i] * draws[factors.length + noisy.indexOf(i)] : 0;
      return next.reduce((sum, v, j) => sum + model.loadings[i][j] * v, mean + residual);
    });
    return { probability, factors: next, gross };
  });
}

/** u, u′ and u″, written out from the manual. */
function utilityAt(kind: string, g: number, w: number, reference = 1): number[] {
  if (reference !== 1 && (kind === 'quadratic' || kind === 'exponential'))
    return utilityAt(kind, g, w / reference).map((value, order) => value * reference ** (1 - order));
  const b = g / (2 * (1 + g));
  if (kind === 'quadratic') return [w - b * w * w, 1 - 2 * b * w, -2 * b];
  if (kind === 'exponential') return [(1 - Math.exp(g - g * w)) / g, Math.exp(g - g * w), -g * Math.exp(g - g * w)];
  return [g === 1 ? Math.log(w) : (w ** (1 - g) - 1) / (1 - g), w ** -g, -g * w ** (-g - 1)];
}

/** The optimal value at wealth 1 and today's holdings; with `today` given, the value of those holdings. */
export function solveWholeTree(portfolio: Portfolio, settings: PortfolioSettings, today?: readonly number[]) {
  const p = portfolio;
  // The limits that tie assets together are read from the settings, so that the solver's own rows are checked too.
  const { riskAversion = 2, maxTurnover = Infinity, maxLeverage = Infinity, groups = [], exposures = [] } = settings;
  const equal: Linear[] = [];
  const nonNegative: Linear[] = [];
  const [roundCones, powerCones]: Linear[][][] = [[], []];
  const leaves: { variable: number; weight: number; reference: number }[] = [];
  let count = 0;
  const free = (): Linear => [[count++, 1]];
  const positive = () => (nonNegative.push(free()), nonNegative.at(-1)!);
  const named = (x: Linear) => (equal.push(minus(free(), x)), [[count - 1, 1]] as Linear);
  const atMost = (x: Linear, share: number, of: Linear) =>
    share < Infinity && nonNegative.push(minus(times(share, of), x));
  const atLeast = (x: Linear, share: number, of: Linear) => atMost(times(-1, x), -share, of);
  const negativePart = (x: Linear) => {
    const part = positive();
    nonNegative.push([...part, ...x]);
    return part;
  };
  let first: Linear[] = [];

  /** Limits are given for a period. */
  function limitRisks(z: Linear[], wealth: Linear, factors: readonly number[], means: number[]) {
    const { maxVolatility, maxTrackingError, benchmark, maxCvar, cvarLevel = 0.95 } = settings;
    const cases = outcomes(p, factors, true);
    const gain = (x: Linear[], returns: number[]) => x.flatMap((part, i) => times(returns[i], part));
    const spreadAtMost = (most: Linear, x: Linear[]) =>
      roundCones.push([
        most,
        ...cases.map(({ probability, gross }) =>
          gain(
            x,
            gross.map((one, i) => Math.sqrt(probability) * (one - means[i])),
          ),
        ),
      ]);
    if (maxVolatility) spreadAtMost(times(maxVolatility.perPeriod, wealth), z);
    if (maxTrackingError)
      spreadAtMost(
        times(maxTrackingError.perPeriod, wealth),
        z.map((x, i) => minus(x, times(benchmark[i], wealth))),
      );
    if (!maxCvar) return;
    const earned = (gross: number[]) => [
      ...gain(
        z,
        gross.map((one) => one - 1 - p.cashRate),
      ),
      ...times(p.cashRate, wealth),
    ];
    if (p.model.kind === 'factor')
      return spreadAtMost(times(1 / NORMAL_TAIL_95, [...times(maxCvar, wealth), ...earned(means)]), z);
    // Rockafellar and Uryasev's linear form.
    const edge = free();
    const beyond = cases.flatMap(({ probability, gross }) =>
      times(probability / (1 - cvarLevel), negativePart([...earned(gross), ...edge])),
    );
    atMost([...edge, ...beyond], maxCvar, wealth);
  }

  function node(period: number, held: Linear[], cashBefore: Linear, factors: readonly number[], probability: number) {
    const wealth = [...held.flat(), ...cashBefore];
    const means = held.map((_, i) =>
      outcomes(p, factors, true).reduce((sum, one) => sum + one.probability * one.gross[i], 0),
    );
    const [buys, sales] = [held.map(positive), held.map(positive)];
    const z = held.map((x, i) => named(minus([...x, ...buys[i]], sales[i])));
    const flows = held.flatMap((_, i) =>
      minus(times(1 - p.costs.down[i], sales[i]), times(1 + p.costs.up[i], buys[i])),
    );
    const slips = held.flatMap((_, i) => {
      if (!settings.impact) return [];
      const variance = outcomes(p, factors, true).reduce(
        (sum, one) => sum + one.probability * (one.gross[i] - means[i]) ** 2,
        0,
      );
      const volume = (21 * (settings.dailyVolume as number)) / p.wealth;
      const power = free();
      powerCones.push([power, constant(1), [...buys[i], ...sales[i]]]);
      return times(-settings.impact * Math.sqrt(variance / volume), power);
    });
    const cash = named([...cashBefore, ...flows, ...slips]);
    const after = [...z.flat(), ...cash];
    limitRisks(z, after, factors, means);
    p.model.assets.forEach((name, i) => {
      if (settings.neverSell?.includes(name)) equal.push(sales[i]);
      if (settings.neverBuy?.includes(name)) equal.push(buys[i]);
    });
    const shorts = z.map((x, i) => (p.minWeight[i] < 0 ? negativePart(x) : []));
    z.forEach((x, i) => {
      atLeast(x, p.minWeight[i], wealth);
      atMost(x, p.maxWeight[i], wealth);
      for (const trade of [buys[i], sales[i]]) atMost(trade, p.tradeLimit[i], constant(1));
    });
    atLeast(cash, p.cashFloor, groups.reduce((sum, { min = 0 }) => sum + min, p.cashFloor) > 0.98 ? after : wealth);
    atMost([...buys, ...sales].flat(), maxTurnover, wealth);
    atMost([...z.flat(), ...times(2, shorts.flat())], maxLeverage, wealth);
    atMost(shorts.flat(), settings.maxShort ?? Infinity, wealth);
    const scored = groups.map((group) => ({
      ...group,
      scores: p.model.assets.map((one) => +group.assets.includes(one)),
    }));
    for (const { scores, min = -Infinity, max = Infinity } of [...scored, ...exposures]) {
      const total = z.flatMap((x, i) => times((scores as number[])[i], x));
      atLeast(total, min, after);
      atMost(total, max, after);
    }
    if (period === 0) first = z;
    const cashLater = [
      ...times(1 + p.cashRate, cash),
      ...(p.borrowRate > p.cashRate ? times(p.cashRate - p.borrowRate, negativePart(cash)) : []),
      ...shorts.flatMap((x, i) => times(-p.shortFee[i], x)),
      ...constant(p.cashFlows[period]),
    ];
    const isLast = period + 1 === p.periods;
    for (const outcome of outcomes(p, factors, isLast && p.utilities[0].kind === 'quadratic')) {
      const next = z.map((x, i) => times(outcome.gross[i], x));
      const [[variable]] = named([...next.flat(), ...cashLater, ...constant(-1)]);
      const reference = p.cashFlows.slice(0, period + 1).reduce((left, flow) => left + flow, 1);
      leaves.push({ variable, reference, weight: probability * outcome.probability * p.utilityWeights[period] });
      if (!isLast) node(period + 1, next, cashLater, outcome.factors, probability * outcome.probability);
    }
  }

  const initial = p.held ? [...p.held].map(constant) : p.model.assets.map(positive);
  const initialCash = minus(constant(1), initial.flat());
  if (!p.held) nonNegative.push(initialCash);
  node(0, initial, initialCash, p.model.kind === 'factor' ? p.model.factors.current : [], 1);
  today?.forEach((value, i) => equal.push(minus(first[i], constant(value))));

  const columns = Array.from({ length: count }, () => new Map<number, number>());
  const b = [...equal, ...nonNegative, ...roundCones.flat(), ...powerCones.flat()].map((row, r) => {
    for (const [v, value] of row) if (v >= 0) columns[v].set(r, (columns[v].get(r) ?? 0) - value);
    return row.reduce((sum, [v, value]) => sum + (v < 0 ? value : 0), 0);
  });
  const sparse = (name: string, matrix: Map<number, number>[]) => {
    let seen = 0;
    return {
      [`${name}_x`]: matrix.flatMap((column) => [...column.values()]),
      [`${name}_i`]: matrix.flatMap((column) => [...column.keys()]),
      [`${name}_p`]: [0, ...matrix.map((column) => (seen += column.size))],
    };
  };
  const cones = {
    ...{ z: equal.length, l: nonNegative.length },
    ...(roundCones.length > 0 && { q: roundCones.map(({ length }) => length), qsize: roundCones.length }),
    ...(powerCones.length > 0 && { p: powerCones.map(() => 2 / 3), psize: powerCones.length }),
  };
  const options = new scs.ScsSettings();
  scs.setDefaultSettings(options);
  Object.assign(options, { epsAbs: 1e-7, epsRel: 1e-7, verbose: 0, maxIters: 40_000 });

  // Newton's method on the utility: each round is a quadratic program in the leaves' gains, W - 1.
  let x: number[] = new Array(count).fill(0);
  let status = 0;
  const SCALE = 300;
  for (let round = 0; round < (p.utilities[0].kind === 'quadratic' ? 1 : 4); round++) {
    const c = new Array(count).fill(0);
    const P = columns.map(() => new Map<number, number>());
    for (const { variable, weight, reference } of leaves) {
      const [, slope, bend] = utilityAt(p.utilities[0].kind, riskAversion, 1 + x[variable], reference);
      c[variable] = -SCALE * weight * (slope - bend * x[variable]);
      P[variable].set(variable, -SCALE * weight * bend);
    }
    const data = { m: b.length, n: count, b, c, ...sparse('A', columns), ...sparse('P', P) };
    ({ x, status } = scs.solve(data, cones, options));
  }
  options.delete();
  const value = leaves.reduce(
    (sum, leaf) =>
      sum - leaf.weight * utilityAt(p.utilities[0].kind, riskAversion, 1 + x[leaf.variable], leaf.reference)[0],
    0,
  );
  return { value, holdings: first.map(([[variable]]) => x[variable]), status };
}
