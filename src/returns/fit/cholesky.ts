// Small dense systems. A matrix is `size` rows of `size` entries in one array, of which the lower triangle is read.

/** Overwrites a positive definite matrix A with L, where A = LLᵀ, and returns log det A. */
export function factorise(matrix: Float64Array, size: number): number {
  let logDeterminant = 0;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * size + j];
      for (let k = 0; k < j; k++) rest -= matrix[i * size + k] * matrix[j * size + k];
      matrix[i * size + j] = j < i ? rest / matrix[j * size + j] : Math.sqrt(rest);
    }
    logDeterminant += 2 * Math.log(matrix[i * size + i]);
  }
  return logDeterminant;
}

/** x ← L⁻¹x. */
export function solveLower(factor: Float64Array, size: number, x: Float64Array): void {
  for (let i = 0; i < size; i++) {
    let rest = x[i];
    for (let k = 0; k < i; k++) rest -= factor[i * size + k] * x[k];
    x[i] = rest / factor[i * size + i];
  }
}

/** x ← L⁻ᵀx. */
export function solveUpper(factor: Float64Array, size: number, x: Float64Array): void {
  for (let i = size - 1; i >= 0; i--) {
    let rest = x[i];
    for (let k = i + 1; k < size; k++) rest -= factor[k * size + i] * x[k];
    x[i] = rest / factor[i * size + i];
  }
}
