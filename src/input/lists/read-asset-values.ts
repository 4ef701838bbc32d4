import { InputError } from '../../errors.js';
import { TOTAL, openAssetLists, optionalNumber, seekWithin, type AssetList } from '../holdings/asset-list.js';
import { detectDecimalMark } from '../cells/decimal-mark.js';
import { filledWidth, rowTexts } from '../cells/grid.js';
import { holdsNumber, isMissing, numberColumns } from '../cells/numbers.js';
import type { TextOptions } from '../options.js';
import type { FileSource } from '../files/source.js';
import { idRank } from '../vocabulary.js';
import { quote } from '../../text/wording.js';

/** The rows of entries, and the header above them. A first entry with a broken number is not taken for the header. */
function splitHeader({ grid, rows, firstEntry }: AssetList): { header: string[]; entries: readonly number[] } {
  const above = rows.slice(0, firstEntry).map((row) => rowTexts(grid, row));
  const named = above.findLastIndex(
    (cells) => cells.filter(Boolean).length > 1 && cells.some((cell) => idRank(cell) >= 0),
  );
  if (named >= 0) return { header: above[named], entries: rows.slice(named + 1) };
  const header = above.at(-1) ?? [];
  const isBrokenNumber = (text: string): boolean =>
    /^\S*\d\S?$/.test(text) || (/^(#|n\/?a)/i.test(text) && isMissing(text));
  if (header.length === 2 && header[0] !== '' && isBrokenNumber(header[1]))
    return { header: [], entries: rows.slice(firstEntry - 1) };
  // pandas heads a series without a name with ",0".
  const isNumbered = rowTexts(grid, rows[firstEntry]).join() === ',0' && firstEntry + 1 < rows.length;
  return {
    header: header.filter(Boolean).length > 1 || header[0] === '' ? header : [],
    entries: rows.slice(isNumbered ? firstEntry + 1 : firstEntry),
  };
}

/** Reads a file of one number for each asset, such as costs or prices. The header is optional, and 5% is 0.05. */
export async function readAssetValues(source: FileSource, options: TextOptions = {}): Promise<Record<string, number>> {
  const lists = await openAssetLists(source, options, (cells) => idRank(cells[0]) >= 0);
  const list = lists.find(({ firstEntry }) => firstEntry >= 0) ?? lists[0];
  const { grid, rows, firstEntry } = list;
  if (firstEntry < 0) throw new InputError(`${grid.name} has no row with an asset and a number, such as AAPL,0.001.`);
  const { header, entries } = splitHeader(list);
  const sample = Math.max(entries[0], rows[firstEntry]);
  const width = filledWidth(grid, sample);
  const numeric = numberColumns(grid, sample);
  const isNumberFirst = width === 2 && numeric.join() === '0';
  // A column before the names is an index.
  const nameColumn = isNumberFirst || (width > 2 && (numeric[0] === 0 || grid.text(0) === '')) ? 1 : 0;
  const [column, another] = numeric.filter((other) => other > nameColumn || isNumberFirst);
  if (column === undefined || another !== undefined) {
    throw new InputError(
      `${grid.place(sample, another)}: expected an asset and one number on each row. Put quotes around a number that holds the delimiter.`,
    );
  }
  const isPercent = /%|percent/i.test(header[column] ?? '');
  const doubts: string[] = [];
  const remedy = 'As that may be wrong, write it with a further decimal or without the separator.';
  const mark = options.decimal ?? detectDecimalMark(grid, entries, [column], doubts, { remedy });
  if (doubts.length > 0) throw new InputError(doubts[0]);

  const values = new Map<string, number>();
  for (const row of entries) {
    seekWithin(grid, row, Math.max(width, header.length));
    const name = grid.text(nameColumn);
    const isRemark = filledWidth(grid, row) === 1 && !holdsNumber(grid, 0) && /\s|^[#`]/.test(grid.text(0));
    const isUnits = row < sample && name === '';
    // TOTAL in capitals is a company.
    if (isRemark || isUnits || (TOTAL.test(name) && name !== 'TOTAL')) continue;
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
