import { limitsTrading } from '../../terms/term.js';
import type { PathTools } from './path-tools.js';

/** The loss curves less away from today's holdings than at them, but not by more than this. */
const CURVATURE_KEPT = 0.9;
const SEARCH_STEPS = 21;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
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
  const loss = tools.lossOf(0, market.today);
  const z = market.vector(holdings);
  const expected = ledger.sureWealth(position) + portfolio.cashFlows[0] + market.arena.dot(market.today.mean, z);
  const laterShare = tools.table.laterSlope(1, expected) / loss.utility.slopeAt(expected);
  loss.differentiate(z, expected);
  const kappa = loss.marginalUtility;
  if (!(kappa > 0 && market.normal)) return Infinity;

  // For any direction d₀, |Ld|² / 2 ≥ θ·(LᵀL d₀)·d - θ²·|Ld₀|² / 2, which brings in the factors' curvature asset by asset.
  const [worst, pull, exposure] = [market.vector(), market.vector(), market.arena.vector(market.risk.rows.length)];
  const factorCurvature = CURVATURE_KEPT * loss.curvature * loss.riskLevel;
  const { costs } = portfolio;
  const boundAt = (cashPrice: number, theta: number): number => {
    const now = kappa * (1 + cashRate) + cashPrice;
    let total =
      (cashPrice && cashPrice * (position.cash - cashFloor)) +
      (theta ** 2 * factorCurvature * market.arena.dot(exposure, exposure)) / 2;
    for (let i = 0; i < trades.length; i++) {
      const slope = loss.gradient.data[i] - kappa * market.today.mean.data[i];
      const curvature = factorCurvature * market.residualVariance.data[i];
      const later = laterShare * (kappa * (1 + cashRate) - slope);
      const price = slope + cashPrice + theta * factorCurvature * pull.data[i];
      const least = Math.max(minWeight[i] - holdings[i], -FAR);
      const most = Math.min(maxWeight[i] - holdings[i], FAR);
      let gain = (worst.data[i] = 0);
      // The costs are linear between these moves: the least, undoing today's trade, none, and the most.
      for (let k = 0, from = least; k < 3; k++) {
        const to = Math.max(
          least,
          Math.min(most, k === 0 ? Math.min(0, -trades[i]) : k === 1 ? Math.max(0, -trades[i]) : most),
        );
        if (!(to > from)) continue;
        const rate =
          price +
          (now * (costs.of(i, trades[i] + to) - costs.of(i, trades[i] + from)) -
            later * (costs.of(i, to) - costs.of(i, from))) /
            (to - from);
        const d = Math.max(from, Math.min(to, -rate / curvature || 0));
        const found =
          later * costs.of(i, d) -
          now * (costs.of(i, trades[i] + d) - costs.of(i, trades[i])) -
          d * (price + (curvature * d) / 2);
        if (found > gain) {
          gain = found;
          worst.data[i] = d;
        }
        from = to;
      }
      total += gain;
    }
    return total;
  };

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
  if (!(high > 0)) return 0;
  let [low, left, right] = [0, (1 - GOLDEN) * high, GOLDEN * high];
  let [atLeft, atRight] = [f(left), f(right)];
  for (let step = 0; step < SEARCH_STEPS; step++) {
    if (atLeft < atRight) {
      [high, right, atRight] = [right, left, atLeft];
      atLeft = f((left = high - GOLDEN * (high - low)));
    } else {
      [low, left, atLeft] = [left, right, atRight];
      atRight = f((right = low + GOLDEN * (high - low)));
    }
  }
  return low;
}
