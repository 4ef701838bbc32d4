import type { Arena } from '../../numeric/arena.js';
import type { Panel } from './components.js';
import { fillGaps } from './fill-gaps.js';
import type { Sample } from './sample.js';

/** Series are copied this many at a time, so that each row of the panel is written a cache line at once. */
const TILE = 8;

/**
 * The sample with every series at mean 0 and variance 1, so that no volatile asset makes a factor of its own, and with
 * its gaps filled. A constant series is all zeros.
 */
export function standardPanel(arena: Arena, { series, periods }: Sample): Panel {
  const panel = { arena, matrix: arena.matrix(periods, series.length), width: series.length };
  for (let start = 0; start < series.length; start += TILE) {
    const end = Math.min(series.length, start + TILE);
    for (let t = 0; t < periods; t++) {
      const row = panel.matrix.rows[t].data;
      for (let i = start; i < end; i++) {
        const { returns, mean, std } = series[i];
        if (std > 0 && !Number.isNaN(returns[t])) row[i] = (returns[t] - mean) / std;
      }
    }
  }
  if (series.some(({ count, std }) => count < periods && std > 0)) {
    fillGaps(panel, series);
    standardise(panel);
  }
  return panel;
}

/** The mean square of each column over the first `rowCount` rows. */
export function meanSquares({ arena, matrix, width }: Panel, rowCount: number = matrix.rows.length): Float64Array {
  const squares = arena.vector(width);
  for (let t = 0; t < rowCount; t++) arena.addProduct(squares, squares, 1 / rowCount, matrix.rows[t], matrix.rows[t]);
  return squares.data;
}

function standardise(panel: Panel): void {
  const { arena, matrix, width } = panel;
  const means = arena.vector(width);
  for (const row of matrix.rows) arena.combine(means, 1, means, 1 / matrix.rows.length, row);
  for (const row of matrix.rows) arena.combine(row, 1, row, -1, means);
  const scales = arena.vector(meanSquares(panel).map((square) => (square > 0 ? 1 / Math.sqrt(square) : 0)));
  const zero = arena.vector(width);
  for (const row of matrix.rows) arena.addProduct(row, zero, 1, row, scales);
}
