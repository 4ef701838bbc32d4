// Two correlated assets and cash, long only, under power utility of terminal wealth. Wealth factors out, which leaves
// the state (share invested, first asset's part of it). Values are logs of certainty equivalents.
import { Axis, clamp, EXACT, normalPoints, peak, type Band, type Optimum } from './grid.js';

type Two = readonly [number, number];

export interface Pair {
  readonly periods: number;
  readonly held: Two;
  /** Of a period's net returns, which are normal. */
  readonly means: Two;
  readonly stds: Two;
  readonly correlation: number;
  /** Not 1. */
  readonly riskAversion: number;
  readonly cost: number;
  readonly cashRate?: number;
  readonly maxWeights?: Two;
  readonly maxTotal?: number;
  /** Keep these limits on trades apart from those on weights, so that they cannot conflict. */
  readonly neverSell?: readonly number[];
  readonly neverBuy?: readonly number[];
  readonly maxTurnover?: number;
}

type Surface = (first: number, second: number) => number;

/** `fineness` multiplies the number of points in every direction. */
export function solvePair(problem: Pair, fineness: number = 1): Optimum {
  const { periods, held, means, stds, correlation, cost, cashRate = 0, maxWeights = [1, 1], maxTotal = 1 } = problem;
  const { neverSell = [], neverBuy = [], maxTurnover = 2 } = problem;
  const exponent = 1 - problem.riskAversion;
  const axis = new Axis(0, 1, 32 * fineness + 1);
  const mostInvested = Math.max(held[0] + held[1], Math.min(maxTotal, maxWeights[0] + maxWeights[1]));
  const totals = new Axis(0, Math.min(1, 1.2 * mostInvested), axis.size);
  const points = normalPoints(2 + fineness, 3.6);
  const outcomes = points.flatMap(([x, p]) =>
    points.map(([y, q]) => ({
      first: 1 + means[0] + stds[0] * x,
      second: 1 + means[1] + stds[1] * (correlation * x + Math.sqrt(1 - correlation ** 2) * y),
      chance: p * q,
    })),
  );
  const tabulate = (f: Surface): Surface => {
    const rows = totals.map((total) => axis.tabulate((part) => f(total * part, total * (1 - part))));
    return (first, second) => totals.readRows(rows, first + second, axis, first / (first + second || 1));
  };
  const net = (after: Surface, from1: number, from2: number, to1: number, to2: number): number => {
    const kept = 1 - cost * (Math.abs(to1 - from1) + Math.abs(to2 - from2));
    return Math.log(kept) + after(to1 / kept, to2 / kept);
  };
  /** The weight that one asset reaches if it takes up all of `cash`. */
  const spending = (from: number, cash: number): number => from + cash / (cash > 0 ? 1 + cost : 1 - cost);
  const reach = (asset: number, from: number, turnover: number): Two => [
    neverSell.includes(asset) ? from : Math.max(0, from - turnover),
    Math.min(maxWeights[asset], neverBuy.includes(asset) ? from : from + turnover),
  ];
  const firstRange = (from1: number, from2: number): Two => {
    const [least, most] = reach(0, from1, maxTurnover);
    // A purchase beyond the cash takes a sale of the second asset, and both count as turnover.
    const cash = Math.max(0, 1 - from1 - from2);
    const sale = Math.min(from2 - reach(1, from2, 2)[0], Math.max(0, ((1 + cost) * maxTurnover - cash) / 2));
    return [least, Math.min(most, maxTotal, spending(from1, cash + (1 - cost) * sale))];
  };
  const secondRange = (from1: number, from2: number, to1: number): Two => {
    const [least, most] = reach(1, from2, maxTurnover - Math.abs(to1 - from1));
    const cash = 1 - from2 - to1 - cost * Math.abs(to1 - from1);
    return [least, Math.max(least, Math.min(most, maxTotal - to1, spending(from2, cash)))];
  };
  const bandOf = (value: (to: number) => number, most: number): Band => {
    const edge = (price: number): number => peak((to) => value(to) - price * to, 0, most, 20);
    return { low: edge(cost), high: edge(-cost) };
  };

  const beforeTrades = (after: Surface): Surface => {
    const bands = totals.map((first) => bandOf((second) => after(first, second), totals.high - first));
    const [lows, highs] = [axis.tabulate((_, i) => bands[i].low), axis.tabulate((_, i) => bands[i].high)];
    return tabulate((from1, from2) => {
      const value = (to1: number): number => {
        const wanted = clamp(from2, totals.readStraight(lows, to1), totals.readStraight(highs, to1));
        return net(after, from1, from2, to1, clamp(wanted, ...secondRange(from1, from2, to1)));
      };
      return value(peak(value, ...firstRange(from1, from2), 16, from1));
    });
  };
  const afterTrades = (later: Surface): Surface =>
    tabulate((first, second) => {
      const cash = (1 - first - second) * (1 + cashRate);
      let sum = 0;
      for (const outcome of outcomes) {
        const grown = first * outcome.first;
        const other = second * outcome.second;
        const wealth = cash + grown + other;
        sum += outcome.chance * Math.exp(exponent * (Math.log(wealth) + later(grown / wealth, other / wealth)));
      }
      return Math.log(sum) / exponent;
    });

  let today = afterTrades(() => 0);
  for (let t = 1; t < periods; t++) today = afterTrades(beforeTrades(today));

  const valueOf = (to1: number, to2: number): number => net(today, ...held, to1, to2);
  const bestSecond = (to1: number): number =>
    peak((to2) => valueOf(to1, to2), ...secondRange(...held, to1), EXACT, held[1]);
  const first = peak((to1) => valueOf(to1, bestSecond(to1)), ...firstRange(...held), EXACT, held[0]);
  const second = bestSecond(first);
  return {
    best: [first, second],
    lossOf: ([to1, to2]) => -Math.expm1(valueOf(to1, to2) - valueOf(first, second)),
    bands: [
      bandOf((to) => today(to, second), Math.min(maxWeights[0], maxTotal - second)),
      bandOf((to) => today(first, to), Math.min(maxWeights[1], maxTotal - first)),
    ],
  };
}
