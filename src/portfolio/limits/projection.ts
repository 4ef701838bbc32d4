import type { Arena, Vector } from '../../numeric/arena.js';
import type { MarketState } from '../../returns/models/market.js';
import { cashFor, Ledger, type Entered } from '../problem/ledger.js';
import type { TaxBook } from '../tax/book.js';
import { marketsOf } from '../problem/markets.js';
import type { Portfolio } from '../problem/problem.js';
import { TradeSet, widthOf } from './trade-set.js';

const TOLERANCE = 1e-14;
const PENALTY = 1e3;
const STRIDE = 0.1;
/** Each pass shrinks the error in the costs by about their own rate. */
const COSTS = { passes: 20, error: 1e-13 };
const TAX_PASSES = 40;
/** The distance has no part along the metric's rows. */
const LIMP = 1e9;
const RISK = { precision: 1e-9, passes: 80, allowance: 0 };
/** Tangents close in on a limit from outside, so they aim this share inside it. */
const RISK_MARGIN = 1e-7;

/** Finds the nearest holdings that meet one stage's limits, or that breach them least. */
export class Projection {
  /** The target before `project`, and the answer after it. */
  readonly holdings: Vector;
  readonly held: Vector;
  riskMargin: number = RISK_MARGIN;
  /** The error that may be left in the tax, as a share of wealth. */
  taxError: number = COSTS.error;
  /** The lots behind `held`, under a tax. Today's at first. */
  book?: TaxBook;
  /** Under a tax: the trades of the last answer, entered in a copy of the book. */
  entered?: Entered;
  private readonly ledger: Ledger;
  private readonly trades: Float64Array;
  private readonly set: TradeSet;
  /** True where a row would reward costs. They are then found by repeated passes, so that no money is burnt. */
  private readonly rewardsCosts: boolean;
  private readonly needsCosts: boolean;

  constructor(
    private readonly arena: Arena,
    private readonly portfolio: Portfolio,
    freeSplit: boolean,
  ) {
    const width = widthOf(portfolio);
    this.ledger = new Ledger(portfolio);
    this.trades = new Float64Array(portfolio.model.assets.length);
    this.book = freeSplit ? undefined : portfolio.book;
    const markets = portfolio.risks.length > 0 ? marketsOf(arena, portfolio, width) : undefined;
    const soft = markets?.metric.rows.rows ?? [];
    this.set = new TradeSet(arena, portfolio, portfolio.rows, soft.length, freeSplit, markets);
    this.holdings = arena.vector(width);
    this.held = arena.vector(width);
    const { program, newton, risk } = this.set;
    soft.forEach((row, j) => arena.copy(program.linear.rows[j], row));
    newton.least.fill(-Infinity, 0, soft.length);
    newton.most.fill(Infinity, 0, soft.length);
    if (risk) Object.assign(risk, RISK);
    this.rewardsCosts = !freeSplit && portfolio.rows.some(({ costs }) => costs < 0);
    this.needsCosts = this.rewardsCosts || (risk !== undefined && !freeSplit);
    this.stateDistance();
  }

  /** See `RiskCuts.lookAt`. The prospect's vectors must be of this arena. */
  lookAt(prospect: MarketState, period: number, book?: TaxBook): void {
    this.book = book;
    this.set.risk?.lookAt(prospect, period);
  }

  /**
   * Returns the largest breach left, which is zero up to rounding where the limits can be met.
   * @param pinned Assets that must keep their target, as far as their own bounds allow.
   * @param fees Paid on top of the trades' costs.
   */
  project(wealth: number, pinned: readonly number[] = [], fees: number = 0): number {
    const { book, holdings, held, trades } = this;
    this.entered = undefined;
    if (!book) return this.projectPaying(wealth, pinned, fees);
    const target = holdings.data.slice();
    const taxNow = (): number => {
      for (let i = 0; i < trades.length; i++) trades[i] = holdings.data[i] - held.data[i];
      return cashFor((this.entered = this.ledger.enter(book, trades, true, false)));
    };
    // Selling more to pay the tax brings more tax, though less each time.
    for (let pass = 1, tax = taxNow(); ; pass++) {
      const [breach, paid] = [this.projectPaying(wealth, pinned, fees + tax), tax];
      const error = Math.abs((tax = taxNow()) - paid);
      if (error <= this.taxError * Math.max(1, wealth) || pass === TAX_PASSES) return Math.max(breach, tax - paid);
      holdings.data.set(target);
    }
  }

  private projectPaying(wealth: number, pinned: readonly number[], fees: number): number {
    const { arena, set, portfolio, holdings, held } = this;
    const { program } = set;
    const { lower, upper } = program;
    set.fees = fees;
    set.place(held, wealth, 0, PENALTY);
    for (let k = 0; k < pinned.length; k++) {
      const i = pinned[k];
      lower.data[i] = upper.data[i] = Math.min(Math.max(holdings.data[i], lower.data[i]), upper.data[i]);
    }
    arena.copy(program.center, holdings);
    arena.clear(program.multipliers);
    let costs = 0;
    for (let i = 0; this.needsCosts && i < portfolio.model.assets.length; i++)
      costs += portfolio.costs.of(i, holdings.data[i] - held.data[i]);
    set.risk?.begin(holdings, costs);
    for (let pass = 0; pass < COSTS.passes; pass++) {
      if (this.rewardsCosts) set.freezeCosts(costs);
      if (set.risk) this.stateDistance();
      set.solve(TOLERANCE, STRIDE, this.riskMargin + (fees && fees / wealth));
      if (!this.rewardsCosts || Math.abs(program.moveCost - costs) <= COSTS.error || set.breach() <= COSTS.error) break;
      costs = program.moveCost;
    }
    arena.copy(holdings, program.solution);
    return set.breach();
  }

  private stateDistance(): void {
    const { program, newton, softRows } = this.set;
    program.stiffness.data.fill(1);
    program.stiffnessChanged();
    this.arena.clear(program.gradient);
    newton.softness.fill(LIMP, 0, softRows);
    this.arena.multiply(program.values, program.linear, program.center, softRows);
    program.offsets.set(program.values.data.subarray(0, softRows));
  }
}
