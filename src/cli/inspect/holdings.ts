import { InputError } from '../../errors.js';
import { loadSource } from '../../input/files/source.js';
import { listedAssets, readHoldings, type Holdings } from '../../input/holdings/read-holdings.js';
import type { HoldingsReading } from '../../input/holdings/reading.js';
import type { ReturnTable } from '../../input/table.js';
import { formatMoney } from '../../text/numbers.js';
import { printable, textTable } from '../../text/text-table.js';
import { counted, quote } from '../../text/wording.js';
import { holdingsOptions, type HoldingsFlags } from '../allocate/holdings-flags.js';
import { holdingsSummary } from '../allocate/load-position.js';
import { printText, warn } from '../io/output.js';

const RATE_SOURCES = {
  base: 'the base currency',
  given: 'as given',
  rates: "from the file's rates",
  totals: "from the file's totals",
  none: 'no rate is known',
};

/** `most` limits each list. */
export function holdingsText(holdings: Holdings, most: number): string {
  const { wealth, sections, positions, cash, leftOut, totals, currencies } = holdings.reading;
  const money = (amount: number | null): string =>
    amount === null ? '-' : formatMoney(amount, Math.abs(wealth) || 1e3);
  const hasSheets = new Set(sections.map(({ source }) => source)).size > 1;
  const at = ({ source, row }: { source: string; row: number }): string =>
    `${hasSheets ? `${source}, ` : ''}row ${row}`;
  const rest = (items: readonly unknown[]): string[] =>
    items.length > most ? [`... and ${items.length - most} more; --all shows them.`] : [];
  const list = (title: string, items: readonly string[]): string[] =>
    items.length === 0
      ? []
      : [[title, ...items.slice(0, most).map((item) => `  ${printable(item)}`), ...rest(items)].join('\n')];
  const sectionText = (section: HoldingsReading['sections'][0]): string => {
    const columns = Object.entries(section.columns).map(([role, title]) => `${role} from ${quote(title)}`);
    const size = `${section.title ? `${quote(section.title)}, ` : ''}${counted(section.rows, 'row')}`;
    return `${at(section)}: ${size}, ${[section.use, columns.join(', ')].filter(Boolean).join('; ')}`;
  };
  const rows = [...positions.slice(0, most), ...cash.map((one) => ({ ...one, asset: 'cash', shares: null }))].map(
    (one) => [
      ...[one.asset, one.name, String(one.row), one.shares === null ? '-' : String(one.shares)],
      ...[`${money(one.amount)} ${one.currency ?? ''}`.trim(), money(one.value)],
    ],
  );
  return [
    holdingsSummary(holdings),
    [textTable([['Holding', 'Written as', 'Row', 'Shares', 'Amount', 'Value'], ...rows]), ...rest(positions)].join(
      '\n',
    ),
    ...list('Sections', sections.map(sectionText)),
    ...list(
      'Currencies',
      currencies.map(
        ({ currency, rate, source }) => `${currency} at ${Number(rate.toPrecision(6))}, ${RATE_SOURCES[source]}`,
      ),
    ),
    ...list(
      'Totals',
      totals.map((total) => `${at(total)}: ${quote(total.name)} is ${money(total.stated)}; read ${money(total.found)}`),
    ),
    ...list(
      'Left out',
      leftOut.map((row) => `${at(row)}: ${quote(row.name)}, ${row.reason}`),
    ),
  ].join('\n\n');
}

/** Reads holdings as `allocate` would. Where a flag could overrule the refusal, `mostShown` rows of the reading precede it. */
export async function loadHoldings(
  path: string,
  table: ReturnTable | undefined,
  flags: HoldingsFlags,
  mostShown: number,
): Promise<Holdings> {
  const file = await loadSource(path);
  const context = {
    assets: table?.assets ?? (await listedAssets(file)),
    prices: table?.lastPrices,
    ...holdingsOptions(flags),
  };
  try {
    const holdings = await readHoldings(file, context);
    warn(holdings.warnings);
    return holdings;
  } catch (error) {
    if (error instanceof InputError && mostShown > 0)
      printText(
        holdingsText(await readHoldings(file, { ...context, ignoreTotals: true, addCurrencies: true }), mostShown),
      );
    throw error;
  }
}
