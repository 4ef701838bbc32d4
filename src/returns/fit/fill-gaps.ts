import { Random } from '../../numeric/random.js';
import { Stream } from '../../numeric/stream.js';
import { findRuns, GapModel } from '../kernels.generated.js';
import { factorStrengths, principalComponents, type Panel } from './components.js';
import type { Series } from './sample.js';

const MOST_FACTORS = 10;
const EM_STEPS = 8;

/**
 * Replaces each missing entry of a standardised panel (a zero, so far) by a seeded draw given the rest of its row,
 * under a factor model that EM fits to the observed entries alone. Filling in expected values would overstate
 * correlations, and leaving zeros would understate them.
 */
export function fillGaps(panel: Panel, series: readonly Series[]): void {
  const model = firstGuess(panel, series);
  for (let step = 0; step < EM_STEPS; step++) {
    model.inferFactors();
    model.refitLoadings();
  }
  model.inferFactors();
  const { arena, matrix } = panel;
  const incomplete = [...series.keys()].filter((i) => series[i].count < matrix.rowCount && series[i].std > 0);
  const stream = new Stream(arena);
  stream.take(new Random(1));
  model.drawMissing(arena.list(incomplete), incomplete.length, arena.list(incomplete.length), stream);
}

/** From the principal components of the panel with its zeros. */
function firstGuess(panel: Panel, series: readonly Series[]): GapModel {
  const { arena, matrix, width, length } = panel;
  const periods = matrix.rowCount;
  const wanted = Math.min(MOST_FACTORS, width - 1, Math.ceil(periods / 20));
  const components = principalComponents(panel, wanted + 1);
  const strengths = factorStrengths(components, width, Math.min(wanted, components.values.length));
  const size = strengths.length;
  const room = new Float64Array(periods + 1);
  const edges = series.map(({ returns, count }) =>
    count === periods ? [0, periods] : Array.from(room.subarray(0, findRuns(returns, room))),
  );
  const eras = [...new Set([0, periods, ...edges.flat()])].sort((a, b) => a - b);
  const eraAt = new Map(eras.map((period, era) => [period, era]));
  let counted = 0;
  const model = new GapModel(arena, {
    ...{ length, width, panel: matrix, eras: arena.list(eras), counts: arena.vector(series.map(({ count }) => count)) },
    edges: arena.list(edges.flat().map((period) => eraAt.get(period)!)),
    firstEdges: arena.list([0, ...edges.map((own) => (counted += own.length))]),
    ...{ loadings: arena.matrix(size, width), wide: arena.matrix(size, width), factors: arena.matrix(periods, size) },
    ...{ precisions: arena.matrix(eras.length, size ** 2), runningSquares: arena.matrix(eras.length, size ** 2) },
    covariance: arena.matrix(size, size),
    square: arena.vector(Math.max(4, size ** 2)),
    small: arena.matrix(2, size),
  });
  model.residualVariance.data.fill(0.5);
  strengths.forEach((strength, j) => {
    const direction = components.directions.rows[j];
    arena.combine(model.loadings.rows[j], strength, direction, 0, direction);
  });
  return model;
}
