const meanProduct = (a: Float64Array, b: Float64Array): number => a.reduce((sum, x, k) => sum + x * b[k], 0) / a.length;

/** `direction` has mean square 1. */
export function removeAlong(direction: Float64Array, series: Float64Array): void {
  const weight = meanProduct(direction, series);
  for (let k = 0; k < series.length; k++) series[k] -= weight * direction[k];
}

export function scaleTo(rootMeanSquare: number, series: Float64Array): void {
  const present = Math.sqrt(meanProduct(series, series));
  for (let k = 0; k < series.length; k++) series[k] *= present > 1e-14 ? rootMeanSquare / present : 0;
}
