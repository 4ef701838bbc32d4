import { limitsTrading } from '../../terms/term.js';
import type { PathTools } from './path-tools.js';

/** The loss curves less away from today's holdings than at them, but not by more than this. */
const CURVATURE_KEPT = 0.9;
const SEARCH_STEPS = 20;
/** Stands for no limit on a holding, in starting wealths. */
const FAR = 1e3;

/**
 * A limit on the loss of today's holdings that does not grow with the horizon. Whoever holds them can switch to any rival's
 * holdings a period later. So no rival gains more than one period's advantage plus the cost of that switch. Priced by
 * multipliers on the budget and on the factors, the most that this can be splits by asset.
 */
export function switchBound(tools: PathTools, holdings: Float64Array): number {
  const { market, portfolio, priceScale, ledger } = tools.continuation.setup;
  const { held, terms, minWeight, maxWeight, cashRate, cashFloor, shortFee, borrowRate } = portfolio;
  const pricesDebt = borrowRate > cashRate || shortFee.some((fee) => fee > 0);
  if (
    held === null ||
    pricesDebt ||
    terms.some(limitsTrading) ||
    !portfolio.costs.isProportional ||
    market.persistence > 0
  )
    return Infinity;
  const position = { holdings: held.slice(), cash: held.reduce((cash, money) => cash - money, 1) };
  const trades = holdings.map((money, i) => money - held[i]);
  ledger.trade(position, trades);
  const [loss, value] = [tools.lossOf(0, market.today), tools.value];
  const z = market.vector(holdings);
  const expected = ledger.sureWealth(position) + portfolio.cashFlows[0] + market.arena.dot(market.today.mean, z);
  const laterShare = tools.laterSlope(1, expected) / value.slope(expected);
  loss.differentiate(z, expected);
  const kappa = loss.marginalUtility;
  if (!(kappa > 0 && market.normal)) return Infinity;

  // For any direction d₀, |Ld|² / 2 ≥ θ·(LᵀL d₀)·d - θ²·|Ld₀|² / 2, which brings in the factors' curvature asset by asset.
  const [worst, pull, exposure] = [market.vector(), market.vector(), market.arena.vector(market.risk.rows.length)];
  const factorCurvature = CURVATURE_KEPT * loss.curvature * loss.riskLevel;
  const boundAt = (cashPrice: number, theta: number): number =>
    trades.reduce(
      (total, trade, i) => {
        const slope = loss.gradient.data[i] - kappa * market.today.mean.data[i];
        const curvature = CURVATURE_KEPT * loss.curvature * loss.riskLevel * market.residualVariance.data[i];
        const [now, later] = [kappa * (1 + cashRate) + cashPrice, laterShare * (kappa * (1 + cashRate) - slope)];
        const linear = (d: number): number =>
          (slope + cashPrice + theta * factorCurvature * pull.data[i]) * d +
          now * (ledger.cost(i, trade + d) - ledger.cost(i, trade)) -
          later * ledger.cost(i, d);
        // Between these moves the costs are linear.
        const [least, most] = [minWeight[i] - holdings[i], maxWeight[i] - holdings[i]];
        const kinks = [least, Math.min(0, -trade), Math.max(0, -trade), most].map((d) =>
          Math.max(least, Math.min(most, d, FAR), -FAR),
        );
        let gain = (worst.data[i] = 0);
        for (let k = 1; k < kinks.length; k++) {
          const [from, to] = [kinks[k - 1], kinks[k]];
          if (!(to > from)) continue;
          const d = Math.max(from, Math.min(to, (linear(from) - linear(to)) / (to - from) / curvature || 0));
          const found = -linear(d) - (curvature * d * d) / 2;
          if (found > gain) [gain, worst.data[i]] = [found, d];
        }
        return total + gain;
      },
      (cashPrice && cashPrice * (position.cash - cashFloor)) +
        (theta ** 2 * factorCurvature * market.arena.dot(exposure, exposure)) / 2,
    );

  // Any multipliers give a limit, and the limit is convex in them.
  const cashPrice = lowestPoint((price) => boundAt(price, 0), cashFloor > -Infinity ? kappa * priceScale : 0);
  boundAt(cashPrice, 0);
  market.arena.multiply(exposure, market.risk, worst);
  market.arena.addRows(pull, market.risk, exposure);
  return boundAt(
    cashPrice,
    lowestPoint((theta) => boundAt(cashPrice, theta), 1),
  );
}

/** Of a convex function from 0 to `high`, roughly. */
function lowestPoint(f: (x: number) => number, high: number): number {
  let low = 0;
  for (let step = 0; step < SEARCH_STEPS && high > 0; step++) {
    const [left, right] = [(3 * low + 2 * high) / 5, (2 * low + 3 * high) / 5];
    if (f(left) < f(right)) high = right;
    else low = left;
  }
  return low;
}
