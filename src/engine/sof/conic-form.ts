import { cones, type Cone } from '../dsa/cones.js';
import type { LatticeOutcome } from '../lattice/problem.js';
import { sparse, type Entry } from '../dsa/operators.js';
import { sets } from '../dsa/sets.js';
import { InfeasibleError, InputError } from '../../errors.js';
import { Expression } from './expression.js';
import { asSquares } from './squares.js';

const ROUNDING = 1e-9;

/**
 * Collects constraints and an objective into the paper's form. The first `states` columns are the state received, u;
 * the others are the variables x, beginning with the state handed on.
 */
export class ConicForm {
  private readonly lower: number[] = [];
  private readonly upper: number[] = [];
  private readonly curvature: number[] = [];
  private readonly zeros: Expression[] = [];
  private readonly nonNegatives: Expression[] = [];
  private readonly curved: { cone: Cone; rows: Expression[] }[] = [];
  private cost: Expression = new Expression();

  constructor(private readonly states: number) {}

  /** Adds a free variable and returns its column. */
  addVariable(): number {
    this.lower.push(-Infinity);
    this.upper.push(Infinity);
    return this.states + this.curvature.push(0) - 1;
  }

  /** lower ≤ expression ≤ upper */
  bound(expression: Expression, lower: number, upper: number, place: string): void {
    if (lower > upper) throw new InfeasibleError(`${place} is infeasible: its interval is empty.`);
    const [single] = expression.linear;
    if (expression.products.length > 0) {
      if (upper < Infinity) this.quadraticAtMostZero(expression.scaled(1, -upper), place);
      if (lower > -Infinity) this.quadraticAtMostZero(expression.scaled(-1, lower), place);
    } else if (!single) {
      const slack = ROUNDING * (1 + Math.abs(expression.constant));
      if (expression.constant < lower - slack || expression.constant > upper + slack) {
        throw new InfeasibleError(`${place} is infeasible: it fails whatever is decided.`);
      }
    } else if (expression.linear.size === 1 && single[0] >= this.states) {
      const ends = [lower, upper].map((end) => (end - expression.constant) / single[1]);
      this.tighten(single[0] - this.states, Math.min(...ends), Math.max(...ends), place);
    } else if (lower === upper) {
      this.zeros.push(expression.scaled(1, -lower));
    } else {
      if (lower > -Infinity) this.nonNegatives.push(expression.scaled(1, -lower));
      if (upper < Infinity) this.nonNegatives.push(expression.scaled(-1, upper));
    }
  }

  /** Puts the rows in a second-order cone, plain or rotated. */
  inCone(cone: Cone, rows: Expression[], place: string): void {
    if (rows.some(({ products }) => products.length > 0)) {
      throw new InputError(`${place} multiplies decisions inside a cone, which is non-convex in general.`);
    }
    this.curved.push({ cone, rows });
  }

  /** Squares of single variables become curvature. Any other square gets a variable of its own, so h stays simple. */
  minimize(cost: Expression, place: string): void {
    const forms = asSquares(cost);
    if (!forms) {
      throw new InputError(`${place} is non-convex. It must be convex to minimise, or concave to maximise.`);
    }
    this.cost = cost;
    for (const form of forms) {
      const [[column, coefficient]] = form.linear;
      if (form.linear.size === 1 && column >= this.states) this.curvature[column - this.states] += coefficient ** 2;
      else {
        const own = this.addVariable();
        this.curvature[own - this.states] = 1;
        this.zeros.push(form.plus(-1, Expression.of([[own, 1]])));
      }
    }
  }

  toOutcome(probability: number): LatticeOutcome {
    const { states, zeros, nonNegatives, curved, cost } = this;
    if (this.lower.length === 0) this.addVariable();
    const rows = [...zeros, ...nonNegatives, ...curved.flatMap((block) => block.rows)];
    const [A, B]: Entry[][] = [[], []];
    rows.forEach(({ linear }, row) => {
      for (const [column, value] of linear) {
        if (column < states) B.push([row, column, -value]);
        else A.push([row, column - states, value]);
      }
    });
    const blocks = curved.map(({ cone }) => cone);
    return {
      probability,
      set: sets.box(this.lower.length, this.lower, this.upper),
      cone: cones.product(cones.zero(zeros.length), cones.nonNegative(nonNegatives.length), ...blocks),
      c: this.lower.map((_, j) => cost.linear.get(states + j) ?? 0),
      curvature: this.curvature,
      constant: cost.constant,
      incomingCost: Array.from({ length: states }, (_, j) => cost.linear.get(j) ?? 0),
      A: sparse(rows.length, this.lower.length, A),
      B: sparse(rows.length, states, B),
      b: rows.map(({ constant }) => -constant),
    };
  }

  private tighten(j: number, lower: number, upper: number, place: string): void {
    this.lower[j] = Math.max(this.lower[j], lower);
    this.upper[j] = Math.min(this.upper[j], upper);
    if (this.lower[j] - this.upper[j] > ROUNDING * Math.abs(this.upper[j])) {
      throw new InfeasibleError(`${place} is infeasible: it contradicts another bound on the same variable.`);
    }
    this.lower[j] = Math.min(this.lower[j], this.upper[j]);
  }

  /** ½ Σ f² + affine ≤ 0 is the rotated cone 2 · (-affine) · 1 ≥ Σ f². */
  private quadraticAtMostZero(expression: Expression, place: string): void {
    const forms = asSquares(expression);
    if (!forms) {
      throw new InputError(
        `${place} is non-convex: it multiplies decisions. State a cone as a SecondOrderCone constraint.`,
      );
    }
    const affine = Expression.of(expression.linear, expression.constant);
    this.inCone(cones.rotatedSecondOrder(2 + forms.length), [affine.scaled(-1), Expression.of([], 1), ...forms], place);
  }
}
