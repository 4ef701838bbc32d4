import type { Vector } from '../../../numeric/arena.js';
import type { Random } from '../../../numeric/random.js';
import type { MarketState } from '../../../returns/models/market.js';
import type { Estimator } from '../../planning/tree-estimator.js';
import type { Position } from '../../problem/ledger.js';
import { openingPosition, type Plan } from '../../problem/plan.js';
import { ModelWalk } from '../../walk/paths.js';
import type { Move, Observer, Path, Policy, Walk } from '../../walk/walk.js';
import type { PathTools } from './path-tools.js';
import type { ShadowMarket } from './shadow-market.js';

/**
 * The objective along one path, as minus the cost-free value of today's wealth plus each period's regret:
 * V_t(W_t) - E V_{t+1}(W_{t+1}). The sum telescopes whatever V is, and its terms have almost no noise.
 */
export class Regret implements Estimator, Path, Observer {
  /** The last path's regret, less that of the shadow market. */
  excess: number = 0;
  /** The largest breach of a limit on it, while money was left. */
  breach: number = 0;
  readonly first: MarketState;
  readonly flows: readonly number[];
  protected readonly walk: ModelWalk<Path>;
  /** The holdings that bear the period's risk. */
  protected exposure: Vector;
  private readonly opening: Position;
  private readonly drawn: MarketState;
  private readonly start: number;
  protected regret: number = 0;
  /** The likelihood ratio of the path so far. */
  protected ratio: number = 1;

  constructor(
    protected readonly tools: PathTools,
    plan: Plan,
    private readonly policy: Policy,
    private readonly shadow?: ShadowMarket,
  ) {
    const { setup } = tools.continuation;
    const { market, portfolio } = setup;
    [this.first, this.flows, this.drawn] = [market.today, portfolio.cashFlows, market.createState()];
    this.walk = new ModelWalk<Path>(setup, this, this);
    this.exposure = this.walk.holdings;
    this.opening = openingPosition(plan, portfolio);
    const offsets = portfolio.utilities.reduce((sum, { offset }, t) => sum + portfolio.utilityWeights[t] * offset, 0);
    this.start = -tools.table.laterValue(0, 1) - offsets;
  }

  branch(random: Random, mirrored: boolean): number {
    this.tools.continuation.setup.market.stream.take(random);
    this.tools.mirrored = mirrored;
    this.excess = this.breach = this.regret = 0;
    this.ratio = 1;
    this.walk.begin(this.opening).follow(this.policy);
    return this.start + this.regret;
  }

  traded({ period, state, wealth, position }: Walk, { breach = 0 }: Move): boolean {
    const { tools, shadow, flows, ratio } = this;
    const { ledger } = tools.continuation.setup;
    const { holdings } = this.walk;
    if (wealth > 0) this.breach = Math.max(this.breach, breach);
    const loss = tools.measure(period, state, holdings, ledger.sureWealth(position) + flows[period]);
    this.regret += ratio * (tools.table.laterValue(period, wealth) + loss);
    if (shadow) this.excess += ratio * (loss - shadow.leastLoss(period, state, wealth));
    return period + 1 === flows.length;
  }

  next(state: MarketState): MarketState {
    const { tools, shadow, drawn } = this;
    const step = shadow ? tools.drawAtIdeal(state, drawn) : tools.drawAsMeasured(state, drawn, this.exposure);
    if (shadow) this.excess += this.ratio * shadow.advance(drawn);
    this.ratio *= step;
    return drawn;
  }
}
