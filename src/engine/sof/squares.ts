import { Expression } from './expression.js';

// On a matrix with unit diagonal: pivots below the first are rounding, and remainders above the second are not.
const LEAST_PIVOT = 1e-9;
const INDEFINITE = 1e-6;

/**
 * Linear forms f with ½ Σ f² equal to the products of an expression, by Cholesky's method with pivoting.
 * Undefined if the products are not convex.
 */
export function asSquares({ products }: Expression): Expression[] | undefined {
  const columns = [...new Set(products.flatMap(([first, second]) => [first, second]))];
  const positions = new Map(columns.map((column, position) => [column, position]));
  const Q = columns.map(() => new Float64Array(columns.length));
  for (const [first, second, coefficient] of products) {
    Q[positions.get(first)!][positions.get(second)!] += coefficient;
    Q[positions.get(second)!][positions.get(first)!] += coefficient;
  }
  if (Q.some((row, i) => row[i] < 0 || (row[i] === 0 && row.some((value) => value !== 0)))) return undefined;
  const scales = Q.map((row, i) => Math.sqrt(row[i]) || 1);
  Q.forEach((row, i) => row.forEach((value, j) => (row[j] = value / (scales[i] * scales[j]))));

  const forms: Expression[] = [];
  while (forms.length < columns.length) {
    const pivot = Q.reduce((best, row, i) => (row[i] > Q[best][best] ? i : best), 0);
    if (Q[pivot][pivot] < LEAST_PIVOT) break;
    const root = Math.sqrt(Q[pivot][pivot]);
    const factor = Q[pivot].map((value) => (Math.abs(value) < 1e-14 ? 0 : value / root));
    Q.forEach((row, i) => factor[i] !== 0 && row.forEach((value, j) => (row[j] = value - factor[i] * factor[j])));
    forms.push(Expression.of(columns.map((column, i) => [column, factor[i] * scales[i]] as const)));
  }
  return Q.some((row) => row.some((value) => Math.abs(value) > INDEFINITE)) ? undefined : forms;
}
