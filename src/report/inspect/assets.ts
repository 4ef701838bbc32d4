import { describeReturns } from '../../input/series/describe.js';
import type { ReturnTable } from '../../input/table.js';
import { formatPercent } from '../../text/numbers.js';

/** What was read of the first `most` assets, header first. */
export function assetTable(table: ReturnTable, most: number): string[][] {
  const { assets, dates, periodsPerYear, lastPrices } = table;
  const percent = (value: number | null, scale: number = 1): string =>
    value === null ? '-' : formatPercent(scale * value);
  const when = (period: number | null): string => (period === null ? '-' : (dates?.[period] ?? String(period + 1)));
  const rows = assets.slice(0, most).map((asset, index) => {
    const { observations, first, last, mean, deviation, worst, best } = describeReturns(table.returns[index]);
    const price = lastPrices ? [lastPrices[index] > 0 ? String(Number(lastPrices[index].toPrecision(7))) : '-'] : [];
    const yearly = [percent(mean, periodsPerYear), percent(deviation, Math.sqrt(periodsPerYear))];
    return [asset, String(observations), when(first), when(last), ...yearly, percent(worst), percent(best), ...price];
  });
  const header = ['Asset', 'Returns', 'First', 'Last', 'Mean/year', 'Volatility', 'Worst', 'Best'];
  return [lastPrices ? [...header, 'Last price'] : header, ...rows];
}
