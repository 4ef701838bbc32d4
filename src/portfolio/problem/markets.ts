import type { Arena } from '../../numeric/arena.js';
import type { Market } from '../../returns/models/market.js';
import { marketOf } from '../../returns/models/model.js';
import { buildMetric, type Metric } from './metric.js';
import type { Portfolio } from './problem.js';

/** A problem's models, laid out for the kernels. */
export interface Markets {
  /** What the solver plans on. */
  readonly market: Market;
  readonly metric: Metric;
  /** What is really expected, for the outlook and the limits on risk. Often it is `market` itself. */
  readonly forecast: Market;
}

export function marketsOf(arena: Arena, { model, forecastModel, cashRate }: Portfolio, width: number): Markets {
  const market = marketOf(arena, model, cashRate, width);
  const forecast = forecastModel === model ? market : marketOf(arena, forecastModel, cashRate, width);
  return { market, metric: buildMetric(market), forecast };
}
