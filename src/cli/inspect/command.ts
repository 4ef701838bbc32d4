import type { Command } from 'commander';
import { InputError } from '../../errors.js';
import type { ReturnTable } from '../../input/table.js';
import { addHoldingsFlags, type HoldingsFlags } from '../allocate/holdings-flags.js';
import { addAllFlag, type AllFlag } from '../flags/all-flag.js';
import { addDataFlags, loadTable, type DataFlags } from '../flags/data-flags.js';
import { printJson, printText } from '../io/output.js';

interface InspectFlags extends AllFlag, DataFlags, HoldingsFlags {
  readonly holdings?: string;
  readonly json?: boolean;
}

const MOST_ROWS_SHOWN = 20;

async function printAssets(table: ReturnTable, showsAll: boolean): Promise<void> {
  const { assetTable } = await import('../../report/inspect/assets.js');
  const { textTable } = await import('../../text/text-table.js');
  const most = showsAll ? Infinity : MOST_ROWS_SHOWN;
  printText(textTable(assetTable(table, most)));
  if (table.assets.length > most) printText(`... and ${table.assets.length - most} more; --all shows them.`);
}

async function describeTable(table: ReturnTable): Promise<object> {
  const { describeReturns } = await import('../../input/series/describe.js');
  const { assets, dates } = table;
  const descriptions = table.returns.map(describeReturns);
  return {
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
  };
}

async function inspect(paths: string[], flags: InspectFlags): Promise<void> {
  if (paths.length === 0 && flags.holdings === undefined)
    throw new InputError('Name a file of prices or returns, or give --holdings FILE.');
  const table = paths.length > 0 ? await loadTable(paths, flags) : undefined;
  if (table && !flags.json) await printAssets(table, flags.all ?? false);
  const document = table && flags.json ? await describeTable(table) : {};
  if (flags.holdings === undefined) return flags.json ? printJson(document) : undefined;

  const { holdingsText, loadHoldings } = await import('./holdings.js');
  const most = flags.json ? 0 : flags.all ? Infinity : MOST_ROWS_SHOWN;
  if (table && !flags.json) printText('');
  const holdings = await loadHoldings(flags.holdings, table, flags, most);
  if (flags.json) printJson({ ...document, holdings });
  else printText(holdingsText(holdings, most));
}

export function registerInspect(program: Command): void {
  const command = program
    .command('inspect')
    .description('Show how files of prices, returns or holdings are read')
    .argument('[data...]', 'CSV or .xlsx files, joined by date; - is standard input')
    .option('--holdings <file>', 'show how these positions are read, and matched to the data if any')
    .option('--json', 'print one JSON document');
  addDataFlags(addHoldingsFlags(addAllFlag(command))).action(inspect);
}
