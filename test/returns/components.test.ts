import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { Arena } from '../../src/numeric/arena.js';
import { emptyPanel, principalComponents } from '../../src/returns/fit/components.js';
import { knownMarket } from './tables.js';

function componentsOf(rows, count) {
  return Arena.using((arena) => {
    const width = rows[0].length;
    const panel = emptyPanel(arena, rows.length, width);
    rows.forEach((row, t) => panel.matrix.rows[t].data.set(row));
    const { values, directions, trace } = principalComponents(panel, count);
    return { values, trace, directions: directions.rows.map(({ data }) => [...data.subarray(0, width)]) };
  });
}

// Beyond the true factors the eigenvalues lie close together, which is the hard case for Lanczos.
test.each([
  [7, 200, 7],
  [60, 150, 10],
  [121, 40, 6],
  [150, 160, 21],
])('%i assets over %i periods: %i eigenpairs agree with ml-matrix', (assets, periods, count) => {
  const { table } = knownMarket({ assets, periods, factors: 3 });
  const data = new Matrix(table.returns.map((column) => [...column])).transpose();
  const moments = data.transpose().mmul(data).div(periods);
  const reference = new EigenvalueDecomposition(moments, { assumeSymmetric: true });
  const { values, directions, trace } = componentsOf(data.to2DArray(), count);
  expect(values).toHaveLength(count);
  expect(trace).toBeCloseTo(moments.trace(), 12);
  values.forEach((value, j) => {
    const place = assets - 1 - j;
    const overlap = Matrix.rowVector(directions[j]).dot(reference.eigenvectorMatrix.getColumnVector(place));
    expect(value / reference.realEigenvalues[place]).toBeCloseTo(1, j < 3 ? 10 : 3);
    if (j < 3) expect(Math.abs(overlap)).toBeCloseTo(1, 10);
  });
});

test('finds repeated eigenvalues, and stops at the rank', () => {
  const rows = [0, 1, 2].map((t) => [0, 1, 2, 3, 4].map((i) => (i === t ? 3 : 0)));
  expect(componentsOf(rows, 5).values).toEqual([3, 3, 3].map((value) => expect.closeTo(value, 12)));
  expect(componentsOf([[0, 0]], 2).values).toEqual([]);
});
