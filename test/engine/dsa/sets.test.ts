import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cones, projectOnDual } from '../../../src/engine/dsa/cones.js';
import { NormEstimator } from '../../../src/engine/dsa/operator-norm.js';
import { DenseMatrix, entriesOf, sparse } from '../../../src/engine/dsa/operators.js';
import { sets, type ConvexSet } from '../../../src/engine/dsa/sets.js';
import { dot, norm } from '../../../src/engine/dsa/vectors.js';

const vector = (least: number, most: number) =>
  fc
    .array(fc.integer({ min: 100 * least, max: 100 * most }), { minLength: 4, maxLength: 4 })
    .map((v) => Float64Array.from(v, (x) => x / 100));
const seeded = { seed: 1, numRuns: 100 };
const sum = (x: Float64Array) => x.reduce((a, b) => a + b);

// Each set with its test of membership, and the least value of ⟨g, x⟩ over it in closed form.
const cases: [string, ConvexSet, (x: Float64Array) => boolean, (g: Float64Array) => number][] = [
  ['box', sets.box(4, -1, 2), (x) => x.every((v) => v >= -1 && v <= 2), (g) => sum(g.map((v) => Math.min(-v, 2 * v)))],
  ['ball', sets.ball(4, 2, 1), (x) => norm(x.map((v) => v - 1)) <= 2 + 1e-9, (g) => sum(g) - 2 * norm(g)],
  [
    'simplex',
    sets.simplex(4, { total: 3 }),
    (x) => Math.min(...x) >= 0 && Math.abs(sum(x) - 3) < 1e-9,
    (g) => 3 * Math.min(...g),
  ],
  [
    'product',
    sets.product(sets.ball(2, 1), sets.simplex(2)),
    (x) => Math.hypot(x[0], x[1]) <= 1 + 1e-9 && Math.abs(x[2] + x[3] - 1) < 1e-9,
    (g) => -Math.hypot(g[0], g[1]) + Math.min(g[2], g[3]),
  ],
];

test.each(cases)('the prox over a %s meets its optimality condition', (_name, set, contains, least) => {
  fc.assert(
    fc.property(vector(-3, 3), vector(-9, 9), vector(0, 4), (p, slope, curvature) => {
      const x = p.slice();
      set.prox(x, slope, curvature, 0.7, 0);
      const gradient = x.map((v, j) => slope[j] + curvature[j] * v + 0.7 * (v - p[j]));
      expect(contains(x)).toBe(true);
      expect(dot(gradient, x)).toBeCloseTo(least(gradient), 7);
    }),
    seeded,
  );
});

test('the entropy prox multiplies by exponentials', () => {
  const x = Float64Array.of(0.5, 0.5);
  sets.simplex(2, { prox: 'entropy' }).prox(x, Float64Array.of(0, 2 * Math.log(3)), new Float64Array(2), 2, 0);
  expect(x[0]).toBeCloseTo(0.75, 12);
  expect(x[1]).toBeCloseTo(0.25, 12);
});

test.each([
  ['non-negative', cones.nonNegative(4), (y) => Math.min(...y)],
  ['second-order', cones.secondOrder(4), (y) => y[0] - Math.hypot(y[1], y[2], y[3])],
  ['rotated', cones.rotatedSecondOrder(4), (y) => Math.min(y[0], y[1], 2 * y[0] * y[1] - y[2] ** 2 - y[3] ** 2)],
])("projection on the %s cone is Moreau's decomposition", (_name, cone, margin) => {
  fc.assert(
    fc.property(vector(-3, 3), (point) => {
      const y = point.slice();
      projectOnDual(cone, y);
      const rest = y.map((v, i) => v - point[i]);
      expect(Math.min(margin(y), margin(rest))).toBeGreaterThan(-1e-9);
      expect(dot(y, rest)).toBeCloseTo(0, 9);
    }),
    seeded,
  );
});

test('dense and sparse matrices agree, and repeated entries add up', () => {
  const dense = new DenseMatrix([
    [3, 0],
    [4, 5],
  ]);
  const compressed = sparse(2, 2, [
    [1, 1, 2],
    [0, 0, 3],
    [1, 0, 4],
    [1, 1, 3],
  ]);
  expect(entriesOf(compressed)).toEqual(entriesOf(dense));
  for (const matrix of [dense, compressed])
    expect(new NormEstimator(2, 2).measure(matrix)).toBeCloseTo(Math.sqrt(45), 3);
});

test('bad sets and matrices are refused', () => {
  expect(() => sets.box(2, [0, 3], 1)).toThrow('Variable 1 of a box has bounds 3 and 1');
  expect(() => sets.ball(2, 0)).toThrow('positive radius');
  expect(() => sparse(1, 1, [[1, 0, 1]])).toThrow('outside a 1 × 1 matrix');
});
