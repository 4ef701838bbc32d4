import { Arena } from '../../numeric/arena.js';
import { UNBOUNDED } from '../../numeric/separable.js';
import { breachAt, FEASIBLE } from '../limits/conflicts.js';
import { Projection } from '../limits/projection.js';
import { continuationOf } from '../methods/horizon/continuation.js';
import { utilityAhead } from '../methods/tree/stage.js';
import { withTerms, type Portfolio } from '../problem/problem.js';
import { createSetup } from '../step/setup.js';
import { StageSolver } from '../step/stage-solver.js';
import { scaledCosts } from '../terms/costs.js';
import { limitsTrading, type Term } from '../terms/term.js';
import { withChoice, type Choice } from './choice.js';

const PRECISION = 1e-5;
/** Smaller shares of wealth are a solver's rounding. */
export const NOTHING = 1e-7;

/** The best that a choice allows. */
export interface Trial {
  readonly choice: Choice;
  readonly holdings: Float64Array;
  /** Over the whole plan, as a share of the starting wealth. Only differences mean anything. */
  readonly loss: number;
  /** Ranks the moves: what each holding is roughly worth, and what each absent asset would be, signed by its side. */
  readonly merit: Float64Array;
}

/** Null where the choice cannot meet the limits today. */
export type Judge = (choice: Choice) => Trial | null;

interface HoldingJudge {
  readonly judge: Judge;
  /** One unit of its loss, in FV's units. */
  readonly worth: number;
  /** True where the best weights move on after today: with forecasts, or under limits on trading. */
  readonly missesLaterTrades: boolean;
}

/**
 * Judges a choice by one deterministic solve: trade today, then keep those weights. Gains recur in every period and
 * costs are paid once, so this is one period with the mean returns ahead and a share of the costs. For a plan of one
 * period it is exact.
 */
export function holdingJudge(arena: Arena, portfolio: Portfolio): HoldingJudge {
  const { held, periods, utilities, utilityWeights } = portfolio;
  const plain = createSetup(arena, portfolio);
  const { market, metric, priceScale } = plain;
  const prospect = market.createState(market.today.riskLevel);
  const { mean } = prospect;
  arena.clear(mean);
  const ahead = market.vector();
  // The utility at the end of period t has seen t periods of returns.
  const counted = utilityWeights.reduce((sum, weight, t) => sum + weight * (t + 1), 0);
  const span = counted / utilityWeights.reduce((sum, weight) => sum + weight);
  utilityWeights.forEach((weight, t) => {
    if (weight === 0) return;
    market.meanAhead(market.today, t + 1, ahead);
    arena.combine(mean, 1, mean, weight / counted, ahead);
  });
  const continuation = periods > 2 ? continuationOf(plain) : undefined;
  const valuation = continuation ? continuation.table.valueAt(1) : utilities[0];
  const slope = continuation?.worth ?? (Math.abs(utilities[0].slope(1 + portfolio.cashFlows[0])) || 1);
  const spread = withTerms(
    portfolio,
    portfolio.terms.map((term) => withCostsSpread(term, span)),
  );
  const solver = new StageSolver({ ...plain, portfolio: spread }, 0, valuation);
  const { program } = solver.exactStep.set;
  const start = market.vector(held ?? []);
  const objective = { weight: 1, perHolding: market.vector(), perSure: 0 };

  const judge: Judge = (choice) => {
    const limited = withChoice(portfolio, choice);
    if (breachAt(limited, { held, wealth: 1 }) > FEASIBLE) return null;
    program.leastShare.data.set(limited.minWeight.map((share) => Math.max(-UNBOUNDED, share)));
    program.mostShare.data.set(limited.maxWeight.map((share) => Math.min(UNBOUNDED, share)));
    solver.place(prospect, start, 1, slope);
    solver.minimise(objective, PRECISION * slope * priceScale);
    const holdings = solver.holdings.data.slice(0, market.assetCount);
    const { values, costPrice } = program.marginalValues();
    const merit = holdings.map((z, i) => {
      const ownRisk = Math.sqrt(metric.diagonal.data[i]);
      if (Math.abs(z) > NOTHING) return Math.abs(z) * ownRisk;
      // Keeping some of a holding saves the cost of closing it.
      const now = held?.[i] ?? 0;
      const long = values[i] + costPrice * (now > 0 ? spread.costs.down[i] : held ? -spread.costs.up[i] : 0);
      const short =
        -values[i] + costPrice * ((now < 0 ? spread.costs.up[i] : -spread.costs.down[i]) - spread.shortFee[i]);
      const sign = portfolio.minWeight[i] < 0 && short > long ? -1 : 1;
      const pull = (sign > 0 ? long : short) / (slope * ownRisk);
      // The exponential keeps the order, and leaves the sign free to give the side.
      return sign * Math.exp(Math.asinh(pull));
    });
    const loss = (span * solver.loss.measure(solver.holdings, solver.expectedWealth())) / slope;
    return { choice, holdings, loss, merit };
  };
  return {
    judge,
    worth: portfolio.wealth * (continuation?.worth ?? utilityAhead(plain, 0).worth),
    missesLaterTrades: periods > 1 && (market.persistence > 0 || portfolio.terms.some(limitsTrading)),
  };
}

/** Costs count once in `span` periods, but take their full amount from today's cash. */
function withCostsSpread(term: Term, span: number): Term {
  if (term.shape === 'row') return { ...term, costs: term.costs * span };
  return term.shape === 'cost' ? { ...term, ...scaledCosts(term, span) } : term;
}

/** Finds all choices that meet the limits equally good. */
export function feasibilityJudge(portfolio: Portfolio): Judge {
  const { held } = portfolio;
  return (choice) =>
    Arena.using((arena) => {
      const projection = new Projection(arena, withChoice(portfolio, choice), held === null);
      projection.held.data.set(held ?? []);
      if (projection.project(1) > FEASIBLE) return null;
      const holdings = projection.holdings.data.slice(0, choice.length);
      return { choice, holdings, loss: 0, merit: holdings.map(Math.abs) };
    });
}
