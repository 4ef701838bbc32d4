import type { Arena } from '../../numeric/arena.js';
import { DualNewton } from '../../numeric/dual-newton.js';
import { sum } from '../../numeric/statistics.js';
import type { Markets } from '../problem/markets.js';
import type { Portfolio } from '../problem/problem.js';
import { allowsLeverage } from '../terms/combine.js';
import type { LimitRow } from '../terms/term.js';
import { RiskCuts, tangentCounts } from './risk-cuts.js';
import * as separable from '../../numeric/separable.js';
import * as kernels from '../kernels.generated.js';

const { UNBOUNDED } = separable;
const finite = (value: number): number => Math.max(-UNBOUNDED, Math.min(UNBOUNDED, value));

/** The length of a vector of holdings: one more than the assets where a free split can be topped up on credit. */
export function widthOf(portfolio: Portfolio): number {
  return portfolio.model.assets.length + (portfolio.held === null && allowsLeverage(portfolio) ? 1 : 0);
}

/** Short sales pay their own rate, and purchases on credit the highest. */
function costsOnTopOfSplit(portfolio: Portfolio): separable.CostCurve {
  const { up, down } = portfolio.costs;
  const highest = up.reduce((a, b) => Math.max(a, b));
  return { up: new Float64Array(widthOf(portfolio)).fill(highest, up.length), down };
}

/**
 * The holdings that one stage's trades can reach, as the bounds and hard rows of a separable program. The caller
 * supplies the objective, in the `softRows` rows that come first.
 *
 * A free first split starts from nothing and buys at no cost. Purchases beyond the wealth do cost: their total is
 * one extra variable, P, with Σz⁺ - P ≤ wealth and Σ(z - tradeLimit)⁺ ≤ wealth.
 */
export class TradeSet extends kernels.TradeSet {
  declare readonly program: separable.SeparableProgram;
  readonly newton: DualNewton;
  readonly risk?: RiskCuts;

  constructor(
    arena: Arena,
    portfolio: Portfolio,
    rows: readonly LimitRow[],
    softRows: number,
    freeSplit: boolean,
    markets?: Markets,
    kinks: number = 0,
  ) {
    const assets = portfolio.model.assets.length;
    const onCredit = freeSplit && allowsLeverage(portfolio);
    const tangents = new Array<number>(markets ? sum(tangentCounts(portfolio, markets)) : 0).fill(1);
    const shares = [...rows.map(({ share }) => share), ...tangents, ...(onCredit ? [1, 1] : [])];
    const rowCount = softRows + shares.length;
    const costs = freeSplit ? costsOnTopOfSplit(portfolio) : portfolio.costs;
    const program = new separable.SeparableProgram(
      arena,
      widthOf(portfolio),
      rowCount,
      Math.max(0, softRows - 1),
      kinks,
    );
    super(arena, {
      ...{ program, softRows, freeSplit, limitCount: rows.length, tangentCount: tangents.length },
      shares: arena.vector(shares),
      costShares: arena.vector(shares.map((_, index) => rows[index]?.costs ?? 0)),
      pricedRow: rows.length > portfolio.rows.length ? portfolio.rows.length : -1,
    });
    this.newton = new DualNewton(program);
    program.signed = onCredit || portfolio.minWeight.some((weight) => weight < 0);
    program.setCosts(costs);
    program.negativeCost.data.set(portfolio.shortFee);
    program.reach.data.fill(UNBOUNDED).set(portfolio.buyLimit.map(finite));
    program.reachDown.data.fill(UNBOUNDED).set(portfolio.sellLimit.map(finite));
    program.leastShare.data.set(portfolio.minWeight.map(finite));
    program.mostShare.data.set(portfolio.maxWeight.map(finite));
    rows.forEach((row, index) => {
      const linear = program.linear.rows[softRows + index].data;
      const features = program.features.rows[softRows + index].data;
      linear.set(row.coefficients);
      features[separable.MOVE_COST] = row.costs;
      // On top of a free split, the only trades are short sales and P.
      features[separable.MOVEMENT] = freeSplit ? 0 : row.turnover;
      features[separable.NEGATIVE] = row.shorts + (freeSplit ? row.turnover : 0);
      if (onCredit) linear[assets] = row.turnover;
    });
    if (markets && tangents.length > 0) this.risk = new RiskCuts(this, portfolio, markets, rows.length);
    if (onCredit) {
      program.mostShare.data[assets] = UNBOUNDED;
      program.linear.rows[rowCount - 2].data.fill(1, 0, assets)[assets] = -1;
      program.features.rows[rowCount - 2].data[separable.NEGATIVE] = 1;
      program.features.rows[rowCount - 1].data[separable.BEYOND_REACH] = 1;
    }
  }

  beginRisk(period: number): void {
    const { prospect } = this;
    this.risk!.begin(this.program.anchor);
    if (prospect) this.risk!.lookAt(prospect, period);
  }

  solveUnderRisk(tolerance: number, stride: number, margin: number): number {
    return this.risk!.solve(() => this.newton.solve(tolerance, stride), margin);
  }

  breachOfRisk(): number {
    return this.risk!.breach;
  }
}
