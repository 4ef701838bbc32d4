import type { Arena, Vector } from '../../numeric/arena.js';

/**
 * Eigenvalues, largest first, and unit eigenvectors of a symmetric tridiagonal matrix, by implicit QR steps with
 * Wilkinson's shift. `beside[i]` joins rows i and i + 1. Both inputs are overwritten.
 */
export function tridiagonalEigen(
  arena: Arena,
  diagonal: Float64Array,
  beside: Float64Array,
): { value: number; vector: Vector }[] {
  const size = diagonal.length;
  const vectors = [...arena.matrix(size, size).rows];
  let spare = arena.vector(size);
  vectors.forEach((vector, i) => (vector.data[i] = 1));
  const negligible = Number.EPSILON * diagonal.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);

  for (let last = size - 1; last > 0;) {
    let first = last;
    while (first > 0 && Math.abs(beside[first - 1]) > negligible) first--;
    if (first === last) {
      last--;
      continue;
    }
    const half = (diagonal[last - 1] - diagonal[last]) / 2;
    const corner = beside[last - 1] ** 2;
    const shift = diagonal[last] - corner / (half + (half < 0 ? -1 : 1) * Math.sqrt(half * half + corner));
    let lead = diagonal[first] - shift;
    let bulge = beside[first];
    for (let i = first; i < last; i++) {
      const radius = Math.sqrt(lead * lead + bulge * bulge);
      const cos = radius > 0 ? lead / radius : 1;
      const sin = radius > 0 ? bulge / radius : 0;
      if (i > first) beside[i - 1] = radius;
      const difference = diagonal[i + 1] - diagonal[i];
      const moved = sin * (sin * difference + 2 * cos * beside[i]);
      lead = beside[i] = cos * sin * difference + (cos * cos - sin * sin) * beside[i];
      diagonal[i] += moved;
      diagonal[i + 1] -= moved;
      if (i + 1 < last) {
        bulge = sin * beside[i + 1];
        beside[i + 1] *= cos;
      }
      const upper = vectors[i];
      arena.combine(spare, cos, upper, sin, vectors[i + 1]);
      arena.combine(vectors[i + 1], -sin, upper, cos, vectors[i + 1]);
      vectors[i] = spare;
      spare = upper;
    }
  }
  return vectors.map((vector, i) => ({ value: diagonal[i], vector })).sort((a, b) => b.value - a.value);
}
