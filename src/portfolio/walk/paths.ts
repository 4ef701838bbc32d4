import type { Vector } from '../../numeric/arena.js';
import type { Random } from '../../numeric/random.js';
import type { Market, MarketState } from '../../returns/models/market.js';
import type { Ledger } from '../problem/ledger.js';
import { Walk, type Observer, type Path } from './walk.js';

/** A model's future: as expected, or drawn once `random` is set. */
export class ModelPath implements Path {
  readonly first: MarketState;
  random?: Random;
  /** True on the second path of an antithetic pair. */
  mirrored: boolean = false;
  /** Among the branches from one node. An odd one mirrors the one before, where the model allows it. */
  branch: number = 0;
  private readonly states: MarketState[] = [];

  constructor(
    private readonly market: Market,
    readonly flows: readonly number[],
  ) {
    this.first = market.today;
  }

  next(from: MarketState): MarketState {
    const { market, random, branch, states } = this;
    const to = (states[from === states[0] ? 1 : 0] ??= market.createState());
    if (!random) market.expect(from, to);
    else market.drawPaired(from, random, branch, to);
    if (this.mirrored && market.normal && branch % 2 === 0) market.mirror(from, to);
    return to;
  }
}

/** A walk whose holdings the kernels can read. */
export class ModelWalk<Kind extends Path = ModelPath> extends Walk {
  declare readonly path: Kind;
  readonly holdings: Vector;

  constructor({ market, ledger }: { market: Market; ledger: Ledger }, path: Kind, observer?: Observer) {
    const holdings = market.vector();
    super(ledger, { holdings: holdings.data.subarray(0, market.assetCount), cash: 0 }, path, observer);
    this.holdings = holdings;
  }
}
