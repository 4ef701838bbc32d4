import type { FileSource } from './source.js';
import { splitLines } from './split-lines.js';
import type { ReturnTable } from './table.js';

export type DataSource = FileSource;

export interface ReadOptions {
  readonly values?: 'prices' | 'returns';
  readonly periodsPerYear?: number;
}

/** Reads prices or returns into one table of simple returns. */
export async function readData(
  sources: DataSource | readonly DataSource[],
  options: ReadOptions = {},
): Promise<ReturnTable> {
  const [header, ...rows] = await splitLines(Array.isArray(sources) ? sources[0] : sources);
  const assets = header.slice(1);
  const columns = assets.map((_, asset) => Float64Array.from(rows, (row) => parseFloat(row[asset + 1])));
  const values = options.values ?? (columns.some((column) => column.some((value) => value < 0)) ? 'returns' : 'prices');
  const dates = rows[0][0].includes('-') ? rows.map((row) => row[0]) : null;
  const days = dates ? (Date.parse(dates.at(-1)!) - Date.parse(dates[0])) / 864e5 / (dates.length - 1) : 7;
  const isPrices = values === 'prices';
  return {
    assets,
    returns: isPrices ? columns.map((prices) => prices.slice(1).map((price, row) => price / prices[row] - 1)) : columns,
    dates: dates && dates.slice(isPrices ? 1 : 0),
    periodsPerYear: options.periodsPerYear ?? (days < 4 ? 252 : days < 10 ? 52 : 12),
    values,
    lastPrices: isPrices ? columns.map((prices) => prices.at(-1)!) : null,
    summary: `${assets.length} assets, ${rows.length} rows of ${values}`,
    warnings: [],
  };
}
