// Seeded mixtures of costs, limits, targets and flows, each with a dynamic program.
import { Random } from '../../../src/numeric/random.js';
import { problemToSolve } from '../../../src/portfolio/mixes/follow-target.js';
import type { OneAsset } from './one-asset.js';
import { solvePair, type Pair } from './pair.js';
import { oneAsset, pair, type KnownProblem } from './problems.js';

export const MIXTURE_KINDS = [
  'no limit',
  'high costs',
  'one-way assets',
  'turnover',
  'caps',
  'target',
  'one-way target',
  'flows',
] as const;

/** Every period is a month or a quarter of ordinary funds, though the product is told that all are months. */
export function mixture(seed: number): KnownProblem {
  const random = new Random(seed, 19);
  const between = (low: number, high: number) => low + (high - low) * random.uniform();
  const oneOf = <Item>(...items: Item[]) => items[random.integer(items.length)];
  const name = MIXTURE_KINDS[seed % MIXTURE_KINDS.length];
  const [years, periods, riskAversion] = [oneOf(1 / 12, 1 / 4), oneOf(12, 24, 40, 60), between(2, 6)];
  const cost = name === 'high costs' ? between(0.01, 0.06) : oneOf(0.0005, 0.001, 0.003, 0.006);
  const stds = [between(0.14, 0.28), between(0.05, 0.22)].map((annual) => annual * Math.sqrt(years)) as [
    number,
    number,
  ];
  const [cashRate, correlation] = [0.02 * years, between(-0.1, 0.8)];
  const mix = (total: number, part = between(0.1, 0.9)): [number, number] => [total * part, total * (1 - part)];
  const ideal = mix(between(0.4, 1.2));
  const premium = (i: number) =>
    riskAversion * stds[i] * (stds[i] * ideal[i] + correlation * stds[1 - i] * ideal[1 - i]);
  const held = mix(oneOf(1, between(0.2, 1), between(0.5, 1)));

  if (name === 'flows') {
    const flow = oneOf(between(0.005, 0.04), -between(0.1, 0.45) / periods);
    const limits: Partial<OneAsset>[] = [
      {},
      flow > 0 ? { buysOnly: true } : { cashFloor: 0.05 },
      { maxTurnover: 0.06 },
    ];
    return oneAsset(name, {
      ...{
        periods,
        riskAversion,
        cashRate,
        held: between(0, 0.9),
        buyCost: cost,
        sellCost: cost,
        risk: { std: stds[0] },
      },
      ...{
        mean: cashRate + riskAversion * stds[0] ** 2 * between(0.25, 0.6),
        cashFlows: new Array(periods).fill(flow),
      },
      ...{ utility: 'power', objective: 'terminal', ...oneOf(...limits) },
    });
  }
  const limits: Partial<Pair> = name.startsWith('one-way')
    ? { [oneOf('neverSell', 'neverBuy')]: oneOf([0], [1], [0, 1]) }
    : name === 'turnover'
      ? { maxTurnover: between(0.01, 0.08) }
      : name === 'caps'
        ? oneOf<Partial<Pair>>(
            { maxWeights: [held[0] + between(0, 0.2), held[1] + between(0, 0.2)] },
            { maxTotal: Math.min(1, held[0] + held[1] + between(0, 0.2)) },
          )
        : {};
  const means: [number, number] = [cashRate + premium(0), cashRate + premium(1)];
  const stated = { periods, held, means, stds, correlation, riskAversion, cost, cashRate, ...limits };
  const problem = pair(name, stated);
  if (!name.endsWith('target')) return problem;
  const [first, second] = mix(oneOf(1, 1, 0.8));
  const settings = { ...problem.settings, target: { A1: first, A2: second, cash: 1 - first - second } };
  // The program is given the means that make the target best. Other tests check those against closed forms.
  const [mean1, mean2] = problemToSolve(problem.model, problem.start, settings).model.intercept;
  return {
    ...problem,
    settings,
    solve: (fineness) => solvePair({ ...stated, means: [mean1 - 1, mean2 - 1] }, fineness),
  };
}
