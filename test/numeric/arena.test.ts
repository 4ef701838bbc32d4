import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { Arena } from '../../src/numeric/arena.js';
import { Random } from '../../src/numeric/random.js';

test('matrix kernels agree with ml-matrix at any shape', () => {
  const shape = fc.integer({ min: 1, max: 23 });
  const property = fc.property(shape, shape, fc.nat(), (rows, columns, seed) => {
    const random = new Random(seed);
    const draw = (r: number, c: number) => Matrix.rand(r, c, { random: () => random.normal() });
    const [dense, x, weights] = [draw(rows, columns), draw(columns, 1), draw(1, rows)];
    Arena.using((arena) => {
      const matrix = arena.matrix(rows, columns);
      matrix.rows.forEach((row, j) => row.data.set(dense.getRow(j)));
      const [product, sum] = [arena.vector(rows), arena.vector(columns)];
      arena.multiply(product, matrix, arena.vector(x.to1DArray()));
      arena.addRows(sum, matrix, arena.vector(weights.to1DArray()));
      dense
        .mmul(x)
        .to1DArray()
        .forEach((value, j) => expect(product.data[j]).toBeCloseTo(value, 10));
      weights
        .mmul(dense)
        .to1DArray()
        .forEach((value, i) => expect(sum.data[i]).toBeCloseTo(value, 10));
    });
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('vectors survive growth of the memory, and reused memory starts at zero', () => {
  Arena.using((arena) => {
    const early = arena.vector([1, 2, 3]);
    arena.vector(3_000_000);
    early.data[0] = 4;
    expect(arena.dot(early, early)).toBe(29);
  });
  Arena.using((arena) => expect([...arena.vector(4).data]).toEqual([0, 0, 0, 0]));
});
