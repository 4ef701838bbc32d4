import { InputError } from '../../errors.js';
import { describeReturns } from '../../input/series/describe.js';
import type { ReturnTable } from '../../input/table.js';
import { assetTable } from '../../report/inspect/assets.js';
import { assumptionsTable } from '../../report/inspect/assumptions.js';
import { restInWords } from '../../report/parts/top.js';
import { textTable } from '../../text/text-table.js';
import type { Flags } from '../commands.js';
import { loadSources, loadTable, orAssumptions } from '../io/load-model.js';
import { printJson, printText } from '../io/output.js';

const MOST_ROWS_SHOWN = 20;

function describeTable(table: ReturnTable): object {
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
    ...(table.currency && { currency: table.currency, quotes: table.quotes }),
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

export async function run(paths: string[], flags: Flags<'inspect'>): Promise<void> {
  if (paths.length === 0 && flags.holdings === undefined)
    throw new InputError('Name a file of prices or returns, or give --holdings FILE.');
  const sources = await loadSources(paths);
  const read = paths.length > 0 ? await orAssumptions(sources, flags, () => loadTable(sources, flags)) : undefined;
  const [assumed, table] = read && 'assumptions' in read ? [read, undefined] : [undefined, read];
  const most = flags.json ? 0 : flags.all ? Infinity : MOST_ROWS_SHOWN;
  if (table && !flags.json)
    printText([textTable(assetTable(table, most)), restInWords(table.assets.length - most) ?? []].flat().join('\n'));
  if (assumed && !flags.json) printText(textTable(assumptionsTable(assumed.assumptions)));
  const document =
    table && flags.json
      ? describeTable(table)
      : assumed && {
          ...assumed.assumptions,
          values: 'assumptions',
          summary: assumed.summary,
          warnings: assumed.warnings,
        };
  if (flags.holdings === undefined) return flags.json ? printJson(document) : undefined;

  const { holdingsText, loadHoldings } = await import('./holdings.js');
  if (read && !flags.json) printText('');
  const holdings = await loadHoldings(
    flags.holdings,
    table ?? (assumed && { assets: assumed.model.assets, lastPrices: null }),
    flags,
    most,
  );
  if (flags.json) printJson({ ...document, holdings });
  else printText(holdingsText(holdings, most));
}
