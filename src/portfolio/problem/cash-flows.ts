import type { ResolvedSettings } from '../settings/table.js';

type Recurring = Pick<ResolvedSettings, 'deposit' | 'withdraw' | 'inflation'>;

/** What one unit of today's money has become after so many of the plan's periods. */
export function priceLevel({ inflation }: Recurring, periods: number): number {
  return (1 + inflation) ** periods;
}

/** A period's deposit less its withdrawal, at the prices that hold after so many periods. */
export function recurringFlow(settings: Recurring, periods: number): number {
  const net = settings.deposit - settings.withdraw;
  return net === 0 ? 0 : net * priceLevel(settings, periods);
}
