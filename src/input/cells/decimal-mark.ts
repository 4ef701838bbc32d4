import type { Grid } from './grid.js';
import { parseNumber } from './numbers.js';
import type { DecimalMark } from '../options.js';
import { quote } from '../../text/wording.js';

const ENOUGH_VOTES = 200;
const MOST_CELLS = 200_000;

/**
 * Decides between 1,234.5 and 1.234,5 by the cells that can be read one way only. Where every cell reads both ways,
 * it follows the custom that goes with the delimiter, and warns unless that is a point in a plain CSV file.
 */
export function detectDecimalMark(
  grid: Grid,
  rows: ArrayLike<number>,
  columns: readonly number[],
  warnings: string[],
  { remedy, isMoney = false }: { remedy?: string; isMoney?: boolean } = {},
): DecimalMark {
  const votes = { point: 0, comma: 0 };
  let doubtful: { text: string; row: number; column: number } | undefined;
  let hasBareHundreds = false;
  const stride = 1 + Math.floor((rows.length * columns.length) / MOST_CELLS);
  for (let index = 0; index < rows.length && votes.point + votes.comma < ENOUGH_VOTES; index += stride) {
    grid.seek(rows[index]);
    for (const column of columns) {
      const plain = grid.plainNumber(column, 'point');
      hasBareHundreds ||= Number.isInteger(plain) && Math.abs(plain) >= 100 && Math.abs(plain) < 1000;
      if (plain === grid.plainNumber(column, 'comma')) continue;
      const text = grid.text(column);
      const [point, comma] = [parseNumber(text, 'point'), parseNumber(text, 'comma')];
      if (Object.is(point, comma)) continue;
      if (Number.isNaN(comma)) votes.point++;
      else if (Number.isNaN(point)) votes.comma++;
      else if (/^\W*[$£]/.test(text) && text.includes(',')) votes.point++;
      else doubtful ??= { text, row: rows[index], column };
      if (votes.point + votes.comma >= ENOUGH_VOTES) break;
    }
  }
  if (votes.point + votes.comma > 0 || !doubtful) return votes.comma > votes.point ? 'comma' : 'point';

  const { text, row, column } = doubtful;
  const isEuropean = grid.delimiter === ';';
  if (!isEuropean && !text.includes(',')) return 'point';
  // Money seldom has three decimals, and 987 beside 1.023 also suggests that the mark groups thousands.
  const mark = isEuropean && text.includes(',') !== (isMoney || hasBareHundreds) ? 'comma' : 'point';
  const advice = remedy ?? `Give --decimal ${mark === 'point' ? 'comma' : 'point'} if that is wrong.`;
  warnings.push(`${grid.place(row, column)}: read ${quote(text)} as ${parseNumber(text, mark)}. ${advice}`);
  return mark;
}
