import type { Flow } from '../settings/flows.js';
import type { ResolvedSettings } from '../settings/table.js';

type Flows = Pick<ResolvedSettings, 'deposit' | 'withdraw' | 'inflation'>;

/** Times that differ by less than this many periods are the same. */
const ROUNDING = 1e-9;

/** What one unit of today's money is expected to become after so many of the plan's periods. */
export function priceLevel({ inflation }: Pick<Flows, 'inflation'>, periods: number): number {
  return (1 + inflation) ** periods;
}

/** Deposits less withdrawals from one time to another, at the prices of the later. Times count the plan's periods. */
export function flowBetween(
  settings: Flows,
  start: number,
  end: number,
  counts: (flow: Flow) => boolean = () => true,
): number {
  const paid = (flow: Flow): number => {
    const { amount, from, to, fixed } = flow;
    const isDue = from <= end + ROUNDING && (from > start + ROUNDING || start === 0);
    const times = from === to ? Number(isDue) : Math.max(0, Math.min(to, end) - Math.max(from, start));
    return times > ROUNDING && counts(flow) ? (amount || 0) * times * (fixed ? 1 : priceLevel(settings, end)) : 0;
  };
  const total = (flows: readonly Flow[]): number => flows.reduce((sum, flow) => sum + paid(flow), 0);
  return total(settings.deposit) - total(settings.withdraw);
}
