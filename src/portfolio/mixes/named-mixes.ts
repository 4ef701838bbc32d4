import { Arena } from '../../numeric/arena.js';
import type { Portfolio } from '../problem/problem.js';
import type { MixName } from '../settings/mix.js';
import { holdingTerms } from '../terms/combine.js';
import { cashRows, isLimit, type Term } from '../terms/term.js';
import { MeanVarianceSolver, type Efficient } from './mean-variance.js';
import { riskParity } from './risk-parity.js';

export interface Mix {
  readonly weights: Float64Array;
  readonly warnings: readonly string[];
}

const MOST_TOLERANCE = 1e4;
const PRECISION = 1e-6;
const RISKLESS = 1e-16;

/** Long only and fully invested. The two that optimise keep to the limits on holdings; the others are fixed by a rule. */
export function namedMix(portfolio: Portfolio, name: MixName): Mix {
  const count = portfolio.model.assets.length;
  if (name === 'equal-weight') return { weights: new Float64Array(count).fill(1 / count), warnings: [] };
  if (name === 'risk-parity') return { weights: riskParity(portfolio.forecastModel), warnings: [] };
  const terms: Term[] = [
    ...holdingTerms(portfolio).filter(isLimit),
    ...(portfolio.cashFloor < 0 ? cashRows(0, count) : []),
    { shape: 'asset-limit', name: 'min weight', on: 'minWeight', values: new Float64Array(count) },
  ];
  return Arena.using((arena) => {
    const solver = new MeanVarianceSolver(arena, portfolio, terms, true);
    const safest = solver.at(0);
    const best = name === 'min-risk' ? safest : tangency(solver, safest);
    const warning = 'No mix is expected to beat cash, so max-sharpe has no meaning here. min-risk stands in for it.';
    return { weights: (best ?? safest).weights, warnings: best ? [] : [warning] };
  });
}

/** The Sharpe ratio peaks where tolerance · mean = variance. Null if no mean is positive. */
function tangency(solver: MeanVarianceSolver, safest: Efficient): Efficient | null {
  if (safest.variance < RISKLESS && safest.mean > 0) return safest;
  const miss = ({ tolerance, mean, variance }: Efficient): number =>
    (tolerance * mean - variance) / Math.max(RISKLESS, variance, Math.abs(tolerance * mean));
  let low = safest;
  for (let tolerance = 1 / 64; tolerance < MOST_TOLERANCE; tolerance *= 4) {
    const high = solver.at(tolerance);
    if (miss(high) >= 0) return solver.search(low, high, miss, PRECISION);
    low = high;
  }
  return low.mean > 0 ? low : null;
}
