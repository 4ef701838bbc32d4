import * as kernels from '../../kernels.generated.js';
import type { Random } from '../../../numeric/random.js';
import { PeriodLoss } from '../../problem/period-loss.js';
import type { WealthTable } from '../../wealth/wealth-value.js';
import type { Continuation } from './continuation.js';

export class PathTools extends kernels.PathTools {
  declare readonly continuation: Continuation<WealthTable>;

  constructor(continuation: Continuation<WealthTable>) {
    const { arena, table, setup } = continuation;
    super(arena, { continuation, table, loss: new PeriodLoss(setup.market, table.valueAt(1)) });
  }

  beginPath(random: Random, mirrored: boolean): void {
    this.continuation.setup.market.stream.take(random);
    this.mirrored = mirrored;
  }

  /** The objective of an investor who trades free of cost. */
  withoutRegret(): number {
    const { utilities, utilityWeights } = this.continuation.setup.portfolio;
    return -this.table.laterValue(0, 1) - utilities.reduce((sum, { offset }, t) => sum + utilityWeights[t] * offset, 0);
  }
}
