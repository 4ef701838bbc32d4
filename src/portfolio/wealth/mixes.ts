import { dot } from '../../engine/dsa/vectors.js';
import { afterTaxReturns } from '../problem/after-tax.js';
import { bisect } from '../../numeric/bisect.js';
import { sum } from '../../numeric/statistics.js';
import { PeriodLoss } from '../problem/period-loss.js';
import { placeIn, type Mix } from '../problem/rule.js';
import type { Setup } from '../step/setup.js';
import type { Frontier } from './frontier.js';

const MIXES = 25;
/** Mixes whose yearly volatilities differ by less than this are one. */
const ALIKE = 1e-5;
const HALVINGS = 30;

/** Returns a function that gives weights the growth and the risk that are really expected of them in the long run. */
export function mixMaker({
  forecast,
  portfolio,
  ledger,
}: Setup): (weights: ArrayLike<number>, tolerance?: number) => Mix {
  const { arena, today } = forecast;
  const [means, holdings] = [forecast.vector(), forecast.vector()];
  const loss = new PeriodLoss(forecast, portfolio.utilities[0]);
  loss.riskLevel = 1;
  forecast.meanAhead(today, portfolio.periods, means);
  const tax = portfolio.book && afterTaxReturns(portfolio);
  return (given, tolerance = 0) => {
    const weights = Float64Array.from(given).slice(0, forecast.assetCount);
    holdings.data.set(tax ? weights.map((weight, i) => tax.kept[i] * weight) : weights);
    const sure = ledger.sureWealth({ holdings: weights, cash: 1 - sum(weights) });
    const growth = sure + arena.dot(means, holdings) / portfolio.periods - (tax ? dot(weights, tax.drag) : 0);
    return { weights, tolerance, growth, std: Math.sqrt(Math.max(0, loss.varianceOf(holdings))) };
  };
}

/** The frontier from one tolerance to another, evenly spaced in volatility, and with no more of that a period than `mostStd` or the investor's own mix. */
export function mixesAlong(
  setup: Setup,
  frontier: Frontier,
  least: number,
  most: number,
  mostStd: number = Infinity,
): Mix[] {
  const stdAt = (logTolerance: number): number => {
    frontier.describe(Math.exp(-logTolerance));
    return Math.sqrt(frontier.variance);
  };
  const [from, to] = [Math.log(least), Math.log(most)];
  const own = Math.max(from, Math.min(to, -Math.log(setup.portfolio.riskAversion)));
  const [lowest, highest] = [stdAt(from), Math.min(Math.max(mostStd, stdAt(own)), stdAt(to))];
  const slack = ALIKE / Math.sqrt(setup.portfolio.model.periodsPerYear);
  const count = highest - lowest > MIXES * slack ? MIXES : 1;
  const make = mixMaker(setup);
  // Where a range of tolerances gives the same mix, the one nearest the investor's own sets its band.
  return Array.from({ length: count }, (_, k) => {
    const std = lowest + (k * (highest - lowest)) / (MIXES - 1);
    const [end, side] = stdAt(own) < std ? [to, 1] : [from, -1];
    const logTolerance = count === 1 ? own : bisect((at) => side * (std - stdAt(at)) > slack, own, end, HALVINGS);
    stdAt(logTolerance);
    const { low, high, fraction } = frontier;
    return make(
      low.weights.data.map((weight, i) => weight + fraction * (high.weights.data[i] - weight)),
      Math.exp(logTolerance),
    );
  });
}

/** The place among the mixes at which a figure that rises along them has this value. */
export function choiceWith(mixes: readonly Mix[], figure: 'tolerance' | 'std', value: number): number {
  return placeIn(
    mixes.map((mix) => mix[figure]),
    value,
  );
}
