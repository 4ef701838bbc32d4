import { vi } from 'vitest';
import { allocate, type Allocation, type PortfolioSettings, type ReturnModel } from '../../src/index.js';
import * as methods from '../../src/portfolio/methods/load-method.js';

/** What `allocate` says of a method that answers with these holdings, in money, however bad they are. */
export async function allocateAt(
  holdings: readonly number[],
  model: ReturnModel,
  start: { readonly holdings: readonly number[]; readonly cash: number },
  settings: PortfolioSettings,
): Promise<Allocation> {
  const spy = vi.spyOn(methods, 'loadMethod').mockResolvedValue(async ({ periods, wealth }) => {
    const today = holdings.map((money, i) => (money - start.holdings[i]) / wealth);
    const trades = Array.from({ length: periods }, (_, t) => (t === 0 ? today : today.map(() => 0)));
    const plan = { initial: start.holdings.map((money) => money / wealth), initialCash: start.cash / wealth, trades };
    return { plan, status: 'converged', iterations: 1, seconds: 0, warnings: [] };
  });
  try {
    return await allocate(model, start, settings, { method: 'sddp', threads: 1, samples: 4 });
  } finally {
    spy.mockRestore();
  }
}
