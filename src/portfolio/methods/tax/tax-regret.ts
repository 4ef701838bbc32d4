import type { Vector } from '../../../numeric/arena.js';
import type { Random } from '../../../numeric/random.js';
import type { MarketState } from '../../../returns/models/market.js';
import type { Estimator } from '../../planning/tree-estimator.js';
import { netExposure, netWealthOf, type Position } from '../../problem/ledger.js';
import { openingPosition, type Plan } from '../../problem/plan.js';
import { ModelWalk } from '../../walk/paths.js';
import type { Observer, Path, Policy, Walk } from '../../walk/walk.js';
import type { PathTools } from '../horizon/path-tools.js';

/**
 * The sum that `Regret` takes, for wealth after tax. Each period's expectation takes that wealth to be linear in the returns,
 * and the path then adds what this missed. A target is tracked before tax: there, trades pay their tax less the worth of
 * the later tax that they remove.
 */
export class TaxRegret implements Estimator, Path, Observer {
  readonly first: MarketState;
  readonly flows: readonly number[];
  private readonly walk: ModelWalk<Path>;
  private readonly opening: Position;
  private readonly start: number;
  private readonly drawn: MarketState;
  /** The holdings that bear the period's risk. */
  private readonly exposure: Vector;
  private regret: number = 0;
  /** The likelihood ratio of the path so far. */
  private ratio: number = 1;
  /** The wealth from which this period began, and under a target the tax that was then still to come. */
  private before: number = 1;
  private toCome: number = 0;
  private sure: number = 0;

  constructor(
    private readonly tools: PathTools,
    plan: Plan,
    private readonly policy: Policy,
  ) {
    const { setup } = tools.continuation;
    const { market, portfolio } = setup;
    [this.first, this.flows, this.drawn] = [market.today, portfolio.cashFlows, market.createState()];
    this.walk = new ModelWalk<Path>(setup, this, this);
    this.exposure = market.vector();
    this.opening = openingPosition(plan, portfolio);
    this.start = tools.withoutRegret();
  }

  branch(random: Random, mirrored: boolean): number {
    this.tools.beginPath(random, mirrored);
    [this.regret, this.ratio] = [0, 1];
    this.walk.repeat(this.opening, this.policy);
    return this.start + this.regret;
  }

  next(state: MarketState): MarketState {
    this.ratio *= this.tools.drawAsMeasured(state, this.drawn, this.exposure);
    return this.drawn;
  }

  traded({ period, state, position }: Walk): boolean {
    const { tools, exposure } = this;
    const { ledger, portfolio } = tools.continuation.setup;
    if (period === 0) [this.before, this.toCome] = [1, taxToCome({ ...position, book: portfolio.book })];
    if (portfolio.targetWeights) {
      exposure.data.set(position.holdings);
      this.sure = ledger.sureWealth(position) + this.toCome - taxToCome(position);
    } else {
      netExposure(position, exposure);
      this.sure = ledger.sureWealth(position) - position.book!.owed + this.flows[period];
    }
    const loss = tools.measure(period, state, exposure, this.sure);
    this.regret += this.ratio * (tools.table.laterValue(period, this.before) + loss);
    return false;
  }

  passed({ period, state, position, wealth }: Walk): void {
    const { table, continuation } = this.tools;
    const { value } = table;
    const { market, portfolio } = continuation.setup;
    if (portfolio.targetWeights) return void ([this.before, this.toCome] = [wealth, taxToCome(position)]);
    this.before = netWealthOf(position);
    value.time = period;
    this.regret +=
      this.ratio * (value.read(this.sure + market.arena.dot(state.excess, this.exposure)) - value.read(this.before));
  }
}

function taxToCome({ book }: Position): number {
  return book!.rules.deferral[book!.period] * book!.taxOnAll(true);
}
