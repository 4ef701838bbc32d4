const density = (x: number): number => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);

/** P(Z > x), by the series Φ(x) = ½ + φ(x)·(x + x³/3 + x⁵/15 + …). Its error is absolute, near 1e-16. */
function upperTail(x: number): number {
  if (x > 9) return 0;
  let [total, term] = [0, x];
  for (let k = 3; total + term !== total; k += 2) [total, term] = [total + term, (term * x * x) / k];
  return 0.5 - density(x) * total;
}

/** The mean of a centred mixture of normals beyond its quantile `level`, which is at least a half. */
export function tailMean(
  mixture: readonly { readonly chance: number; readonly variance: number }[],
  level: number,
): number {
  const mixed = (part: (std: number) => number): number =>
    mixture.reduce((total, { chance, variance }) => total + chance * part(Math.sqrt(variance)), 0);
  let [low, high] = [0, 100];
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2;
    if (mixed((std) => upperTail(middle / std)) > 1 - level) low = middle;
    else high = middle;
  }
  return mixed((std) => std * density(low / std)) / (1 - level);
}
