import { subtract } from '../kernels.generated.js';

export function difference(from: Float64Array, taken: Float64Array): Float64Array {
  const left = from.slice();
  subtract(left, taken);
  return left;
}
