import type { Vector } from '../../numeric/arena.js';
import type { Random } from '../../numeric/random.js';
import type { Market, MarketState } from '../../returns/models/market.js';
import type { Ledger, Position } from '../problem/ledger.js';
import type { Portfolio } from '../problem/problem.js';
import { Walk, type Observer, type Path } from './walk.js';
import { Holdings } from '../kernels.generated.js';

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

  constructor(
    { market, ledger, portfolio }: { market: Market; ledger: Ledger; portfolio: Portfolio },
    path: Kind,
    observer?: Observer,
  ) {
    const position = positionIn(market, portfolio);
    super(ledger, position, path, observer);
    this.holdings = position.inKernels.money;
  }
}

/** An empty position in the market's arena. */
export function positionIn(market: Market, { costs, fee, shortFee }: Portfolio): Position & { inKernels: Holdings } {
  const { arena, length } = market;
  const inKernels = new Holdings(arena, {
    ...{ length, fee, rates: costs.layOut(arena, length) },
    shortFee: shortFee.some(Boolean) ? market.vector(shortFee) : null,
  });
  return { holdings: inKernels.money.data.subarray(0, market.assetCount), cash: 0, inKernels };
}
