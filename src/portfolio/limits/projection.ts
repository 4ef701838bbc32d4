import type { Arena, Vector } from '../../numeric/arena.js';
import type { Portfolio } from '../problem/problem.js';
import { TradeSet, widthOf } from './trade-set.js';

const TOLERANCE = 1e-14;
const PENALTY = 1e3;
const STRIDE = 0.1;

/** Finds the nearest holdings that meet one stage's limits, or that breach them least. */
export class Projection {
  /** The target before `project`, and the answer after it. */
  readonly holdings: Vector;
  readonly held: Vector;
  private readonly set: TradeSet;

  constructor(
    private readonly arena: Arena,
    portfolio: Portfolio,
    freeSplit: boolean,
  ) {
    this.set = new TradeSet(arena, portfolio, portfolio.rows, 0, freeSplit);
    this.holdings = arena.vector(widthOf(portfolio));
    this.held = arena.vector(widthOf(portfolio));
    this.set.program.stiffness.data.fill(1);
    this.set.program.stiffnessChanged();
  }

  /**
   * Returns the largest breach left, which is zero up to rounding where the limits can be met.
   * @param pinned Assets that must keep their target, as far as their own bounds allow.
   */
  project(wealth: number, pinned: readonly number[] = []): number {
    const { arena, set } = this;
    const { program } = set;
    const { lower, upper } = program;
    set.place(this.held, wealth, 0, PENALTY);
    for (const i of pinned) {
      lower.data[i] = upper.data[i] = Math.min(Math.max(this.holdings.data[i], lower.data[i]), upper.data[i]);
    }
    arena.copy(program.center, this.holdings);
    arena.clear(program.multipliers);
    set.newton.solve(TOLERANCE, STRIDE);
    arena.copy(this.holdings, program.solution);
    return set.breach();
  }
}
