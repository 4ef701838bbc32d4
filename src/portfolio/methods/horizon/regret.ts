import type { Random } from '../../../numeric/random.js';
import * as kernels from '../../kernels.generated.js';
import type { Estimator } from '../../planning/tree-estimator.js';
import type { Position } from '../../problem/ledger.js';
import { openingPosition, type Plan } from '../../problem/plan.js';
import { positionIn } from '../../walk/paths.js';
import type { Policy } from '../../walk/walk.js';
import type { PathTools } from './path-tools.js';
import type { ShadowMarket } from './shadow-market.js';

/**
 * The objective along one path, as minus the cost-free value of today's wealth plus each period's regret:
 * V_t(W_t) - E V_{t+1}(W_{t+1}). The sum telescopes whatever V is, and its terms have almost no noise.
 */
export class Regret extends kernels.Regret implements Estimator {
  declare readonly tools: PathTools;
  private readonly position: Position;
  private readonly opening: Position;
  private readonly start: number;

  constructor(
    tools: PathTools,
    plan: Plan,
    private readonly policy: Policy,
    shadow: ShadowMarket | null = null,
  ) {
    const { market, portfolio } = tools.continuation.setup;
    const position = positionIn(market, portfolio);
    const { band = null, fixed = null } = policy.inKernels ?? {};
    super(market.arena, {
      ...{ tools, shadow, band, fixed, holdings: position.inKernels },
      ...{ trades: market.vector(), drawn: market.createState() },
    });
    [this.position, this.opening, this.start] = [position, openingPosition(plan, portfolio), tools.withoutRegret()];
  }

  branch(random: Random, mirrored: boolean): number {
    this.tools.beginPath(random, mirrored);
    this.position.holdings.set(this.opening.holdings);
    this.cash = this.opening.cash;
    return this.start + this.walk();
  }

  askPolicy(period: number): number {
    this.position.cash = this.cash;
    const { trades, breach = 0 } = this.policy.decide(period, this.state, this.position);
    this.trades.data.set(trades);
    return breach;
  }
}
