// AssemblyScript: small dense systems. A matrix is `size` rows of `size` entries, of which the lower triangle is read.
import { Vector } from './vector';

/** Overwrites a positive definite matrix A with L, where A = LLᵀ. */
export function factorise(matrix: Vector, size: i32): void {
  for (let i = 0; i < size; i++) {
    const row = matrix.from(i * size);
    for (let j = 0; j <= i; j++) {
      const above = matrix.from(j * size);
      let rest = row[j];
      for (let k = 0; k < j; k++) rest -= row[k] * above[k];
      row[j] = j < i ? rest / above[j] : sqrt(rest);
    }
  }
}

/** x ← L⁻¹x. */
export function solveLower(factor: Vector, size: i32, x: Vector): void {
  for (let i = 0; i < size; i++) {
    let rest = x[i];
    for (let k = 0; k < i; k++) rest -= factor[i * size + k] * x[k];
    x[i] = rest / factor[i * size + i];
  }
}

/** x ← L⁻ᵀx. */
export function solveUpper(factor: Vector, size: i32, x: Vector): void {
  for (let i = size - 1; i >= 0; i--) {
    let rest = x[i];
    for (let k = i + 1; k < size; k++) rest -= factor[k * size + i] * x[k];
    x[i] = rest / factor[i * size + i];
  }
}
