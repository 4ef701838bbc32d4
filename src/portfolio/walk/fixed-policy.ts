import type { Arena } from '../../numeric/arena.js';
import type { MarketState } from '../../returns/models/market.js';
import { Projection } from '../limits/projection.js';
import type { Position } from '../problem/ledger.js';
import type { Plan } from '../problem/plan.js';
import type { Portfolio } from '../problem/problem.js';
import type { Move, Policy } from './walk.js';
import { FixedTrades } from '../kernels.generated.js';

const ROUNDING = 1e-12;
/** Aiming this share inside a limit on risk saves passes, and costs next to nothing. */
const RISK_MARGIN = 1e-4;
const TAX_ERROR = 1e-5;
/** As a share of the starting wealth. Less is the slack that the solver allows itself. */
export const NOTICEABLE_BREACH = 2e-5;

/** The plan's own trades, cut back wherever a scenario makes them infeasible. */
export class FixedPolicy implements Policy {
  readonly inKernels: Policy['inKernels'];
  private readonly fixed: FixedTrades;
  private readonly result: Float64Array;
  private readonly projection: Projection;
  private readonly onlyCashTies: boolean;

  constructor(arena: Arena, portfolio: Portfolio, plan: Plan) {
    const planned = arena.matrix(plan.trades.length, plan.initial.length);
    plan.trades.forEach((row, period) => planned.rows[period].data.set(row));
    const [minWeight, maxWeight, buyLimit, sellLimit] = (
      ['minWeight', 'maxWeight', 'buyLimit', 'sellLimit'] as const
    ).map((limit) => arena.vector(portfolio[limit]));
    this.fixed = new FixedTrades(arena, {
      ...{ length: planned.length, planned, minWeight, maxWeight, buyLimit, sellLimit },
      ...{ cashFloor: portfolio.cashFloor, costs: portfolio.costs.layOut(arena, planned.length) },
    });
    this.result = this.fixed.trades.data.subarray(0, plan.initial.length);
    this.projection = new Projection(arena, portfolio, false);
    this.onlyCashTies = portfolio.risks.length === 0 && portfolio.rows.every(({ bounds }) => bounds === 'cash');
    this.inKernels = this.onlyCashTies ? { fixed: this.fixed } : undefined;
  }

  decide(period: number, state: MarketState, position: Position): Move {
    const { fixed, projection, result } = this;
    fixed.held.data.set(position.holdings);
    if (fixed.cutBack(period, position.cash) && this.onlyCashTies && !position.book)
      return { trades: result, renews: true, breach: 0 };
    projection.lookAt(state, period, position.book);
    projection.riskMargin = period === 0 ? 0 : RISK_MARGIN;
    projection.taxError = period === 0 ? ROUNDING : TAX_ERROR;
    const breach = this.moveToNearestFeasible(position.holdings, fixed.wealth);
    const { entered } = projection;
    return { trades: entered?.trades ?? result, renews: true, breach, entered };
  }

  private moveToNearestFeasible(holdings: Float64Array, wealth: number): number {
    const { projection, result } = this;
    const target = projection.holdings.data;
    for (let i = 0; i < result.length; i++) target[i] = (projection.held.data[i] = holdings[i]) + result[i];
    const breach = projection.project(wealth);
    for (let i = 0; i < result.length; i++) result[i] = target[i] - holdings[i];
    return breach;
  }
}
