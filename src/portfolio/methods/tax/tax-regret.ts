import type { Vector } from '../../../numeric/arena.js';
import { netExposure, netWealthOf, type Position } from '../../problem/ledger.js';
import type { Walk } from '../../walk/walk.js';
import { Regret } from '../horizon/regret.js';

/**
 * The same sum of regrets for wealth after tax. Each period's expectation takes that wealth to be linear in the returns,
 * and the path then adds what this missed. A target is tracked before tax: there, trades pay their tax less the worth of
 * the later tax that they remove.
 */
export class TaxRegret extends Regret {
  protected override exposure: Vector = this.tools.continuation.setup.market.vector();
  /** The wealth from which this period began, and under a target the tax that was then still to come. */
  private before: number = 1;
  private toCome: number = 0;
  private sure: number = 0;

  override traded({ period, state, position }: Walk): boolean {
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
