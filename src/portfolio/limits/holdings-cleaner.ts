import type { Arena } from '../../numeric/arena.js';
import type { Plan } from '../problem/plan.js';
import type { Portfolio } from '../problem/problem.js';
import { allowsLeverage } from '../terms/combine.js';
import { Projection } from './projection.js';

/** Trades and left-over holdings below this share of wealth (0.1 basis point) are dust. */
export const DUST = 1e-5;
const EXACT = 1e-12;

/** Turns a solver's holdings into ones to act on: within every limit, and without dust. */
export class HoldingsCleaner {
  readonly projection: Projection;

  constructor(
    arena: Arena,
    private readonly portfolio: Portfolio,
    private readonly freeSplit: boolean = portfolio.held === null,
  ) {
    this.projection = new Projection(arena, portfolio, freeSplit);
  }

  clean(target: ArrayLike<number>, held: ArrayLike<number>, wealth: number): Float64Array {
    const { length } = this.portfolio.model.assets;
    const [holdings, clean] = [new Float64Array(length), new Float64Array(length)];
    const dust = DUST * Math.abs(wealth);
    for (let i = 0; i < length; i++) holdings[i] = target[i];
    this.projection.held.data.set(held);
    // A repair that has to move many assets can leave new dust, which the second pass removes.
    for (let pass = 0, met = false; pass < 2; pass++) {
      const [resting, atLimit]: number[][] = [[], []];
      let isDusty = false;
      for (let i = 0; i < length; i++) {
        const z = holdings[i];
        clean[i] = Math.abs(z - held[i]) < dust ? held[i] : Math.abs(z) < dust ? 0 : z;
        isDusty ||= clean[i] !== z;
        if (clean[i] === held[i] || clean[i] === 0) resting.push(i);
        else if (this.isAtLimit(i, clean[i], held[i], wealth)) atLimit.push(i);
      }
      if (met && !isDusty) break;
      met = [resting.concat(atLimit), resting].some((pinned) => this.project(clean, wealth, pinned) <= EXACT);
      if (!met) this.project(holdings, wealth, []);
      holdings.set(this.projection.holdings.data.subarray(0, length));
    }
    return holdings;
  }

  cleanToday(target: ArrayLike<number>): Float64Array {
    return this.clean(target, this.portfolio.held ?? new Float64Array(this.portfolio.model.assets.length), 1);
  }

  private isAtLimit(i: number, z: number, held: number, wealth: number): boolean {
    const { minWeight, maxWeight, buyLimit, sellLimit } = this.portfolio;
    return (
      z >= maxWeight[i] * wealth || z <= minWeight[i] * wealth || z === held + buyLimit[i] || z === held - sellLimit[i]
    );
  }

  private project(target: Float64Array, wealth: number, pinned: readonly number[]): number {
    const { data } = this.projection.holdings;
    data.set(target);
    if (this.freeSplit && allowsLeverage(this.portfolio)) data[target.length] = purchasesOnCredit(target);
    return this.projection.project(wealth, pinned);
  }
}

/** What holdings reached from a free split of wealth 1 must buy at a cost. */
export function purchasesOnCredit(holdings: Float64Array): number {
  const excess = holdings.reduce((long, z) => long + Math.max(0, z), 0) - 1;
  return excess > 1e-13 ? excess : 0;
}

/** The first position and today's trades that lead to `holdings`. */
export function openingOf(portfolio: Portfolio, holdings: Float64Array): Plan {
  const initial = Array.from(portfolio.held ?? holdings.map((z) => Math.max(0, z)));
  const trades = initial.map((held, i) => holdings[i] - held);
  if (portfolio.held === null && allowsLeverage(portfolio)) {
    const { costs, tradeLimit } = portfolio;
    let left = purchasesOnCredit(holdings);
    // The cheapest assets, and among them the largest holdings, carry the purchases: few trades, and no dust.
    for (const i of initial.map((_, i) => i).sort((a, b) => costs.up[a] - costs.up[b] || holdings[b] - holdings[a])) {
      const purchase = Math.min(left, initial[i], tradeLimit[i]);
      trades[i] += purchase;
      initial[i] -= purchase;
      left = left - purchase > 1e-13 ? left - purchase : 0;
    }
  }
  return { initial, initialCash: initial.reduce((cash, held) => cash - held, 1), trades: [trades] };
}
