import { InputError } from '../errors.js';
import { openAssetList, optionalNumber, seekWithin } from './asset-list.js';
import { detectDecimalMark } from './decimal-mark.js';
import { filledWidth } from './grid.js';
import { holdsNumber } from './numbers.js';
import type { TextOptions } from './options.js';
import type { FileSource } from './source.js';
import { idRank } from './vocabulary.js';
import { quote } from './wording.js';

/** Reads a file of one number for each asset, such as costs or prices. The header is optional, and 5% is 0.05. */
export async function readAssetValues(source: FileSource, options: TextOptions = {}): Promise<Record<string, number>> {
  const { grid, rows, firstEntry } = await openAssetList(source, options, (cells) => idRank(cells[0]) >= 0);
  if (firstEntry < 0) throw new InputError(`${grid.name} has no row with an asset and a number, such as AAPL,0.001.`);
  const headerWidth = firstEntry > 0 ? filledWidth(grid, rows[firstEntry - 1]) : 0;
  const isPercent = headerWidth > 1 && /%|percent/i.test(grid.text(headerWidth - 1));
  if (headerWidth === 2 && idRank(grid.text(0)) < 0 && /^\S*\d[\d.,]*\S?$/.test(grid.text(1)) && grid.text(0) !== '') {
    throw new InputError(`${grid.place(rows[firstEntry - 1], 1)}: ${quote(grid.text(1))} is not a number. Correct it.`);
  }
  // pandas heads a series without a name with ",0".
  grid.seek(rows[firstEntry]);
  const entries = rows.slice(grid.text(0) === '' && grid.text(1) === '0' ? firstEntry + 1 : firstEntry);
  const width = filledWidth(grid, entries[0] ?? rows[firstEntry]);
  const numeric = Array.from({ length: width }, (_, column) => column).filter((column) => holdsNumber(grid, column));
  // A column before the names is an index.
  const nameColumn = width > 2 && (numeric[0] === 0 || grid.text(0) === '') ? 1 : 0;
  const [column, another] = numeric.filter((other) => other > nameColumn);
  if (column === undefined || another !== undefined) {
    throw new InputError(
      `${grid.place(entries[0] ?? 0, another)}: expected an asset and one number on each row. Put quotes around a number that holds the delimiter.`,
    );
  }
  const doubts: string[] = [];
  const remedy = 'As that may be wrong, write it with a further decimal or without the separator.';
  const mark = options.decimal ?? detectDecimalMark(grid, entries, [column], doubts, { remedy });
  if (doubts.length > 0) throw new InputError(doubts[0]);

  const values = new Map<string, number>();
  for (const row of entries) {
    seekWithin(grid, row, Math.max(width, headerWidth));
    const name = grid.text(nameColumn);
    if (filledWidth(grid, row) <= column && /\s|^#/.test(name)) continue;
    const written = optionalNumber(grid, row, column, mark);
    if (name === '' || written === null) {
      throw new InputError(
        `${grid.place(row, name ? column : nameColumn)}: the row needs an asset and a number. Fill it in or remove it.`,
      );
    }
    const value = isPercent && !grid.text(column).includes('%') ? written / 100 : written;
    if ((values.get(name) ?? value) !== value) {
      throw new InputError(
        `${grid.place(row, column)}: an earlier row gives another number for ${quote(name)}. Keep one of them.`,
      );
    }
    values.set(name, value);
  }
  return Object.fromEntries(values);
}
