// One risky asset and cash, by backward induction over (wealth, weight). Money is in units of the starting wealth.
// It knows neither ruin nor the penalty for limits that conflict later: keep problems away from both.
import { Axis, clamp, EXACT, normalPoints, peak, type Band, type Optimum, type Outcome } from './grid.js';

export interface OneAsset {
  readonly periods: number;
  readonly held: number;
  /** The net return of a period is normal, or else the mean plus one of the equally likely deviations. */
  readonly mean: number;
  readonly risk: { readonly std: number } | { readonly deviations: readonly number[] };
  readonly utility: 'quadratic' | 'power' | 'log' | 'exponential';
  readonly riskAversion: number;
  readonly objective: 'sum' | 'terminal';
  readonly buyCost: number;
  readonly sellCost: number;
  readonly cashRate?: number;
  readonly cashFlows?: readonly number[];
  readonly minWeight?: number;
  readonly maxWeight?: number;
  readonly cashFloor?: number;
  readonly tradeLimit?: number;
  readonly maxTurnover?: number;
  /** Purchases alone. It cannot pay for withdrawals. */
  readonly buysOnly?: boolean;
}

type Curve = (x: number) => number;

const LEAST_WEALTH = 0.03;
/** The wealth grid covers this many standard deviations of the riskiest policy. */
const REACH = 4;

/** Up to a constant, with the problem's risk aversion at the wealth `reference`. */
function utilityOf({ utility, riskAversion: g }: OneAsset, reference: number): Curve {
  if (utility === 'quadratic') return (w) => w - (g * w * w) / (2 * (1 + g) * reference);
  const a = g / reference;
  const isExponential = utility === 'exponential';
  const power: Curve = g === 1 ? Math.log : (w) => Math.exp((1 - g) * Math.log(w)) / (1 - g);
  const u: Curve = isExponential ? (w) => -Math.exp(g - a * w) / a : power;
  const floor = isExponential ? reference - Math.log(1e4) / a : reference * Math.max(0.05, 1e4 ** (-1 / g));
  const slope = isExponential ? 1e4 : floor ** -g;
  const bend = slope * (isExponential ? a : g / floor);
  return (w) => (w >= floor ? u(w) : u(floor) + slope * (w - floor) - 0.5 * bend * (w - floor) ** 2);
}

/** A map that makes values nearly straight in log wealth, for interpolation, and its inverse. */
function straightening({ utility, riskAversion: g }: OneAsset): [Curve, Curve] {
  if (utility === 'quadratic' || (utility !== 'exponential' && g <= 1)) return [(v) => v, (v) => v];
  return [(v) => -Math.log(-v), (v) => -Math.exp(-v)];
}

/** `fineness` multiplies the number of points in every direction. */
export function solveOneAsset(problem: OneAsset, fineness: number = 1): Optimum {
  const { periods, held, mean, risk, buyCost, sellCost, cashRate = 0, cashFlows = [], cashFloor = 0 } = problem;
  const { minWeight = 0, maxWeight = Infinity, tradeLimit = Infinity, maxTurnover = Infinity } = problem;
  const outcomes: Outcome[] =
    'std' in risk
      ? normalPoints(5 * fineness, 4.5).map(([x, p]) => [mean + risk.std * x, p])
      : risk.deviations.map((x) => [mean + x, 1 / risk.deviations.length]);
  const returns = Float64Array.from(outcomes, ([r]) => r);
  const chances = Float64Array.from(outcomes, ([, p]) => p);
  const weights = new Axis(minWeight, Math.min(maxWeight, 1 - cashFloor), 60 * fineness + 1);
  const std = Math.sqrt(outcomes.reduce((sum, [r, p]) => sum + p * (r - mean) ** 2, 0));
  const spread = REACH * std * Math.max(weights.high, -weights.low);
  const [straighten, unstraighten] = straightening(problem);

  const logWealths: Axis[] = [];
  const references: number[] = [];
  for (let t = 0, low = 0.9, high = 1.1, left = 1; t < periods; t++) {
    logWealths.push(new Axis(Math.log(low), Math.log(high), 16 * fineness + 1));
    const [flow, widening] = [cashFlows[t] ?? 0, Math.exp(spread * (Math.sqrt(t + 1) - Math.sqrt(t)))];
    low = Math.max(2 * LEAST_WEALTH, low / widening + flow);
    high = high * widening * (1 + cashRate) + flow;
    references.push(Math.max(0.1, (left += flow)));
  }

  const costOf = (trade: number): number => (trade > 0 ? buyCost * trade : -sellCost * trade);
  /** The nearest weight to `target` that the limits allow. Limits on the trade win over those on the weight. */
  const allowed = (target: number, wealth: number, from: number): number => {
    const spare = 1 - from - cashFloor;
    const affordable = from + spare / (spare > 0 ? 1 + buyCost : 1 - sellCost);
    const reach = Math.min(tradeLimit / wealth, maxTurnover);
    return clamp(
      clamp(target, minWeight, Math.min(maxWeight, affordable)),
      problem.buysOnly ? from : from - reach,
      from + reach,
    );
  };

  /** The straightened value of trading from one weight to another in period t, and of acting optimally after that. */
  type Trade = (wealth: number, from: number, to: number) => number;
  const bandOf = (trade: Trade, wealth: number): Band => {
    const edge = (cost: number): number => {
      // Moves along the line on which each unit of the asset costs `cost`, through the middle of the band.
      const along = (to: number): number => {
        const kept = 1 - cost * (to - middle);
        return trade(wealth * kept, to / kept, to / kept);
      };
      return peak(along, weights.low, weights.high, 22);
    };
    const middle = peak((to) => trade(wealth, to, to), weights.low, weights.high, 12);
    return { low: edge(buyCost), high: edge(-sellCost) };
  };

  let ahead: (wealth: number, holding: number) => number = () => 0;
  let today: Trade = () => 0;
  for (let t = periods - 1; t >= 0; t--) {
    const [axis, flow, later] = [logWealths[t], cashFlows[t] ?? 0, ahead];
    const u = problem.objective === 'sum' || t === periods - 1 ? utilityOf(problem, references[t]) : () => 0;
    const rows = axis.map((logWealth) => {
      const wealth = Math.exp(logWealth);
      return weights.tabulate((weight) => {
        const cash = wealth * (1 - weight) * (1 + cashRate) + flow;
        let value = 0;
        for (let k = 0; k < returns.length; k++) {
          const holding = wealth * weight * (1 + returns[k]);
          value += chances[k] * (u(cash + holding) + later(Math.max(LEAST_WEALTH, cash + holding), holding));
        }
        return straighten(value);
      });
    });
    const trade: Trade = (wealth, from, to) => {
      const kept = 1 - costOf(to - from);
      return axis.readRows(rows, Math.log(wealth * kept), weights, to / kept);
    };
    const bands = axis.map((logWealth) => bandOf(trade, Math.exp(logWealth)));
    const [lows, highs] = [axis.tabulate((_, i) => bands[i].low), axis.tabulate((_, i) => bands[i].high)];
    ahead = (wealth, holding) => {
      const from = holding / wealth;
      const logWealth = Math.log(wealth);
      const target = clamp(from, axis.readStraight(lows, logWealth), axis.readStraight(highs, logWealth));
      return unstraighten(trade(wealth, from, allowed(target, wealth, from)));
    };
    today = trade;
  }

  const valueOf = (to: number): number => today(1, held, to);
  const best = peak(valueOf, allowed(-Infinity, 1, held), allowed(Infinity, 1, held), EXACT, held);
  const gift = 1e-4;
  const worthOfCash = (today(1 + gift, held / (1 + gift), best / (1 + gift)) - valueOf(best)) / gift;
  return { best: [best], lossOf: ([to]) => (valueOf(best) - valueOf(to)) / worthOfCash, bands: [bandOf(today, 1)] };
}
