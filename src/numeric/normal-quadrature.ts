export interface Quadrature {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** He_n(x), the probabilists' Hermite polynomial. */
function hermite(degree: number, x: number): number {
  let previous = 0;
  let current = 1;
  for (let k = 0; k < degree; k++) {
    const next = x * current - k * previous;
    previous = current;
    current = next;
  }
  return current;
}

/** Gauss–Hermite: Σ weight·f(node) = E f(ε) for a standard normal ε and polynomials of degree below 2·size. */
export function normalQuadrature(size: number): Quadrature {
  const nodes: number[] = [];
  while (nodes.length < size) {
    // Newton's method from above finds the largest root that is not yet divided out.
    let x = 2 * Math.sqrt(size);
    for (let step = Infinity; Math.abs(step) > 1e-14; x -= step) {
      const value = hermite(size, x);
      step = value / (size * hermite(size - 1, x) - value * nodes.reduce((sum, root) => sum + 1 / (x - root), 0));
    }
    nodes.push(x);
  }
  const raw = nodes.map((x) => hermite(size - 1, x) ** -2);
  const total = raw.reduce((sum, weight) => sum + weight);
  return { nodes: Float64Array.from(nodes), weights: Float64Array.from(raw, (weight) => weight / total) };
}
