import type { MarketState } from '../../returns/models/market.js';
import { wealthOf, type Entered, type Ledger, type Position } from '../problem/ledger.js';
import type { BandPolicy, FixedTrades } from '../kernels.generated.js';

export interface Move {
  readonly trades: ArrayLike<number>;
  /** Leaves the cash along with the trades. */
  readonly spending?: number;
  /** How far the trades still leave a limit breached, as a share of the starting wealth. */
  readonly breach?: number;
  /** True to take the tax losses that can be had by selling and buying straight back. */
  readonly renews?: boolean;
  /** Where the policy has entered its trades in a copy of the book. It serves only while `trades` is that same array. */
  readonly entered?: Entered;
}

/** Chooses from what is known as a period begins. Its move is valid until the next call. */
export interface Policy<State = MarketState> {
  decide(period: number, state: State, position: Position): Move;
  /** What makes the same moves after today without leaving the kernels. Fixed trades do where they are within all limits. */
  readonly inKernels?: { readonly band?: BandPolicy; readonly fixed?: FixedTrades };
}

/** What a period leaves known. It holds at least that period's returns above the cash rate. */
interface Returns {
  readonly excess: { readonly data: ArrayLike<number> };
}

/** One future, drawn or historical. */
export interface Path<State = MarketState> {
  readonly first: State;
  /** Money in (+) or out (-) at the end of each period. */
  readonly flows: readonly number[];
  next(state: State, period: number): State;
}

/** Either call ends the walk by returning true. */
export interface Observer<State extends Returns = MarketState> {
  /** After a period's trades. */
  traded?(walk: Walk<State>, move: Move, costs: number): boolean | void;
  /** After its returns and flow, when the walk stands at the next period. */
  passed?(walk: Walk<State>): boolean | void;
}

/** Follows a policy along a path, through the ledger, and tells an observer. */
export class Walk<State extends Returns = MarketState> {
  period: number = 0;
  state: State;
  /** Before the period's trades. */
  wealth: number = 0;
  private firstMove?: Move;

  constructor(
    private readonly ledger: Ledger,
    readonly position: Position,
    readonly path: Path<State>,
    private readonly observer: Observer<State> = {},
  ) {
    this.state = path.first;
  }

  /** Stands at the path's start, or where another walk does, so as to branch off it. */
  begin({ holdings, cash, book }: Position, period: number = 0, state: State = this.path.first): this {
    this.position.holdings.set(holdings);
    this.position.cash = cash;
    this.position.book = book?.copy();
    this.period = period;
    this.state = state;
    this.wealth = wealthOf(this.position);
    return this;
  }

  follow(policy: Policy<State>): void {
    while (this.step(policy.decide(this.period, this.state, this.position)));
  }

  /** From one opening under one policy, again and again. Today's move is then always the same, so it is worked out once. */
  repeat(opening: Position, policy: Policy<State>): void {
    const { ledger, position } = this.begin(opening);
    if (!this.firstMove) {
      const move = policy.decide(0, this.state, position);
      const trades = Float64Array.from(move.trades);
      this.firstMove = {
        ...move,
        trades,
        entered: position.book && ledger.enter(position.book, trades, move.renews ?? false, false),
      };
    }
    if (this.step(this.firstMove)) this.follow(policy);
  }

  async followAwaiting(decide: (...known: Parameters<Policy<State>['decide']>) => Promise<Move>): Promise<void> {
    while (this.step(await decide(this.period, this.state, this.position)));
  }

  /** Like `pass`, it returns whether the walk goes on. */
  trade(move: Move): boolean {
    const costs = this.ledger.trade(this.position, move.trades, move.spending, move.renews, move.entered);
    return !this.observer.traded?.(this, move, costs);
  }

  pass(): boolean {
    const { path, position } = this;
    this.state = path.next(this.state, this.period);
    this.ledger.advance(position, this.state.excess.data, path.flows[this.period++]);
    this.wealth = wealthOf(position);
    return !this.observer.passed?.(this) && this.period < path.flows.length;
  }

  private step(move: Move): boolean {
    return this.trade(move) && this.pass();
  }
}
