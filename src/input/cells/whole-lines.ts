import { bytesOf } from '../../text/bytes.js';
import { splitDate } from './dates.js';
import { detectDelimiter } from './delimiter.js';
import { filledWidth, rowTexts, type Grid } from './grid.js';
import { holdsNumber } from './numbers.js';
import { TextGrid } from './text-grid.js';

const ROWS_TRIED = 40;

/** A CSV file that a spreadsheet opened under another locale has each line whole in its first cell. This splits them. */
export async function splitWholeLines(grid: Grid): Promise<Grid> {
  const lines: string[] = [];
  let tried = 0;
  for (let row = 0; row < grid.rowCount && tried < ROWS_TRIED; row += Math.ceil(grid.rowCount / ROWS_TRIED)) {
    const width = filledWidth(grid, row);
    if (width === 0) continue;
    tried++;
    if (width > 1) {
      if (holdsNumber(grid, width - 1) && grid.text(0).length < 12) return grid;
      continue;
    }
    const text = grid.text(0);
    if (/[,;]"?[-+$]?[\d.]/.test(text) && !holdsNumber(grid, 0) && !splitDate(text)) lines.push(text);
  }
  if (lines.length < tried / 2 || lines.length === 0) return grid;
  const delimiter = detectDelimiter(bytesOf(lines.join('\n')));
  const joined = Array.from({ length: grid.rowCount }, (_, row) =>
    filledWidth(grid, row) <= 1
      ? grid.text(0)
      : rowTexts(grid, row)
          .map((cell) => `"${cell.replaceAll('"', '""')}"`)
          .join(delimiter),
  );
  return TextGrid.open(grid.name, bytesOf(joined.join('\n')), delimiter);
}
