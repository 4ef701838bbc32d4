import type { Draft } from '../../portfolio/allocation/result.js';
import { groupWeights } from '../../portfolio/settings/groups.js';
import { formatPercent } from '../../text/numbers.js';

/** A header and a row for each group; null without groups. */
export function groupTable(allocation: Draft): string[][] | null {
  const rows = groupWeights(allocation).map(({ name, weight }) => [name, formatPercent(weight, 2)]);
  return rows.length > 0 ? [['Group', 'Weight'], ...rows] : null;
}
