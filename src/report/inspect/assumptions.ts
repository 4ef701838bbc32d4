import { formatPercent } from '../../text/numbers.js';

/** Yearly figures by asset. The means are arithmetic. */
export type AssumedFigures = { assets: string[]; means: number[]; volatilities: number[]; correlations: number[][] };

/** The most assets whose correlations fit a terminal. */
const MOST_CORRELATED = 8;

/** What was read of the assumptions, header first. */
export function assumptionsTable({ assets, means, volatilities, correlations }: AssumedFigures): string[][] {
  const shown = assets.length > MOST_CORRELATED ? [] : assets;
  const rows = assets.map((asset, i) => [
    ...[asset, formatPercent(means[i], 2), formatPercent(volatilities[i], 2)],
    ...shown.map((_, j) => correlations[i][j].toFixed(2)),
  ]);
  return [['Asset', 'Mean/year', 'Volatility', ...shown], ...rows];
}
