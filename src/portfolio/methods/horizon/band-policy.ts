import type { MarketState } from '../../../returns/models/market.js';
import type { Position } from '../../problem/ledger.js';
import type { Portfolio } from '../../problem/problem.js';
import { ExactStep } from '../../step/exact-step.js';
import { capOn, limitsTrading } from '../../terms/term.js';
import type { Move, Policy } from '../../walk/walk.js';
import type { Continuation } from './continuation.js';
import { Edges } from './edges.js';
import * as kernels from '../../kernels.generated.js';

/** Returns may shrink what can be sold, so the policy counts on only this share of it. */
const SELLING_MARGIN = 0.9;

/** The band policy as a `Policy`. */
export class BandPolicy extends kernels.BandPolicy implements Policy {
  declare readonly continuation: Continuation;
  declare readonly step: ExactStep;
  declare readonly edges: Edges;
  readonly inKernels: Policy['inKernels'] = { band: this };
  private readonly move: { readonly trades: Float64Array; breach: number };

  constructor(continuation: Continuation, step: ExactStep = new ExactStep(continuation.setup, 1)) {
    const { arena, length, setup, center } = continuation;
    super(arena, {
      length,
      continuation,
      step,
      edges: new Edges(continuation),
      reserves: arena.vector(reservesOf(setup.portfolio)),
      model: new kernels.LocalModel(arena, { holdings: center, gradient: setup.market.vector() }),
    });
    this.move = { trades: this.trades.data.subarray(0, setup.market.assetCount), breach: 0 };
  }

  decide(period: number, state: MarketState, position: Position): Move {
    const { move } = this;
    move.trades.set(position.holdings);
    move.breach = this.trade(period, state, position.cash);
    return move;
  }
}

function reservesOf(portfolio: Portfolio): Float64Array {
  const { periods, cashFlows, sellLimit, rows, held } = portfolio;
  const turnover = capOn('trades', rows);
  const sales = sellLimit.reduce((sum, limit, i) => sum + Math.min(limit, Math.max(0, held?.[i] ?? 1)), 0);
  let wealth = cashFlows.reduce((left, flow) => left + flow, 1) - cashFlows[periods - 1];
  const reserves = new Float64Array(periods);
  for (let t = periods - 2; t >= 0 && portfolio.terms.some(limitsTrading); wealth -= cashFlows[t--]) {
    const most = Math.min(sales < 1 ? sales : Infinity, turnover * Math.max(wealth, 1e-9));
    reserves[t] = Math.max(0, reserves[t + 1] - cashFlows[t] - SELLING_MARGIN * most);
  }
  return reserves;
}
