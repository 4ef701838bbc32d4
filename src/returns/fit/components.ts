import type { Arena, RowMatrix, Vector } from '../../numeric/arena.js';
import { Random } from '../../numeric/random.js';
import { sum } from '../../numeric/statistics.js';
import { Stream } from '../../numeric/stream.js';
import { tridiagonalEigen } from './tridiagonal.js';
import * as kernels from '../kernels.generated.js';

/** Eigenvalues below this share of the trace are rounding error. */
const NEGLIGIBLE = 1e-13;

export type Panel = kernels.Panel;

export function emptyPanel(arena: Arena, periods: number, width: number): Panel {
  const matrix = arena.matrix(periods, width);
  return new kernels.Panel(arena, { matrix, width, length: matrix.length, perRow: arena.vector(periods) });
}

/** The mean square of each series over the rows from `start` up to and without `end`. */
export function meanSquares(panel: Panel, start: number, end: number): Vector {
  const squares = panel.arena.vector(panel.width);
  panel.meanSquares(start, end, squares);
  return squares;
}

export interface Components {
  /** Eigenvalues of XᵀX / rows, largest first. Fewer than were asked for where the rank is lower. */
  readonly values: readonly number[];
  /** The unit eigenvectors. */
  readonly directions: RowMatrix;
  /** The sum of all eigenvalues. */
  readonly trace: number;
  readonly rowCount: number;
}

/** The leading principal components of the panel's first `rowCount` rows, by Lanczos with full reorthogonalisation. */
export function principalComponents(panel: Panel, count: number, rowCount: number = panel.matrix.rowCount): Components {
  const { arena, matrix, width } = panel;
  const mostSteps = Math.min(width, 2 * count + 30);
  const basis = arena.matrix(mostSteps, width);
  const diagonal = new Float64Array(mostSteps);
  const beside = new Float64Array(mostSteps);
  const overlaps = arena.vector(mostSteps);
  const next = arena.vector(width);
  const mixture = arena.vector(rowCount);
  const stream = new Stream(arena);
  stream.take(new Random(1));
  const trace = sum(meanSquares(panel, 0, rowCount).data);

  /** Takes the first `steps` basis vectors out of `next`, twice as rounding demands, and returns the length left. */
  const orthogonalise = (steps: number): number => {
    for (let pass = 0; pass < 2; pass++) {
      arena.multiply(overlaps, basis, next, steps);
      arena.combine(overlaps, -1, overlaps, 0, overlaps);
      arena.addRows(next, basis, overlaps, steps);
    }
    return Math.sqrt(arena.dot(next, next));
  };

  let steps = 0;
  for (let length = 0; steps < mostSteps; steps++) {
    if (length === 0) {
      // Start, or start again, from a mixture of rows. If that adds no direction, the rank is reached.
      stream.fillNormal(mixture, rowCount);
      arena.clear(next);
      arena.addRows(next, matrix, mixture, rowCount);
      length = orthogonalise(steps);
      if (length ** 2 <= NEGLIGIBLE * trace * rowCount) break;
    }
    arena.combine(basis.rows[steps], 1 / length, next, 0, next);
    panel.applyCovariance(next, basis.rows[steps], rowCount);
    diagonal[steps] = arena.dot(next, basis.rows[steps]);
    length = orthogonalise(steps + 1);
    if (length <= NEGLIGIBLE * trace) length = 0;
    beside[steps] = length;
  }

  const pairs = tridiagonalEigen(arena, diagonal.subarray(0, steps), beside)
    .slice(0, count)
    .filter(({ value }) => value > NEGLIGIBLE * trace);
  const ones = arena.vector(new Float64Array(width).fill(1));
  const directions = arena.matrix(pairs.length, width);
  pairs.forEach(({ vector }, j) => {
    const direction = directions.rows[j];
    arena.addRows(direction, basis, vector, steps);
    // The sign is arbitrary. This one makes the first factor rise with the market.
    if (arena.dot(direction, ones) < 0) arena.combine(direction, -1, direction, 0, direction);
  });
  return { values: pairs.map(({ value }) => value), directions, trace, rowCount };
}

/** The projection of every row on a direction. */
export function scoresAlong({ arena, matrix }: Panel, direction: Vector): Float64Array {
  const scores = arena.vector(matrix.rowCount);
  arena.multiply(scores, matrix, direction);
  return scores.data.slice(0, matrix.rowCount);
}

/**
 * For each of the first `count` components, the standard deviation of the factor behind it. An eigenvalue holds
 * residual variance as well (Tipping and Bishop's probabilistic PCA), and more of it the more series there are per row.
 */
export function factorStrengths({ values, trace, rowCount }: Components, width: number, count: number): number[] {
  const kept = values.slice(0, count);
  const rest = Math.max(0, trace - sum(kept));
  const freedom = (width - count) * (rowCount - count);
  const noise = freedom > 0 ? Math.min((rest * (rowCount + width)) / freedom, values[count] ?? 0) : 0;
  return kept.map((value) => Math.sqrt(value - noise));
}
