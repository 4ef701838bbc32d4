import type { Vector } from '../../numeric/arena.js';
import { withTerms } from '../problem/problem.js';
import { parabola } from '../problem/utility.js';
import type { Setup } from '../step/setup.js';
import { StageSolver } from '../step/stage-solver.js';
import { holdingTerms, limitsPositions } from '../terms/combine.js';
import { capOn, type AssetLimit } from '../terms/term.js';
import { FRONTIER_POINTS } from '../assembly/layout.js';
import * as kernels from '../kernels.generated.js';
import type { MarketState } from '../../returns/models/market.js';

/** A life uses the whole frontier whatever its G, so its points lie around this aversion. */
const LIFE_AVERSION = 3;
const PRECISION = 1e-6;
/** A secant may go this many times as far as a plain step: past the peak it would see no end. */
const CENTRING = { passes: 12, mostStretch: 8 };
/** Limits must hold here whatever their multipliers, so a breach costs this many times its usual penalty. */
const STRICTNESS = 1e3;

export type Ideal = kernels.Ideal;

/** The same problem without trading costs or limits on trades. Fees and interest on holdings stay. */
export function costFree(setup: Setup, extra: readonly AssetLimit[] = []): Setup {
  return { ...setup, portfolio: withTerms(setup.portfolio, [...holdingTerms(setup.portfolio), ...extra]) };
}

function meanOverHorizon({ market, portfolio: { periods } }: Setup): Vector {
  const mean = market.vector();
  market.meanAhead(market.today, periods, mean);
  market.arena.combine(mean, 1 / periods, mean, 0, mean);
  return mean;
}

/** The mean-variance frontier under the limits on holdings. Points are solved on demand, each from a cold start. */
export class Frontier extends kernels.Frontier {
  /** Its utility is a parabola, which each solve moves. */
  private readonly solver: StageSolver;
  private readonly prospect: MarketState;
  private readonly nothing: Vector;

  /** @param mean Default: the mean of the excess returns over the horizon. */
  constructor(
    private readonly setup: Setup,
    mean: Vector = meanOverHorizon(setup),
  ) {
    const { market, forecast } = setup;
    const free = costFree(setup, [...withinReach(setup), ...neverHeld(setup)]);
    const portfolio = { ...free.portfolio, cashFlows: [0, 0] };
    super(market.arena, {
      ...{ mean, points: market.arena.list(FRONTIER_POINTS), bounded: limitsPositions(portfolio) },
      middle: portfolio.life && !portfolio.targetWeights ? LIFE_AVERSION : portfolio.riskAversion,
    });
    this.solver = new StageSolver({ ...free, portfolio }, 1, parabola(1, 1));
    this.nothing = market.vector();
    this.prospect = market.createState();
    this.prospect.real = forecast.createState();
    if (forecast === market) market.arena.copy(this.prospect.real.mean, mean);
  }

  /** The ideal weights under other expected returns, valid until the next call. */
  solve(aversion: number, mean: Vector): Vector {
    const { solver, prospect, nothing } = this;
    const preference = solver.loss.utility.curve;
    const { priceScale, portfolio } = this.setup;
    const size = Math.max(1, aversion / portfolio.riskAversion);
    preference.aversion = aversion;
    preference.center = 1 + portfolio.cashRate;
    this.arena.copy(prospect.mean, mean);
    solver.place(prospect, nothing, 1, STRICTNESS * size);
    // A quadratic utility is mean-variance if it is centred on its own answer's mean, which secants find.
    for (let [pass, lastMiss, move] = [0, 0, 0]; pass < CENTRING.passes; pass++) {
      solver.minimise({ weight: 1, perHolding: nothing, perSure: 0 }, PRECISION * priceScale * size);
      const miss = solver.expectedWealth() - preference.center;
      if (Math.abs(aversion * miss) < PRECISION) break;
      const stretch = move / (lastMiss - miss);
      move = miss * (stretch > 0 ? Math.min(stretch, CENTRING.mostStretch) : 1);
      preference.center += move;
      lastMiss = miss;
    }
    return solver.holdings;
  }

  solvePoint(index: number, aversion: number): void {
    const { arena, solver } = this;
    const { loss, exactStep } = solver;
    const weights = this.solve(aversion, this.mean);
    const expectedWealth = solver.expectedWealth();
    loss.differentiate(weights, expectedWealth);
    const rowPrices = this.setup.market.vector();
    const ideal = new kernels.Ideal(arena, {
      length: weights.length,
      index,
      aversion,
      variance: loss.variance,
      exposure: arena.vector(loss.exposure.data),
      mean: expectedWealth - 1 - this.setup.portfolio.cashRate,
      rowPrices,
      cashPrice: exactStep.rowPrices(rowPrices),
    });
    arena.copy(ideal.weights, weights);
    arena.combine(ideal.risk, 1 / aversion, loss.gradient, 0, loss.gradient);
    this.points.data[index] = ideal.address;
  }
}

/** What is not held and may not be bought is no part of the ideal. */
function neverHeld({ portfolio: { held, buyLimit } }: Setup): AssetLimit[] {
  const values = buyLimit.map((limit, i) => (limit === 0 && held?.[i] === 0 ? 0 : Infinity));
  return values.includes(0) ? [{ shape: 'asset-limit', name: 'never held', on: 'maxWeight', values }] : [];
}

/** Where only limits on trades keep holdings finite, the ideal stays within what half the horizon's trades can reach. */
function withinReach(setup: Setup): AssetLimit[] {
  const { held, tradeLimit, rows, periods } = setup.portfolio;
  const turnover = capOn('trades', rows);
  if (limitsPositions(costFree(setup).portfolio)) return [];
  const reach = tradeLimit.map((limit) => (Math.min(limit, turnover) * (periods + 1)) / 2);
  const limit = { shape: 'asset-limit', name: 'reach' } as const;
  return [
    { ...limit, on: 'minWeight', values: reach.map((far, i) => Math.min(0, held?.[i] ?? 0) - far) },
    { ...limit, on: 'maxWeight', values: reach.map((far, i) => Math.max(0, held?.[i] ?? 1) + far) },
  ];
}
