import { limitsTrading } from '../../terms/term.js';
import type { PathTools } from './path-tools.js';
import { SwitchGains } from '../../kernels.generated.js';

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
  const { arena, length, assetCount } = market;
  const exposure = arena.vector(market.risk.rows.length);
  const factorCurvature = CURVATURE_KEPT * loss.curvature * loss.riskLevel;
  const [slope, curvature] = [market.vector(), market.vector()];
  arena.combine(slope, 1, loss.gradient, -kappa, market.today.mean);
  arena.combine(curvature, factorCurvature, market.residualVariance, 0, curvature);
  const gains = new SwitchGains(arena, {
    ...{ length, assets: assetCount, costs: portfolio.costs.layOut(arena, length), trades: market.vector(trades) },
    ...{ slope, curvature, worth: kappa * (1 + cashRate), laterShare },
    least: market.vector(holdings.map((money, i) => Math.max(minWeight[i] - money, -FAR))),
    most: market.vector(holdings.map((money, i) => Math.min(maxWeight[i] - money, FAR))),
  });
  const { worst, pull } = gains;
  const boundAt = (cashPrice: number, theta: number): number =>
    (cashPrice && cashPrice * (position.cash - cashFloor)) +
    (theta ** 2 * factorCurvature * arena.dot(exposure, exposure)) / 2 +
    gains.total(cashPrice, theta * factorCurvature);

  // Any multipliers give a limit, and the limit is convex in them.
  const cashPrice = lowestPoint((price) => boundAt(price, 0), cashFloor > -Infinity ? kappa * priceScale : 0);
  boundAt(cashPrice, 0);
  arena.multiply(exposure, market.risk, worst);
  arena.addRows(pull, market.risk, exposure);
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
