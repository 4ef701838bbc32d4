import type { Arena, RowMatrix, Vector } from '../../numeric/arena.js';
import { Random } from '../../numeric/random.js';
import { sum } from '../../numeric/statistics.js';
import { tridiagonalEigen } from './tridiagonal.js';

/** Rows are multiplied in blocks of about this many entries, so that a block is still in cache for its second use. */
const BLOCK_ENTRIES = 32_768;
/** Eigenvalues below this share of the trace are rounding error. */
const NEGLIGIBLE = 1e-13;

/** One row per period, one column per series, with no gaps. */
export interface Panel {
  readonly arena: Arena;
  readonly matrix: RowMatrix;
  readonly width: number;
}

export interface Components {
  /** Eigenvalues of XᵀX / rows, largest first. Fewer than were asked for where the rank is lower. */
  readonly values: readonly number[];
  /** The unit eigenvectors. */
  readonly directions: readonly Vector[];
  /** The sum of all eigenvalues. */
  readonly trace: number;
  readonly rowCount: number;
}

/** The leading principal components of the panel's first `rowCount` rows, by Lanczos with full reorthogonalisation. */
export function principalComponents(
  panel: Panel,
  count: number,
  rowCount: number = panel.matrix.rows.length,
): Components {
  const { arena, matrix, width } = panel;
  const mostSteps = Math.min(width, 2 * count + 30);
  const basis = arena.matrix(mostSteps, width);
  const diagonal = new Float64Array(mostSteps);
  const beside = new Float64Array(mostSteps);
  const overlaps = arena.vector(mostSteps);
  const next = arena.vector(width);
  const mixture = arena.vector(rowCount);
  const random = new Random(1);
  const applyCovariance = covarianceOperator(panel, rowCount);
  const trace = matrix.rows.slice(0, rowCount).reduce((total, row) => total + arena.dot(row, row), 0) / rowCount;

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
      random.fillNormal(mixture.data, rowCount);
      arena.clear(next);
      arena.addRows(next, matrix, mixture, rowCount);
      length = orthogonalise(steps);
      if (length ** 2 <= NEGLIGIBLE * trace * rowCount) break;
    }
    arena.combine(basis.rows[steps], 1 / length, next, 0, next);
    applyCovariance(next, basis.rows[steps]);
    diagonal[steps] = arena.dot(next, basis.rows[steps]);
    length = orthogonalise(steps + 1);
    if (length <= NEGLIGIBLE * trace) length = 0;
    beside[steps] = length;
  }

  const pairs = tridiagonalEigen(arena, diagonal.subarray(0, steps), beside)
    .slice(0, count)
    .filter(({ value }) => value > NEGLIGIBLE * trace);
  const directions = pairs.map(({ vector }) => {
    const direction = arena.vector(width);
    arena.addRows(direction, basis, vector, steps);
    // The sign is arbitrary. This one makes the first factor rise with the market.
    if (sum(direction.data) < 0) arena.combine(direction, -1, direction, 0, direction);
    return direction;
  });
  return { values: pairs.map(({ value }) => value), directions, trace, rowCount };
}

/** The projection of every row on a direction. */
export function scoresAlong({ arena, matrix }: Panel, direction: Vector): Float64Array {
  const scores = arena.vector(matrix.rows.length);
  arena.multiply(scores, matrix, direction);
  return scores.data.slice(0, matrix.rows.length);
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

/** out = XᵀX·x / rows. */
function covarianceOperator({ arena, matrix }: Panel, rowCount: number): (out: Vector, x: Vector) => void {
  const blockRows = 4 * Math.ceil(BLOCK_ENTRIES / matrix.length / 4);
  const blocks: RowMatrix[] = [];
  for (let start = 0; start < rowCount; start += blockRows) {
    const rows = matrix.rows.slice(start, Math.min(rowCount, start + blockRows));
    blocks.push({ rows, address: rows[0].address, length: matrix.length });
  }
  const scores = arena.vector(Math.min(blockRows, rowCount));
  return (out, x) => {
    arena.clear(out);
    for (const block of blocks) {
      arena.multiply(scores, block, x);
      arena.addRows(out, block, scores);
    }
    arena.combine(out, 1 / rowCount, out, 0, out);
  };
}
