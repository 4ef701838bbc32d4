import { SparseMatrix, type Entry, type Operator } from '../../../engine/dsa/operators.js';
import type { Portfolio } from '../../problem/problem.js';

// A stage's variables are the paper's: x (n holdings, then cash), sales p and purchases q. The last stage has only x.

/** Rows that must be 0 or more: ⟨terms, (x, p, q)⟩ + share · Σx. The paper's own problem has none. */
export class LimitRows {
  readonly shares: number[] = [];
  readonly entries: Entry[] = [];

  constructor({ minWeight, maxWeight, rows, costs: { up, down } }: Portfolio) {
    const n = up.length;
    const assets = Array.from(up.keys());
    const [p, q] = [(i: number): number => n + 1 + i, (i: number): number => 2 * n + 1 + i];
    const held = (i: number): number[][] => [i, p(i), q(i)].map((column) => [column, column === p(i) ? -1 : 1]);
    for (const i of assets) this.limit(held(i), minWeight[i], maxWeight[i]);
    for (const { coefficients, costs, turnover, share, bounds } of rows) {
      // Taking the wealth, Σx, off both sides of the budget leaves the paper's own sparse row for cash.
      const off = bounds === 'cash' ? 1 : 0;
      const terms = assets.flatMap((i) => [
        [i, coefficients[i] - off],
        [p(i), costs * down[i] + turnover - coefficients[i]],
        [q(i), costs * up[i] + turnover + coefficients[i]],
      ]);
      this.limit([[n, -off], ...terms], -Infinity, share - off);
    }
  }

  /** Rows are scaled to length 1, so that a long one does not set the step size for all. */
  private limit(terms: readonly number[][], least: number, most: number): void {
    const length = Math.sqrt(terms.reduce((sum, [, value]) => sum + value * value, 0)) || 1;
    for (const sign of [1, -1]) {
      const share = sign > 0 ? least : most;
      if (!Number.isFinite(share)) continue;
      for (const [column, value] of terms)
        if (value !== 0) this.entries.push([this.shares.length, column, (sign * value) / length]);
      this.shares.push((-sign * share) / length);
    }
  }
}

/** A: `carried` rows that pick out x, to equal B u, and then the limits. */
export class StageMatrix implements Operator {
  readonly rows: number;
  private readonly sparse: SparseMatrix;
  private readonly shares: Float64Array;

  constructor(
    private readonly assets: number,
    readonly columns: number,
    private readonly carried: number,
    { shares, entries }: Pick<LimitRows, 'shares' | 'entries'>,
  ) {
    this.rows = carried + shares.length;
    this.shares = Float64Array.from(shares);
    this.sparse = new SparseMatrix(
      this.rows,
      columns,
      entries.map(([i, j, value]) => [carried + i, j, value]),
    );
  }

  addProduct(scale: number, x: Float64Array, out: Float64Array): void {
    const { assets, carried, shares } = this;
    for (let i = 0; i < carried; i++) out[i] += scale * x[i];
    if (shares.length === 0) return;
    this.sparse.addProduct(scale, x, out);
    let wealth = 0;
    for (let i = 0; i <= assets; i++) wealth += x[i];
    for (let k = 0; k < shares.length; k++) out[carried + k] += scale * shares[k] * wealth;
  }

  addTransposedProduct(scale: number, y: Float64Array, out: Float64Array): void {
    const { assets, carried, shares } = this;
    for (let i = 0; i < carried; i++) out[i] += scale * y[i];
    if (shares.length === 0) return;
    this.sparse.addTransposedProduct(scale, y, out);
    let price = 0;
    for (let k = 0; k < shares.length; k++) price += shares[k] * y[carried + k];
    for (let i = 0; i <= assets; i++) out[i] += scale * price;
  }
}

/** B: the stage before's x - p + q grown by this period's returns, and its cash after paying for the trades. */
export class CarryMatrix implements Operator {
  readonly columns: number;
  /** This period's gross returns less 1 + cashRate. */
  excess: Float64Array;

  constructor(
    private readonly portfolio: Portfolio,
    readonly rows: number,
  ) {
    this.excess = new Float64Array(portfolio.model.assets.length);
    this.columns = 3 * this.excess.length + 1;
  }

  addProduct(scale: number, u: Float64Array, out: Float64Array): void {
    const { costs, cashRate } = this.portfolio;
    const n = costs.up.length;
    let cash = u[n];
    for (let i = 0; i < n; i++) {
      const p = u[n + 1 + i];
      const q = u[2 * n + 1 + i];
      out[i] += scale * (1 + cashRate + this.excess[i]) * (u[i] - p + q);
      cash += (1 - costs.down[i]) * p - (1 + costs.up[i]) * q;
    }
    out[n] += scale * (1 + cashRate) * cash;
  }

  addTransposedProduct(scale: number, y: Float64Array, out: Float64Array): void {
    const { costs, cashRate } = this.portfolio;
    const n = costs.up.length;
    const cash = scale * (1 + cashRate) * y[n];
    for (let i = 0; i < n; i++) {
      const asset = scale * (1 + cashRate + this.excess[i]) * y[i];
      out[i] += asset;
      out[n + 1 + i] += (1 - costs.down[i]) * cash - asset;
      out[2 * n + 1 + i] += asset - (1 + costs.up[i]) * cash;
    }
    out[n] += cash;
  }
}
