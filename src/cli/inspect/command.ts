import type { Command } from 'commander';
import type { ReturnTable } from '../../input/table.js';
import { formatPercent } from '../../text/numbers.js';
import { addDataFlags, loadTable, type DataFlags } from '../flags/data-flags.js';
import { printJson, printText } from '../io/output.js';

const MOST_ROWS_SHOWN = 40;

async function printAssets(table: ReturnTable, showsAll: boolean): Promise<void> {
  const { describeReturns } = await import('../../input/series/describe.js');
  const { textTable } = await import('../../text/text-table.js');
  const { assets, dates, periodsPerYear, lastPrices } = table;
  const percent = (value: number | null, scale: number = 1): string =>
    value === null ? '-' : formatPercent(scale * value);
  const when = (period: number | null): string => (period === null ? '-' : (dates?.[period] ?? String(period + 1)));
  const shown = showsAll ? assets : assets.slice(0, MOST_ROWS_SHOWN);
  const rows = shown.map((asset, index) => {
    const { observations, first, last, mean, deviation, worst, best } = describeReturns(table.returns[index]);
    const price = lastPrices ? [lastPrices[index] > 0 ? String(Number(lastPrices[index].toPrecision(7))) : '-'] : [];
    const yearly = [percent(mean, periodsPerYear), percent(deviation, Math.sqrt(periodsPerYear))];
    return [asset, String(observations), when(first), when(last), ...yearly, percent(worst), percent(best), ...price];
  });
  const header = ['Asset', 'Returns', 'First', 'Last', 'Mean/year', 'Volatility', 'Worst', 'Best'];
  printText(textTable([lastPrices ? [...header, 'Last price'] : header, ...rows]));
  if (shown.length < assets.length) printText(`... and ${assets.length - shown.length} more; --all shows them.`);
}

async function printDocument(table: ReturnTable): Promise<void> {
  const { describeReturns } = await import('../../input/series/describe.js');
  const { assets, dates } = table;
  const descriptions = table.returns.map(describeReturns);
  printJson({
    assets,
    values: table.values,
    periods: table.returns[0].length,
    firstDate: dates?.[0] ?? null,
    lastDate: dates?.at(-1) ?? null,
    periodsPerYear: table.periodsPerYear,
    observations: descriptions.map(({ observations }) => observations),
    mean: descriptions.map(({ mean }) => mean),
    lastPrices: table.lastPrices?.map((price) => (price > 0 ? price : null)) ?? null,
    outliers: (table.outliers ?? []).map(({ asset, period, value }) => ({
      asset: assets[asset],
      period: period + 1,
      date: dates?.[period] ?? null,
      return: value,
    })),
    summary: table.summary,
    warnings: table.warnings,
  });
}

export function registerInspect(program: Command): void {
  const command = program
    .command('inspect')
    .description('Show how files of prices or returns are read')
    .argument('<data...>', 'CSV or .xlsx files, joined by date; - is standard input')
    .option('--all', `list every asset, not only the first ${MOST_ROWS_SHOWN}`)
    .option('--json', 'print one JSON document');
  addDataFlags(command).action(async (paths: string[], flags: DataFlags & { all?: boolean; json?: boolean }) => {
    const table = await loadTable(paths, flags);
    await (flags.json ? printDocument(table) : printAssets(table, flags.all ?? false));
  });
}
