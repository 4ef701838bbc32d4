import type { Vector } from '../../numeric/arena.js';
import * as kernels from '../kernels.generated.js';
import { TradeSet } from '../limits/trade-set.js';
import { cashRows } from '../terms/term.js';
import { LATER_PENALTY, settingOf, type Setup } from './setup.js';

// Today's limits are known to be feasible, so their penalty only has to exceed every multiplier.
const TODAY_PENALTY = 1e5;
const TODAY_RISK = { precision: 1e-6, passes: 100, allowance: 0 };

/** Lays out the rows of a stage's program: the metric's, the damped ones, expected wealth, and then the limits. */
export class ExactStep extends kernels.ExactStep {
  declare readonly set: TradeSet;

  constructor(setup: Setup, period: number, dampedRows: readonly Vector[] = [], kinks: number = 0) {
    const { portfolio, market, metric } = setup;
    const { arena, length } = market;
    const spread = portfolio.cashFloor < 0 ? portfolio.borrowRate - portfolio.cashRate : 0;
    const rows = [...portfolio.rows, ...(spread > 0 ? cashRows(0, market.assetCount) : [])];
    const soft = [...metric.rows.rows, ...dampedRows];
    const wealthRow = soft.length;
    const budget = portfolio.rows.findIndex(({ bounds }) => bounds === 'cash');
    const freeSplit = period === 0 && portfolio.held === null;
    const set = new TradeSet(arena, portfolio, rows, wealthRow + 1, freeSplit, setup, kinks);
    const { program, newton, risk } = set;
    super(arena, {
      ...{ length, set, period, spread, wealthRow, setting: settingOf(setup), holdings: program.solution },
      borrowRow: spread > 0 ? wealthRow + rows.length : -1,
      budgetRow: budget >= 0 ? wealthRow + 1 + budget : -1,
      strictness: period === 0 ? TODAY_PENALTY : LATER_PENALTY,
      projections: arena.vector(soft.length),
      otherProjections: arena.vector(soft.length),
    });
    if (risk && period === 0) Object.assign(risk, TODAY_RISK);
    soft.forEach((row, j) => arena.copy(program.linear.rows[j], row));
    newton.least.fill(-Infinity, 0, metric.rows.rows.length);
    newton.most.fill(Infinity, 0, metric.rows.rows.length)[wealthRow] = Infinity;
  }
}
