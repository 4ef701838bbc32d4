import { cones } from '../../../engine/dsa/cones.js';
import { NormEstimator } from '../../../engine/dsa/operator-norm.js';
import type { ConicStage, SimpleFunction } from '../../../engine/dsa/problem.js';
import { sets } from '../../../engine/dsa/sets.js';
import { nextMean, nextVariance } from '../../../returns/models/model.js';
import type { Market, MarketState } from '../../../returns/models/market.js';
import type { Portfolio } from '../../problem/problem.js';
import type { Utility } from '../../problem/utility.js';
import { CarryMatrix, LimitRows, StageMatrix } from './constraints.js';
import { equalWeightPlan } from '../../planning/equal-weight.js';

const NEWTON_PASSES = 8;

/**
 * The printed step sizes depend on the unit of money. Here an equal-weight holding is always 0.5, as in the paper's
 * instances of five assets, so that the answer is the same in any currency.
 */
export function wealthInUnits({ model }: Portfolio): number {
  return (model.assets.length + 1) / 2;
}

/**
 * The root mean square of the gradient of next wealth, less its value with no returns or costs. A step treats a
 * constant part of G exactly as it treats h's linear term, so the theory's M need only bound the rest. Counting all of G
 * would make the steps about ten times shorter.
 */
function gradientSpread({ model, costs: { up, down } }: Portfolio): number {
  const variances = nextVariance(model);
  const squares = nextMean(model).map((mean, i) => (mean - 1) ** 2 + variances[i] + up[i] ** 2 + down[i] ** 2);
  return Math.sqrt(squares.reduce((sum, square) => sum + square));
}

/** Problem (5.1) of the paper as T conic stages. */
export function conicStages(portfolio: Portfolio, market: Market): ConicStage<MarketState>[] {
  const { periods, held, utilities, utilityWeights, cashFlows } = portfolio;
  const n = market.assetCount;
  const w0 = wealthInUnits(portfolio);
  const { initial, initialCash } = equalWeightPlan(portfolio);
  const opening = [...initial, initialCash].map((share) => share * w0);
  // The step rules need a bounded set, so no trade exceeds the starting wealth.
  const most = Array.from(portfolio.tradeLimit, (limit) => Math.min(1, limit) * w0);
  const mostTrades = [...most, ...most];
  const trades = sets.box(2 * n, 0, mostTrades);
  const split = sets.simplex(n + 1, { total: w0 });
  const limits = new LimitRows(portfolio);
  const spread = gradientSpread(portfolio);

  return Array.from({ length: periods + 1 }, (_, t): ConicStage<MarketState> => {
    const [isFirst, isLast] = [t === 0, t === periods];
    const x = !isFirst ? sets.box(n + 1) : held ? sets.box(n + 1, opening, opening) : split;
    const set = isLast ? x : sets.product(x, trades);
    const carried = isFirst ? 0 : n + 1;
    const A = new StageMatrix(n, set.size, carried, isLast ? { shares: [], entries: [] } : limits);
    const blocks = [carried > 0 && cones.zero(carried), A.rows > carried && cones.nonNegative(A.rows - carried)];
    // The paper gives no constants. M: wealth moves each utility still to come by about u′(w0).
    // Ω: later holdings are free, so they are taken to range as widely as a first split.
    const utilitiesToCome = utilityWeights.slice(t).reduce((sum, weight) => sum + weight, 0);
    const constants = {
      M: utilitiesToCome * utilities[0].slope(1) * spread,
      omega:
        Math.sqrt(isFirst ? set.diameterSquared : split.diameterSquared + (isLast ? 0 : trades.diameterSquared)) || 1,
      normA: A.rows > 0 ? new NormEstimator(A.rows, A.columns).measure(A) : 0,
    };
    const start = new Float64Array(set.size);
    start.set(opening);
    const shared = { set, start, constants, cone: cones.product(...blocks.filter((block) => block !== false)) };
    if (isFirst) return { ...shared, sample: () => market.today, data: A.rows > 0 ? { A } : {} };

    const state = market.createState();
    const B = new CarryMatrix(portfolio, A.rows);
    B.excess = state.excess.data;
    const b = new Float64Array(A.rows);
    b[n] = cashFlows[t - 1] * w0;
    return {
      ...shared,
      sample: (history, { random }) => (market.draw(history[t - 1], random, state), state),
      data: { A, B, b, h: utilityWeights[t - 1] > 0 ? disutility(portfolio, utilities[t - 1], mostTrades) : undefined },
    };
  });
}

/** h(x) = -u(Σx), which is simple: its prox moves all of x equally, by the root of one scalar equation. */
function disutility(portfolio: Portfolio, utility: Utility, mostTrades: readonly number[]): SimpleFunction {
  const { model } = portfolio;
  const w0 = wealthInUnits(portfolio);
  const positions = model.assets.length + 1;
  return {
    value: (x) => -w0 * utility.value(x.subarray(0, positions).reduce((sum, money) => sum + money) / w0),
    prox(x, slope, tau): void {
      let wealth = 0;
      for (let i = 0; i < positions; i++) wealth += (x[i] -= slope[i] / tau) / w0;
      // Newton's method on τ·shift = u′(wealth + shift·positions / w0), which is concave and rising in the shift.
      let shift = 0;
      for (let pass = 0; pass < (utility.quadratic ? 1 : NEWTON_PASSES); pass++) {
        const moved = wealth + (shift * positions) / w0;
        shift += (utility.slope(moved) - tau * shift) / (tau + (utility.curvature(moved) * positions) / w0);
      }
      for (let i = 0; i < positions; i++) x[i] += shift;
      for (let j = positions; j < x.length; j++) {
        const trade = x[j] - slope[j] / tau;
        x[j] = trade < 0 ? 0 : Math.min(trade, mostTrades[j - positions]);
      }
    },
  };
}
