import { sum } from '../../numeric/statistics.js';
import type { Allocation } from '../../portfolio/allocation/result.js';
import { formatPercent } from '../../text/numbers.js';

const MOST_ROWS = 8;
const VISIBLE_WEIGHT = 0.005;

export function stabilityInWords({ stability, gap }: Allocation): string {
  const caveat = gap ? 'That speaks only of the model, which is itself an estimate.' : 'The model is only an estimate.';
  if (!stability)
    return `${caveat} To see how far the weights depend on the history, give the data and --resamples 20.`;
  const { resamples, failed, moved } = stability;
  return (
    `${caveat} Refitted to ${resamples} resampled histories, the plan puts ${formatPercent(moved, 0)} of wealth ` +
    `elsewhere on average.${failed > 0 ? ` ${failed} more gave no plan.` : ''}`
  );
}

/** The weights that vary most, under a header; null if none varies. */
export function stabilityTable(
  { assets, holdings, cash, stability }: Allocation,
  all: boolean = false,
): string[][] | null {
  if (!stability) return null;
  const wealth = sum(holdings) + cash;
  const rows = [...holdings, cash]
    .map((money, i) => {
      const [weight, { low, high }] = [money / wealth, stability.weights[i] ?? stability.cash];
      const range = `${formatPercent(low, 0)} to ${formatPercent(high, 0)}`;
      const cells = [assets[i] ?? '(cash)', formatPercent(weight, 0), range];
      return { cells, spread: Math.max(high, weight) - Math.min(low, weight) };
    })
    .filter(({ spread }) => spread >= VISIBLE_WEIGHT)
    .sort((a, b) => b.spread - a.spread)
    .slice(0, all ? undefined : MOST_ROWS);
  return rows.length === 0
    ? null
    : [['Least certain', 'Weight', 'In 8 of 10 resamples'], ...rows.map(({ cells }) => cells)];
}
