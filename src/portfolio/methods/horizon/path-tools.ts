import * as kernels from '../../kernels.generated.js';
import { PeriodLoss } from '../../problem/period-loss.js';
import type { WealthTable } from '../../wealth/wealth-value.js';
import type { Continuation } from './continuation.js';

export class PathTools extends kernels.PathTools {
  declare readonly continuation: Continuation<WealthTable>;

  constructor(continuation: Continuation<WealthTable>) {
    const { arena, table, setup } = continuation;
    super(arena, { continuation, table, loss: new PeriodLoss(setup.market, table.valueAt(1)) });
  }
}
