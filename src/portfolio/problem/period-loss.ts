import type { Arena } from '../../numeric/arena.js';
import { normalQuadrature, type Quadrature } from '../../numeric/normal-quadrature.js';
import { NO_TAILS, type Mixture } from '../../returns/models/clustering.js';
import type { Market } from '../../returns/models/market.js';
import * as kernels from '../kernels.generated.js';
import { Utility } from './utility.js';

// Two points are exact for a quadratic, and a table is smooth enough for five.
const RULES = { quadratic: normalQuadrature(2), table: normalQuadrature(5), other: normalQuadrature(12) };

/** A utility, or the value of wealth that a table holds for one time. */
export type Valued = Utility | { readonly grid: kernels.WealthGrid; readonly last: Utility; readonly time: number };

export function curveOf(arena: Arena, { shape, aversion, center, floor }: Utility): kernels.Curve {
  return Object.assign(new kernels.Curve(arena, {}), { shape, aversion, center, floor });
}

export function valuationOf(arena: Arena, valued: Valued): kernels.Valuation {
  const { grid, last, time } = valued instanceof Utility ? { grid: null, last: valued, time: 0 } : valued;
  return Object.assign(new kernels.Valuation(arena, { curve: curveOf(arena, last), offset: last.offset, grid }), {
    time,
  });
}

/** Given its part of the mixture, wealth is normal. */
export function integralOf(arena: Arena, valued: Valued, mixture: Mixture = NO_TAILS): kernels.Integral {
  const rule: Quadrature = RULES[!(valued instanceof Utility) ? 'table' : valued.quadratic ? 'quadratic' : 'other'];
  const nodes = mixture.flatMap(({ variance }) => Array.from(rule.nodes, (x) => x * Math.sqrt(variance)));
  const weights = mixture.flatMap(({ chance }) => Array.from(rule.weights, (one) => one * chance));
  return new kernels.Integral(arena, {
    nodes: arena.vector(nodes),
    weights: arena.vector(weights),
    count: nodes.length,
  });
}

/** One period's loss under a valuation. Its risk level is today's at first. */
export class PeriodLoss extends kernels.PeriodLoss {
  constructor(
    market: Market,
    readonly valued: Valued,
  ) {
    const { arena, length, risk, mixture } = market;
    super(arena, {
      ...{ length, market, utility: valuationOf(arena, valued), integral: integralOf(arena, valued, mixture) },
      ...{ exposure: arena.vector(risk.rowCount), rowWeights: arena.vector(risk.rowCount) },
    });
    this.riskLevel = market.today.riskLevel;
  }
}
